package option

import (
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
)

// Sharing says how an option's values for one analyte, written NAME=VALUE, go
// with its plain values, which are for every analyte.
type Sharing string

// The ways of sharing. Their texts are part of the JSON description.
const (
	// Adds gives an analyte both its own values and the plain ones.
	Adds Sharing = "adds"
	// Replaces gives an analyte one value: its own, or else the plain one.
	Replaces Sharing = "replaces"
)

// EveryAnalyte is the Analyte of a plain value.
const EveryAnalyte = -1

// Assignment is a value and the index of the analyte that it is for.
type Assignment struct {
	Analyte int
	Text    string
}

// CutAnalyte splits NAME=VALUE at its last equals sign. A plain value is
// returned as it is.
func CutAnalyte(text string) (name, value string, named bool) {
	i := strings.LastIndexByte(text, '=')
	if i < 0 {
		return "", text, false
	}
	return strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:]), true
}

// acceptNamed checks a value of the form NAME=VALUE.
func (o *Option) acceptNamed(text string) (string, error) {
	name, value, _ := CutAnalyte(text)
	if name == "" || value == "" {
		return "", engine.InputErrorf("%v is %q: for one analyte, write it as in zinc=5", o, text)
	}
	if o.Kind != Number {
		return text, nil
	}
	return name + "=" + value, o.checkNumber(value)
}

// ForAnalyte returns the values that apply to one analyte, in the given order.
func (o *Option) ForAnalyte(given []Assignment, analyte int) ([]string, error) {
	replaced := o.PerAnalyte == Replaces && slices.ContainsFunc(given, func(a Assignment) bool { return a.Analyte == analyte })
	var texts []string
	for _, a := range given {
		applies := a.Analyte == analyte || a.Analyte == EveryAnalyte && !replaced
		if applies && !slices.ContainsFunc(texts, func(earlier string) bool { return o.same(earlier, a.Text) }) {
			texts = append(texts, a.Text)
		}
	}
	if o.PerAnalyte == Replaces && len(texts) > 1 {
		return nil, engine.InputErrorf("%v is given %d times (%s): it takes one value for each analyte", o, len(texts), strings.Join(texts, ", "))
	}
	return texts, nil
}

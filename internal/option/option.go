// Package option declares a command's options once. Flags, help, completion,
// job files, the JSON description and the reference page all derive from the
// declarations.
package option

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
)

// Kind says what an option's value is, and so which widget a form shows.
type Kind string

// The kinds. Their texts are part of the JSON description.
const (
	Text          Kind = "text"
	Switch        Kind = "switch"
	Number        Kind = "number"
	Integer       Kind = "integer"
	OneOf         Kind = "choice"
	Extent        Kind = "extent"
	CRS           Kind = "crs"
	Field         Kind = "field"
	NumberOrField Kind = "number_or_field"
	PointLayer    Kind = "point_layer"
	PolygonLayer  Kind = "polygon_layer"
	ShapeLayer    Kind = "shape_layer"
	Table         Kind = "table"
	Raster        Kind = "raster"
	RasterOrField Kind = "raster_or_field"
	Folder        Kind = "folder"
)

// Option is the declaration of one option.
type Option struct {
	// Name is the long flag and the key in a job file.
	Name    string   `json:"name"`
	Aliases []string `json:"aliases,omitempty"`
	Group   string   `json:"group"`
	Kind    Kind     `json:"kind"`
	// Parent names the layer option whose fields this option picks from.
	Parent string `json:"parent,omitempty"`
	// Default is empty where the program decides, or nothing is done.
	Default string   `json:"default,omitempty"`
	Choices []Choice `json:"choices,omitempty"`
	// Above and Below are exclusive limits of a number.
	Above *float64 `json:"above,omitempty"`
	Below *float64 `json:"below,omitempty"`

	Positional bool `json:"positional"`
	Required   bool `json:"required"`
	Repeats    bool `json:"repeats"`
	Advanced   bool `json:"advanced"`
	// PerAnalyte is set if a value may be given for one analyte, as NAME=VALUE.
	PerAnalyte Sharing `json:"per_analyte,omitempty"`
	// Transient options steer one invocation and not its result, so they are
	// left out of the job file that a run writes.
	Transient bool `json:"transient"`
	// Commas is set for one list with commas, which a job file may also write as an array.
	Commas bool `json:"-"`
	// Hidden options are accepted, but not shown anywhere.
	Hidden bool `json:"-"`

	// Placeholder stands for the value in help.
	Placeholder string `json:"placeholder,omitempty"`
	Label       string `json:"label"`
	Help        string `json:"help"`
}

// Choice is one of the values that an option of kind [OneOf] takes.
type Choice struct {
	Name    string   `json:"name"`
	Aliases []string `json:"aliases,omitempty"`
	Help    string   `json:"help"`
}

// String returns the option as it is named on the command line.
func (o *Option) String() string {
	if o.Positional {
		return o.Placeholder
	}
	return "--" + o.Name
}

// Usage returns the option with a stand-in for its value.
func (o *Option) Usage() string {
	if o.Positional || o.Kind == Switch {
		return o.String()
	}
	return o.String() + " " + o.Placeholder
}

// ChoiceNames returns the names of the choices.
func (o *Option) ChoiceNames() []string {
	names := make([]string, len(o.Choices))
	for i, c := range o.Choices {
		names[i] = c.Name
	}
	return names
}

// Find returns the option with the given name or alias, or nil.
func Find(options []*Option, name string) *Option {
	for _, o := range options {
		if o.Name == name || slices.Contains(o.Aliases, name) {
			return o
		}
	}
	return nil
}

// Suggest returns a remark that names the option most like a mistyped name, or
// "" if none is close.
func Suggest(options []*Option, name, prefix string) string {
	best, least := "", min(3, len(name)/2+1)
	for _, o := range options {
		if d := editDistance(name, o.Name); d < least && !o.Hidden {
			best, least = o.Name, d
		}
	}
	if best == "" {
		return ""
	}
	return " (did you mean " + prefix + best + "?)"
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// ParseNumber reads a finite decimal number. It refuses Go's other spellings,
// since a number's text may become part of a file name.
func ParseNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !math.IsInf(v, 0) && strings.Trim(text, "0123456789+-.eE") == ""
}

// accept checks one value and returns the text to keep.
func (o *Option) accept(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", engine.InputErrorf("%v is empty: give it a value or leave it out", o)
	}
	if o.PerAnalyte != "" && strings.Contains(text, "=") {
		return o.acceptNamed(text)
	}
	switch o.Kind {
	case Switch:
		on, err := strconv.ParseBool(text)
		if err != nil {
			return "", engine.InputErrorf("%v is %q: it must be true or false", o, text)
		}
		return strconv.FormatBool(on), nil
	case Number, Integer:
		text = strings.TrimSpace(text)
		return text, o.checkNumber(text)
	case OneOf:
		name := strings.ToLower(strings.TrimSpace(text))
		for _, c := range o.Choices {
			if c.Name == name || slices.Contains(c.Aliases, name) {
				return c.Name, nil
			}
		}
		return "", engine.InputErrorf("%v is %q: it must be one of %s", o, text, strings.Join(o.ChoiceNames(), ", "))
	case Extent:
		if _, ok := parseExtent(text); !ok {
			return "", engine.InputErrorf("%v is %q: it must be XMIN,YMIN,XMAX,YMAX, each minimum below its maximum", o, text)
		}
	default:
	}
	return text, nil
}

func (o *Option) checkNumber(text string) error {
	v, ok := ParseNumber(text)
	if _, err := strconv.Atoi(text); o.Kind == Integer && err != nil {
		return engine.InputErrorf("%v is %q: it must be a whole number", o, text)
	}
	switch {
	case !ok && o.Repeats:
		return engine.InputErrorf("%v is %q: it must be one number, with a dot for decimals; repeat the option to give several", o, text)
	case !ok:
		return engine.InputErrorf("%v is %q: it must be a number, with a dot for decimals", o, text)
	case o.Above != nil && v <= *o.Above, o.Below != nil && v >= *o.Below:
		return engine.InputErrorf("%v is %s: it must be %s", o, text, o.limits())
	}
	return nil
}

func (o *Option) limits() string {
	var parts []string
	if o.Above != nil {
		parts = append(parts, "above "+strconv.FormatFloat(*o.Above, 'f', -1, 64))
	}
	if o.Below != nil {
		parts = append(parts, "below "+strconv.FormatFloat(*o.Below, 'f', -1, 64))
	}
	return strings.Join(parts, " and ")
}

func parseExtent(text string) (extent [4]float64, ok bool) {
	parts := strings.Split(text, ",")
	if len(parts) != len(extent) {
		return extent, false
	}
	for i, part := range parts {
		if extent[i], ok = ParseNumber(strings.TrimSpace(part)); !ok {
			return extent, false
		}
	}
	return extent, extent[0] < extent[2] && extent[1] < extent[3]
}

package variogram

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Spec is the form of a model, in which any number may be left to [Fit]. The
// zero Spec leaves the form itself to Fit.
type Spec struct {
	// form holds NaN for every number to be fitted.
	form Model
}

var unknown = math.NaN()

func isUnknown(v float64) bool { return math.IsNaN(v) }

// IsZero reports whether s is the zero Spec, which names no form.
func (s Spec) IsZero() bool { return s.form.Nugget == 0 && len(s.form.Terms) == 0 }

// Model returns the model, and true, if the Spec gives every number.
func (s Spec) Model() (Model, bool) {
	if s.IsZero() || s.has(isUnknown) {
		return Model{}, false
	}
	return s.form.clone(), true
}

// HasSills reports whether the Spec gives a nugget or a sill other than 0. Such
// a Spec is tied to the unit and the transform of the values.
func (s Spec) HasSills() bool {
	return s.form.Nugget > 0 || slices.ContainsFunc(s.form.Terms, func(t Term) bool { return t.Sill > 0 })
}

// HasVertical reports whether a term has a range in depth, given or to be fitted.
func (s Spec) HasVertical() bool {
	return slices.ContainsFunc(s.form.Terms, func(t Term) bool { return t.Vertical != 0 })
}

func (s Spec) has(match func(float64) bool) bool {
	return match(s.form.Nugget) || slices.ContainsFunc(s.form.Terms, func(t Term) bool {
		return slices.ContainsFunc([]float64{t.Sill, t.Range, t.Nu, t.Azimuth, t.Ratio, t.Vertical}, match)
	})
}

// String returns the text that [Parse] reads as s, and "" for the zero Spec.
func (s Spec) String() string {
	if s.IsZero() {
		return ""
	}
	return s.form.String()
}

// String returns the text that [Parse] reads as m, with every digit. It leaves
// out what has no effect: a nugget of 0, and the axis of an isotropic term.
func (m Model) String() string { return m.format(exactly) }

// Rounded is like String with four significant digits, for people to read.
func (m Model) Rounded() string {
	return m.format(func(v float64) string {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
		return exactly(v)
	})
}

func exactly(v float64) string {
	if size := math.Abs(v); size == 0 || size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(v, 'e', -1, 64), "e+", "e", 1)
}

func (m Model) format(digits func(float64) string) string {
	number := func(v float64) string {
		if isUnknown(v) {
			return "?"
		}
		return digits(v)
	}
	var parts []string
	add := func(name string, arguments []string) {
		if len(arguments) > 0 {
			name += "(" + strings.Join(arguments, ",") + ")"
		}
		parts = append(parts, name)
	}
	if isUnknown(m.Nugget) {
		add("nugget", nil)
	} else if m.Nugget != 0 || len(m.Terms) == 0 {
		add("nugget", []string{number(m.Nugget)})
	}
	for _, t := range m.Terms {
		var arguments []string
		if !isUnknown(t.Sill) || !isUnknown(t.Range) {
			arguments = append(arguments, number(t.Sill), number(t.Range))
		}
		if t.Shape == Matern {
			arguments = append(arguments, "nu="+number(t.Nu))
		}
		if t.isAnisotropic() {
			arguments = append(arguments, "azimuth="+number(t.Azimuth), "ratio="+number(t.Ratio))
		}
		if t.Vertical != 0 {
			arguments = append(arguments, "vertical="+number(t.Vertical))
		}
		add(t.Shape, arguments)
	}
	return strings.Join(parts, "+")
}

package survey

import "cmp"

// WithUnit puts the unit, if it is known, after a number.
func (v *Analyte) WithUnit(number string) string {
	if v.Unit == "" {
		return number
	}
	return number + " " + v.Unit
}

// UnitName follows "in" in a sentence.
func (v *Analyte) UnitName() string { return cmp.Or(v.Unit, "the samples' unit") }

// NameAndUnit describes a band of values.
func (v *Analyte) NameAndUnit() string {
	if v.Unit == "" {
		return v.Name
	}
	return v.Name + ", in " + v.Unit
}

// SquaredUnit is that of a variance, or "" if it is not known.
func (v *Analyte) SquaredUnit() string {
	if v.Unit == "" {
		return ""
	}
	return "(" + v.Unit + ")²"
}

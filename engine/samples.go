package engine

import (
	"math"
	"slices"
)

// Samples are measurements at points. Every slice that is not nil has one
// entry per sample. Methods read them and never write to them.
type Samples struct {
	X, Y []float64
	// Z holds the measured values.
	Z []float64
	// Covariates are the terms of the trend besides the intercept.
	Covariates []Covariate
	// ErrorVariance is the known variance of each measurement, or nil for none.
	ErrorVariance []float64
	// Censored marks the samples, such as non-detects, of which Z is only an
	// upper limit, or is nil for none. Package censor estimates them; methods
	// refuse them.
	Censored []bool
	// Above marks, among the censored samples, those of which Z is a lower limit
	// instead, such as a result over an instrument's range. It is nil for none.
	Above []bool

	// Only kriging, and what stands on it, takes the rest. See [Samples.Plain].

	// Depths holds the interval that each sample is the mean of, or is nil for a
	// flat survey. The samples of one borehole have the very same X and Y.
	Depths []Depth
	// Profile, unless it is nil, lets the mean change with depth: along straight
	// lines between these increasing depths, and no further beyond them.
	Profile []float64
	// Composites is nil if all samples were taken at points.
	Composites []Composite
	// Secondary holds other variables, with samples of their own, for cokriging.
	Secondary []Secondary
}

// Composite says that a sample was mixed from spots all over an area. Its X and Y
// are then the area's centre, and its covariates the area's means. The zero value
// is a sample at a point.
type Composite struct {
	// Area is a parcel or a cell. Its own depth is not read.
	Area Support
	// Aliquots is the number of spots.
	Aliquots int
}

// Secondary is a variable that tells of the one to predict. It has a trend of its
// own, so its covariates need not be the same.
type Secondary struct {
	Name string
	Samples
}

// Covariate is one term of the trend, with its value at every sample.
type Covariate struct {
	Name   string
	Values []float64
	// Prior, if above 0, makes the term's coefficient normal about 0, with this
	// standard deviation over the root of the sill. Kriging then needs no samples
	// to fix it: a class with few or none borrows from the rest, and is less certain.
	Prior float64
}

// Len returns the number of samples.
func (s Samples) Len() int { return len(s.Z) }

// Subset returns a copy of the samples at the given indices, in that order. It
// keeps the secondary variables whole.
func (s Samples) Subset(indices []int) Samples {
	sub := Samples{
		X: pick(s.X, indices), Y: pick(s.Y, indices), Z: pick(s.Z, indices), ErrorVariance: pick(s.ErrorVariance, indices),
		Censored: pick(s.Censored, indices), Above: pick(s.Above, indices),
		Depths: pick(s.Depths, indices), Profile: s.Profile, Composites: pick(s.Composites, indices), Secondary: s.Secondary,
	}
	for _, c := range s.Covariates {
		sub.Covariates = append(sub.Covariates, Covariate{Name: c.Name, Values: pick(c.Values, indices), Prior: c.Prior})
	}
	return sub
}

// IsPlain reports whether the samples are of one variable, at points, without depth.
func (s Samples) IsPlain() bool { return s.Depths == nil && s.Composites == nil && s.Secondary == nil }

// Plain returns the samples without depths, composites and secondary variables.
func (s Samples) Plain() Samples {
	s.Depths, s.Profile, s.Composites, s.Secondary = nil, nil, nil, nil
	return s
}

// Target returns the one whose prediction is that of sample i.
func (s Samples) Target(i int) Target {
	t := Target{Support: Point(s.X[i], s.Y[i])}
	if s.Composites != nil && s.Composites[i].Aliquots > 0 {
		t.Support, t.Aliquots = s.Composites[i].Area, s.Composites[i].Aliquots
	}
	if s.Depths != nil {
		t.Support = t.Support.At(s.Depths[i])
	}
	for _, c := range s.Covariates {
		t.Covariates = append(t.Covariates, c.Values[i])
	}
	return t
}

func pick[T any](values []T, indices []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}

// Check returns an error unless there is at least one sample, all slices have
// the same length, all numbers are finite, no error variance is negative,
// no sample is censored, and the samples are plain.
func (s Samples) Check() error {
	if s.Len() == 0 {
		return InputErrorf("there are no samples")
	}
	if !s.IsPlain() {
		return InputErrorf("this method takes no depths, composites or secondary variables: use kriging")
	}
	columns := append([]Covariate{{Name: "x", Values: s.X}, {Name: "y", Values: s.Y}, {Name: "the value", Values: s.Z}}, s.Covariates...)
	if s.ErrorVariance != nil {
		columns = append(columns, Covariate{Name: "the error variance", Values: s.ErrorVariance})
	}
	for _, c := range columns {
		if len(c.Values) != s.Len() {
			return InputErrorf("%s has %d entries for %d samples", c.Name, len(c.Values), s.Len())
		}
		for i, v := range c.Values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return InputErrorf("%s of sample %d is %v: it must be a finite number", c.Name, i+1, v)
			}
		}
	}
	for i, v := range s.ErrorVariance {
		if v < 0 {
			return InputErrorf("the error variance of sample %d is %v: it must be 0 or more", i+1, v)
		}
	}
	if i := slices.Index(s.Censored, true); i >= 0 {
		return InputErrorf("sample %d is censored: estimate or substitute its value first", i+1)
	}
	return nil
}

// Package transform lets a method work on logarithms or powers of the values,
// and takes its results back to the user's units. A block's result is then
// that of its arithmetic mean, which is what limits apply to.
package transform

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
)

// BoxCox is the transform ((z + Shift)^Lambda − 1) / Lambda, for Lambda from 0
// to 1. The zero value is the natural logarithm. As an [engine.Scale] it maps
// transformed values back.
type BoxCox struct {
	Lambda, Shift float64
	// Ceiling, if above 0, is the value up to which the power holds. Above it,
	// values rise with the score along a line, at a quarter of the slope there.
	// [BoxCox.Back] raises it for each point, as far as adds a quarter to that
	// point's mean. For most points that leaves no ceiling at all.
	Ceiling float64
}

var _ engine.Scale = BoxCox{}

// Score transforms a value. It is -Inf below −Shift.
func (b BoxCox) Score(value float64) float64 {
	if value+b.Shift < 0 {
		return math.Inf(-1)
	}
	if b.Ceiling > 0 && value > b.Ceiling {
		knee, slope := b.tail()
		return knee + (value-b.Ceiling)/slope
	}
	y := math.Log(value + b.Shift)
	if b.Lambda == 0 {
		return y
	}
	return math.Expm1(b.Lambda*y) / b.Lambda
}

// Value undoes Score. Scores below −1/Lambda all stand for the least value.
func (b BoxCox) Value(score float64) float64 {
	y := score
	if b.Lambda != 0 {
		y = math.Log1p(max(b.Lambda*score, -1)) / b.Lambda
	}
	value := math.Exp(y) - b.Shift
	if b.Ceiling > 0 && value > b.Ceiling {
		knee, slope := b.tail()
		return b.Ceiling + slope*(score-knee)
	}
	return value
}

// Apply returns the samples with transformed values and limits. Error variances
// are carried over as those of a lognormal error about each value.
func (b BoxCox) Apply(s engine.Samples) (engine.Samples, error) {
	if !(b.Lambda >= 0 && b.Lambda <= 1) {
		return s, engine.InputErrorf("the Box-Cox power is %v: it must be from 0 to 1", b.Lambda)
	}
	if s.Composites != nil || s.Secondary != nil {
		return s, engine.InputErrorf("a composite is a mean of values and a secondary variable has its own scale, so neither can go through one fixed power: use --transform flexible")
	}
	out := s
	out.Z, out.ErrorVariance = make([]float64, s.Len()), nil
	for i, z := range s.Z {
		if !(z+b.Shift > 0) {
			return s, engine.InputErrorf("the value %v of sample %d has no logarithm: use --transform none", z, i+1)
		}
		out.Z[i] = b.Score(z)
	}
	for i, v := range s.ErrorVariance {
		z := s.Z[i] + b.Shift
		out.ErrorVariance = append(out.ErrorVariance, math.Log1p(v/(z*z))*math.Pow(z, 2*b.Lambda))
	}
	return out, nil
}

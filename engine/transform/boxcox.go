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
type BoxCox struct{ Lambda, Shift float64 }

// Score transforms a value. It is -Inf below −Shift.
func (b BoxCox) Score(value float64) float64 {
	if value+b.Shift < 0 {
		return math.Inf(-1)
	}
	y := math.Log(value + b.Shift)
	if b.Lambda == 0 {
		return y
	}
	return math.Expm1(b.Lambda*y) / b.Lambda
}

// Value undoes Score. Scores below −1/Lambda all stand for the least value.
func (b BoxCox) Value(score float64) float64 {
	if b.Lambda != 0 {
		score = math.Log1p(max(b.Lambda*score, -1)) / b.Lambda
	}
	return math.Exp(score) - b.Shift
}

// Apply returns the samples with transformed values. Error variances are
// carried over as those of a lognormal error about each value.
func (b BoxCox) Apply(s engine.Samples) (engine.Samples, error) {
	if !(b.Lambda >= 0 && b.Lambda <= 1) {
		return s, engine.InputErrorf("the Box-Cox power is %v: it must be from 0 to 1", b.Lambda)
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

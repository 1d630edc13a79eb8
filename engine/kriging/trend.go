package kriging

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// collinear is the share of a standardised term's variance below which the
// other terms count as explaining it wholly.
const collinear = 1e-10

// trend is the generalised least squares fit of one system. With
// RR' = X'Σ⁻¹X, any x'V y is the dot product of R⁻¹x and R⁻¹y.
type trend struct {
	terms int
	// factor holds R row by row, with reciprocals on its diagonal. A dropped
	// term has 0 there, which zeroes its part in every solve.
	factor []float64
	// effects is R⁻¹X'Σ⁻¹z, so that x'β is its dot product with R⁻¹x.
	effects    []float64
	anyDropped bool
}

// fit takes the Gram matrix [X z]'Σ⁻¹[X z], times sign, from the upper
// triangle of gram, whose rows lie stride apart.
func (t *trend) fit(terms int, gram []float64, stride int, sign float64) {
	t.terms, t.anyDropped = terms, false
	t.factor, t.effects = reuse.Resize(t.factor, terms*terms), reuse.Resize(t.effects, terms)
	for j := range terms {
		row, diagonal := t.factor[j*terms:j*terms+j+1], sign*gram[j*stride+j]
		for k := range j {
			row[k] = sign * gram[k*stride+j]
		}
		t.solve(row[:j])
		pivot := diagonal - dot(row[:j], row[:j])
		if pivot > collinear*sign*gram[0] && pivot > 1e-14*diagonal {
			row[j] = 1 / math.Sqrt(pivot)
		} else {
			row[j], t.anyDropped = 0, true
		}
		t.effects[j] = sign * gram[j*stride+terms]
	}
	t.solve(t.effects)
}

func (t *trend) dropped(term int) bool { return t.factor[term*t.terms+term] == 0 }

// solve replaces v by R⁻¹v.
func (t *trend) solve(v []float64) {
	for j := range v {
		row := t.factor[j*t.terms:][:j+1]
		v[j] = (v[j] - dot(row[:j], v)) * row[j]
	}
}

// contrast returns the estimate of x'β and its variance. It overwrites x.
func (t *trend) contrast(x []float64) (value, variance float64) {
	t.solve(x)
	return dot(x, t.effects), dot(x, x)
}

// coefficients sets beta to R'⁻¹ effects.
func (t *trend) coefficients(beta []float64) {
	for j := t.terms - 1; j >= 0; j-- {
		sum := t.effects[j]
		for k := j + 1; k < t.terms; k++ {
			sum -= t.factor[k*t.terms+j] * beta[k]
		}
		beta[j] = sum * t.factor[j*t.terms+j]
	}
}

// dot is for the few terms of a trend, where it beats a call to a kernel.
func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

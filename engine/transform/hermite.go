package transform

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const hermiteTerms = 16

// expansion holds the coefficients of a back-transform in the orthonormal
// Hermite polynomials of degree 1 and up. The last entry is the root of the
// variance that the others leave, which counts as one term of twice the degree.
type expansion [hermiteTerms + 1]float64

// roots holds √k, for the recurrence √(k+1)·hₖ₊₁ = e·hₖ − √k·hₖ₋₁.
var roots = func() (r [hermiteTerms + 1]float64) {
	for k := range r {
		r[k] = math.Sqrt(float64(k))
	}
	return r
}()

// expand returns the expansion of the back-transform of a normal variable,
// whose law is l.
func (c curve) expand(mean, variance float64, l law) (a expansion) {
	sd := math.Sqrt(variance)
	if l.rate*sd < 0.01 {
		a[0] = math.Sqrt(l.variance(variance))
		return a
	}
	// By parts, the coefficient of hₖ is that of hₖ₋₁ in the slope, over √k.
	c.integrate(mean, sd, func(e, value, mass float64) {
		before, h := 0.0, mass*sd*value/(1+c.lambda*(mean+sd*e))
		for k := range hermiteTerms {
			a[k] += h
			before, h = h, (e*h-roots[k]*before)/roots[k+1]
		}
	})
	if edge := (c.knee - mean) / sd; !math.IsInf(edge, 1) {
		a[0] += c.slope * sd * distuv.UnitNormal.CDF(-edge)
		before, h := 0.0, c.slope*sd*distuv.UnitNormal.Prob(edge)
		for k := range hermiteTerms - 1 {
			a[k+1] += h / roots[k+1]
			before, h = h, (edge*h-roots[k]*before)/roots[k+1]
		}
	}
	rest := l.variance(variance)
	for k := range hermiteTerms {
		a[k] /= roots[k+1]
		rest -= a[k] * a[k]
	}
	a[hermiteTerms] = math.Sqrt(max(rest, 0))
	return a
}

// covariance returns that of two back-transforms, given the correlation of
// their normal variables.
func (a *expansion) covariance(b *expansion, correlation float64) (sum float64) {
	power := 1.0
	for k := range hermiteTerms {
		power *= correlation
		sum += a[k] * b[k] * power
	}
	return sum + a[hermiteTerms]*b[hermiteTerms]*power*power
}

// addGiven adds the expansion of the mean of b's back-transform, given a normal
// variable with that correlation to its own.
func (a *expansion) addGiven(b *expansion, correlation float64) {
	power := 1.0
	for k := range hermiteTerms {
		power *= correlation
		a[k] += b[k] * power
	}
	a[hermiteTerms] += b[hermiteTerms] * power * power
}

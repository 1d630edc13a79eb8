package transform

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// allowance is the factor by which a point's mean may exceed the one that it
	// has under the lowest ceiling. Few points of a lognormal site need more.
	allowance = 1.25
	// tailSlope is the share of its slope that the way back keeps above the
	// ceiling, so that no value is impossible.
	tailSlope = 0.25
)

func (b BoxCox) unbounded() BoxCox { return BoxCox{Lambda: b.Lambda, Shift: b.Shift} }

// tail returns the score of the ceiling, and the slope of the values beyond it.
func (b BoxCox) tail() (knee, slope float64) {
	return b.unbounded().Score(b.Ceiling), tailSlope * math.Pow(b.Ceiling+b.Shift, 1-b.Lambda)
}

// curve is the way back before the shift is taken off: nothing up to the score
// −1/λ, a power up to the ceiling, and a line above it.
type curve struct {
	*powers
	// knee is the score of the ceiling, or +Inf.
	knee, ceiling, slope float64
}

// under returns the curve with another ceiling, or none for 0.
func (c curve) under(ceiling float64) curve {
	c.ceiling, c.knee, c.slope = ceiling, math.Inf(1), 0
	if ceiling > 0 {
		c.knee, c.slope = BoxCox{Lambda: c.lambda, Ceiling: ceiling}.tail()
	}
	return c
}

// raised returns the curve of a point whose score is normal: that with the
// highest ceiling, if any, that keeps its mean within the allowance over c's.
func (c curve) raised(mean, variance float64) (curve, law) {
	free, sd := c.powers.law(mean, variance), math.Sqrt(variance)
	// Nearly all of the mean comes from scores below rate·sd + 2 deviations.
	if !(c.knee-mean < sd*(2+free.rate*sd)) {
		return c.under(0), free
	}
	l := c.law(mean, variance)
	most := allowance * l.mean
	if free.mean <= most {
		return c.under(0), free
	}
	// The mean is concave in the ceiling, so Newton's steps approach from below.
	for step := 0; step < 50 && l.mean < most*(1-1e-8); step++ {
		edge := (c.knee - mean) / sd
		above := distuv.UnitNormal.CDF(-edge)
		excess := (mean-c.knee)*above + sd*distuv.UnitNormal.Prob(edge)
		gain := (1-tailSlope)*above + (1-c.lambda)*c.slope/c.ceiling*excess
		if !(gain > 0) {
			break
		}
		c = c.under(c.ceiling + (most-l.mean)/gain)
		l = c.law(mean, variance)
	}
	return c, l
}

// law returns the law of the back-transform of a normal variable.
func (c curve) law(mean, variance float64) law {
	l, sd := c.powers.law(mean, variance), math.Sqrt(variance)
	// The second moment lies about 2·rate·variance above the mean.
	if !(c.knee-mean < sd*(6+2*l.rate*sd)) {
		return l
	}
	if mean-c.knee > 8*sd {
		m := c.ceiling + c.slope*(mean-c.knee)
		bend := max(c.slope*c.slope*variance/(m*m), 1e-300)
		return law{mean: m, size: m * math.Sqrt(bend/math.Expm1(bend)), rate: c.slope / m, rough: true}
	}
	first, second := c.moments(mean, sd)
	spread, rate := max(0, second-first*first), min(l.rate, math.Sqrt(wildVariance/variance))
	return law{mean: first, size: math.Sqrt(spread / math.Expm1(rate*rate*variance)), rate: rate, rough: l.rough || spread < 0.98*l.variance(variance)}
}

// moments returns the mean and the mean square of the back-transform.
func (c curve) moments(mean, sd float64) (first, second float64) {
	edge := (c.knee - mean) / sd
	above, density := distuv.UnitNormal.CDF(-edge), distuv.UnitNormal.Prob(edge)
	level, rise := c.ceiling+c.slope*(mean-c.knee), c.slope*sd
	first = level*above + rise*density
	second = (level*level+rise*rise)*above + rise*density*(level+c.ceiling)
	if c.lambda == 0 && sd < 10 { // beyond, the factors overflow and underflow
		return first + math.Exp(mean+sd*sd/2)*distuv.UnitNormal.CDF(edge-sd), second + math.Exp(2*(mean+sd*sd))*distuv.UnitNormal.CDF(edge-2*sd)
	}
	c.integrate(mean, sd, func(_, value, mass float64) {
		first, second = first+mass*value, second+mass*value*value
	})
	return first, second
}

var legendre = func() (rule struct{ at, weight [32]float64 }) {
	quad.Legendre{}.FixedLocations(rule.at[:], rule.weight[:], 0, 1)
	return rule
}()

// integrate visits the nodes of a quadrature over the standard normal scores e
// at which the back-transform of mean + sd·e is a power.
func (c curve) integrate(mean, sd float64, visit func(e, value, mass float64)) {
	// The value times the density has its peak at first, and its square at second.
	lo, first, second := math.Inf(-1), sd, 2*sd
	if c.lambda > 0 {
		lo = -(c.p + mean) / sd
		first, second = (math.Sqrt(lo*lo+4*c.p)+lo)/2, (math.Sqrt(lo*lo+8*c.p)+lo)/2
	}
	hi := min(second+6, (c.knee-mean)/sd)
	if lo = max(lo, min(first, hi)-6); !(lo < hi) {
		return
	}
	scale := BoxCox{Lambda: c.lambda}
	for k, u := range legendre.at {
		e := lo + (hi-lo)*u
		visit(e, scale.Value(mean+sd*e), legendre.weight[k]*(hi-lo)*distuv.UnitNormal.Prob(e))
	}
}

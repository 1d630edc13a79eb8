package validate

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
)

// tail is the normal score beyond which no probability is left to integrate.
const tail = 8

// nodes and weights are the Gauss-Legendre rule on [0, 1].
var nodes, weights = func() (x, w [48]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

func integrate(f func(float64) float64, from, to float64) (sum float64) {
	for k, x := range nodes {
		sum += weights[k] * f(from+x*(to-from))
	}
	return sum * (to - from)
}

// distribution returns the law of the measurement. Under a transform its error
// is carried to the transformed scale by the slope just above the predicted mean.
func (c Case) distribution() engine.Distribution {
	d := c.Prediction.Distribution
	if c.ErrorVariance == 0 {
		return d
	}
	spread := math.Sqrt(c.ErrorVariance)
	if d.Scale != nil {
		mean := max(d.Mean, valueAt(d, -tail)) // a law that is cut at zero keeps its mean
		spread = d.Scale.Score(mean+spread) - d.Scale.Score(mean)
	}
	d.Variance, d.Spread = d.Variance+c.ErrorVariance, math.Hypot(d.Spread, spread)
	return d
}

// valueAt returns the quantile at the standard normal score t.
func valueAt(d engine.Distribution, t float64) float64 {
	if d.Scale == nil {
		return d.Location + d.Spread*t
	}
	return d.Scale.Value(d.Location + d.Spread*t)
}

// levels returns the range of cumulative probability that the observation may
// have. It is one level, but for a censored value or one on which the law has a
// mass, such as 0. Spreading those evenly keeps a true law's coverage exact.
func (c Case) levels(d engine.Distribution) (lo, hi float64) {
	if c.Observed == 0 && c.ZeroLimit > 0 {
		return 0, 1 - d.Exceedance(c.ZeroLimit)
	}
	hi = 1 - d.Exceedance(c.Observed)
	switch {
	case c.Above:
		return hi, 1
	case c.Censored:
		return 0, hi
	}
	return 1 - d.Exceedance(c.Observed-1e-12*max(math.Abs(c.Observed), math.Abs(d.Mean), math.Sqrt(d.Variance))), hi
}

// squaredError of a censored value is its expectation beyond the limit, which
// keeps the MSDR of a true law at 1.
func (c Case) squaredError() float64 {
	square := func(z float64) float64 { return (z - c.Prediction.Value) * (z - c.Prediction.Value) }
	if !c.Censored {
		return square(c.Observed)
	}
	d := c.distribution()
	lo, hi := c.levels(d)
	if !(hi-lo > 1e-9) {
		return square(c.Observed)
	}
	from, to := max(-tail, distuv.UnitNormal.Quantile(lo)), min(tail, distuv.UnitNormal.Quantile(hi))
	return integrate(func(t float64) float64 { return square(valueAt(d, t)) * distuv.UnitNormal.Prob(t) }, from, to) / (hi - lo)
}

// CRPS returns the continuous ranked probability score ∫(F(z) − 1{z ≥ y})² dz of
// the measurement's predicted law F, where y is Value. For a value above a limit
// the integral ends at the limit, which keeps the score proper.
func (c Case) CRPS() float64 {
	d, y, normal := c.distribution(), c.Value(), distuv.UnitNormal
	switch {
	case math.IsNaN(d.Spread + d.Location):
		return math.NaN()
	case d.Spread == 0:
		return math.Abs(c.errorOf(valueAt(d, 0)))
	case d.Scale == nil && !c.Above:
		t := (y - d.Location) / d.Spread
		return d.Spread * (t*(2*normal.CDF(t)-1) + 2*normal.Prob(t) - 1/math.SqrtPi)
	}
	// Twice the quantile loss over all levels, split where the quantile passes y.
	score := y
	if d.Scale != nil {
		score = d.Scale.Score(y)
	}
	kink := max(-tail, min(tail, (score-d.Location)/d.Spread))
	below := func(t float64) float64 { return normal.CDF(t) * (y - valueAt(d, t)) * normal.Prob(t) }
	if c.Above {
		return 2 * integrate(below, -tail, kink)
	}
	above := func(t float64) float64 { return normal.CDF(-t) * (valueAt(d, t) - y) * normal.Prob(t) }
	return 2 * (integrate(below, -tail, kink) + integrate(above, kink, tail))
}

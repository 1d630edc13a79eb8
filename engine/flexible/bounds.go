package flexible

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// bounds are what a measurement says of the value at its own spot.
type bounds struct{ least, most float64 }

var unbounded = bounds{0, math.Inf(1)}

// boundsAt returns those of the sample that the i-th target of the batch is at, if any.
func (w *worker) boundsAt(t *engine.Target, i int) bounds {
	if !t.Support.IsPoint() || w.kriged[0][i].Distribution.Variance > 1e-10 {
		return unbounded
	}
	at, s := t.Support.Centre(), w.samples
	w.found = w.tree.Nearest(at[0], at[1], 1, w.found)
	spot := w.spots.Members[w.found[0].Index]
	own := slices.IndexFunc(spot, func(k int) bool {
		return s.Target(k).Support == engine.Point(s.X[k], s.Y[k]).At(t.Support.Depth()) || s.IsPlain()
	})
	if own < 0 {
		return unbounded
	}
	switch k := spot[own]; {
	case sideOf(s, k) < 0:
		return bounds{0, s.Z[k]}
	case sideOf(s, k) > 0:
		return bounds{s.Z[k], math.Inf(1)}
	case s.ErrorVariance == nil || s.ErrorVariance[k] == 0:
		return bounds{s.Z[k], s.Z[k]}
	}
	return unbounded
}

func (b bounds) clamp(value float64) float64 { return max(b.least, min(value, b.most)) }

// apply keeps a prediction inside the bounds. The members' fields honour them
// already, but their grain and spikes are drawn afresh at every point.
func (b bounds) apply(p *engine.Prediction) {
	switch d := &p.Distribution; {
	case b == unbounded:
	case b.least == b.most:
		*p = engine.Gaussian(b.least, 0)
	default:
		const strata = 200
		d.Scale = bounded{d.Scale, b}
		var mean, squares float64
		for k := range strata {
			value := d.Quantile((float64(k) + 0.5) / strata)
			mean, squares = mean+value/strata, squares+value*value/strata
		}
		d.Mean, d.Variance = b.clamp(mean), max(0, squares-mean*mean)
		p.Value, p.Variance = d.Mean, d.Variance
	}
}

type bounded struct {
	inner engine.Scale
	bounds
}

func (b bounded) Value(score float64) float64 { return b.clamp(b.inner.Value(score)) }

func (b bounded) Score(value float64) float64 {
	switch {
	case value < b.least:
		return math.Inf(-1)
	case value >= b.most:
		return math.Inf(1)
	}
	return b.inner.Score(value)
}

package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
)

// leeway is how far the trend is followed beyond the samples' range of a
// covariate, as a share of that range. Nothing shows that it goes on.
const leeway = 0.1

// fence holds the least and the greatest value at which each covariate counts.
type fence [][2]float64

func newFence(s engine.Samples) (f fence) {
	for _, c := range s.Covariates {
		lo, hi := slices.Min(c.Values), slices.Max(c.Values)
		if c.Prior > 0 {
			lo, hi = -math.MaxFloat64/4, math.MaxFloat64/4 // its prior says how far it holds
		}
		f = append(f, [2]float64{lo - leeway*(hi-lo), hi + leeway*(hi-lo)})
	}
	return f
}

func (f fence) passedBy(covariates []float64) bool {
	for j, ends := range f {
		if covariates[j] < ends[0] || covariates[j] > ends[1] {
			return true
		}
	}
	return false
}

func (f fence) strays(t engine.Target) bool {
	return f.passedBy(t.Covariates) || slices.ContainsFunc(t.Neighbours, f.strays) ||
		slices.ContainsFunc(t.Pieces, func(p engine.Piece) bool { return f.passedBy(p.Covariates) })
}

func (f fence) clamped(covariates []float64) []float64 {
	within := make([]float64, len(f))
	for j, ends := range f {
		within[j] = max(ends[0], min(covariates[j], ends[1]))
	}
	return within
}

// confine returns the targets with their covariates inside the fence: a copy,
// if any was outside.
func (f fence) confine(targets []engine.Target) []engine.Target {
	if len(f) == 0 || !slices.ContainsFunc(targets, f.strays) {
		return targets
	}
	targets = slices.Clone(targets)
	for i, t := range targets {
		if !f.strays(t) {
			continue
		}
		t.Covariates, t.Neighbours, t.Pieces = f.clamped(t.Covariates), f.confine(t.Neighbours), slices.Clone(t.Pieces)
		if len(t.Pieces) > 0 {
			clear(t.Covariates)
		}
		for k := range t.Pieces {
			p := &t.Pieces[k]
			p.Covariates = f.clamped(p.Covariates)
			floats.AddScaled(t.Covariates, p.Share, p.Covariates)
		}
		targets[i] = t
	}
	return targets
}

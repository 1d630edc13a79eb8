package transform

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/anamorphosis"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// A block is rough where zero or the ceiling is within reach of its points.
// The way back has corners there, which no lognormal or Box-Cox law follows.

// roughVariance returns the variance of the mean of the slices in hand. It
// sets their expansions, and makes each law's size·rate its mean slope.
func (n *nodeLaws) roughVariance() (variance float64) {
	k := len(n.shares)
	n.expansions, n.inverseSD = reuse.Resize(n.expansions, k), reuse.Resize(n.inverseSD, k)
	for i, share := range n.shares {
		a, l := &n.expansions[i], &n.laws[i]
		unshared := *l
		unshared.size /= share
		*a, n.inverseSD[i] = n.curves[i].expand(n.mean[i], n.variance[i], unshared), 1/math.Sqrt(max(n.variance[i], 1e-300))
		floats.Scale(share, a[:])
		if l.rate > 0 {
			l.size = a[0] * n.inverseSD[i] / l.rate
		}
		variance -= a.covariance(a, n.correlation(i, i))
		for j := range i + 1 {
			variance += 2 * a.covariance(&n.expansions[j], n.correlation(i, j))
		}
	}
	return variance
}

func (n *nodeLaws) correlation(i, j int) float64 {
	return max(-1, min(1, n.covariance[i*len(n.shares)+j]*n.inverseSD[i]*n.inverseSD[j]))
}

// together returns the distribution of the block's mean given one normal score
// that moves all its slices: their linear part. The slices' correlations with it
// are raised alike until the block has its variance.
func (w *worker) together(variance float64) engine.Scale {
	n := &w.nodes
	k := len(n.shares)
	n.scratch = reuse.Resize(n.scratch, 2*k)
	linear, correlations := n.scratch[:k], n.scratch[k:]
	for i := range linear {
		linear[i] = n.expansions[i][0] * n.inverseSD[i]
	}
	sd := math.Sqrt(max(n.varianceOf(linear), 1e-300))
	for i := range correlations {
		correlations[i] = max(0, simd.Dot(linear, n.covariance[i*k:])*n.inverseSD[i]/sd)
	}
	lo, hi := 1.0, 3.0
	for k > 1 && hi-lo > 1e-3 {
		var sum expansion
		gain := (lo + hi) / 2
		for i, r := range correlations {
			sum.addGiven(&n.expansions[i], min(1, gain*r))
		}
		if sum.covariance(&sum, 1) < variance {
			lo = gain
		} else {
			hi = gain
		}
	}
	return &tabulated{w.scale, anamorphosis.New(func(score float64) float64 {
		var mean float64
		for i, share := range n.shares {
			r := min(1, lo*correlations[i])
			mean += share * n.curves[i].law(n.mean[i]+r*score/n.inverseSD[i], (1-r*r)*n.variance[i]).mean
		}
		return w.scoreOf(mean)
	}, math.Inf(-1))}
}

// scoreOf returns the finite score of a value from which the shift is not yet taken.
func (w *worker) scoreOf(value float64) float64 {
	return BoxCox{Lambda: w.scale.Lambda, Ceiling: w.curve.ceiling}.Score(max(value, 1e-300))
}

// tabulated is a block's distribution as a table of transformed values, so that
// its far tails keep to zero and the ceiling as a point's do.
type tabulated struct {
	scale BoxCox
	table *anamorphosis.Table
}

var _ engine.Scale = (*tabulated)(nil)

func (t *tabulated) Value(score float64) float64 { return t.scale.Value(t.table.Value(score)) }
func (t *tabulated) Score(value float64) float64 { return t.table.Score(t.scale.Score(value)) }

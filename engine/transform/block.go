package transform

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	cellNodes, parcelNodes = 16, 49
	// Beyond this variance among a block's slices, on the log scale, their mean
	// is too skewed for two moments to describe it.
	evenEnough = 0.25
)

// nodeLaws holds the slices of the block in hand.
type nodeLaws struct {
	shares []float64
	// mean and variance are those of the points at the slices' centres, and
	// covariance that of the slices' means, all on the transformed scale.
	mean, variance, covariance []float64
	laws                       []law
	curves                     []curve
	// rough is set if any law is. Only then are expansions and inverseSD set.
	rough      bool
	expansions []expansion
	inverseSD  []float64

	points         []engine.Target
	predictions    []engine.Prediction
	scratch, trial []float64
}

// setWhole makes a block its own single slice.
func (n *nodeLaws) setWhole(mean, variance, within float64) {
	n.shares, n.mean = append(n.shares[:0], 1), append(n.mean[:0], mean)
	n.variance, n.covariance = append(n.variance[:0], variance+within), append(n.covariance[:0], variance)
}

// slice cuts a block up. The slices only supply what is not linear: they are
// made to agree with the block's own, exactly integrated, mean and variance.
func (w *worker) slice(t *engine.Target, p *engine.Prediction, rate float64) {
	count, n := cellNodes, &w.nodes
	if t.Support.IsParcel() {
		count = parcelNodes
	}
	levels := 1
	if w.kriger != nil {
		levels = w.kriger.Levels(t.Support)
	}
	if fine := w.fineCount(t, p, rate); fine == 0 || !w.predictFinely(t, p, fine) {
		w.predictNodes(t, p, block.Stack(block.Nodes(*t, max(cellNodes, count/levels)), levels))
		floats.AddConst(p.Distribution.Mean-simd.Dot(n.shares, n.mean), n.mean)
		n.scaleTo(n.shares, p.Distribution.Variance)
	}
}

// averaged returns the distribution of the mean of the slices in hand.
func (w *worker) averaged(support engine.Support) engine.Distribution {
	n := &w.nodes
	n.laws, n.curves, n.rough = reuse.Resize(n.laws, len(n.shares)), reuse.Resize(n.curves, len(n.shares)), false
	var mean, variance float64
	for i, share := range n.shares {
		own, a := w.curve.raised(n.mean[i], n.variance[i])
		a.mean, a.size = share*a.mean, share*a.size
		n.laws[i], n.curves[i], n.rough = a, own, n.rough || a.rough
		mean += a.mean
	}
	if n.rough {
		variance = n.roughVariance()
	} else {
		variance = n.smoothVariance()
	}
	d := w.matched(mean, max(variance, 0))
	switch {
	case w.draws == nil || !(d.Spread > 0) || math.IsInf(variance, 0):
	case support.IsParcel() && n.unevenness() > evenEnough:
		d.Location, d.Spread, d.Scale = 0, 1, w.simulate()
	case n.rough:
		d.Location, d.Spread, d.Scale = 0, 1, w.together(variance)
	}
	return d
}

// smoothVariance returns the variance of the mean of slices that are not rough.
func (n *nodeLaws) smoothVariance() (variance float64) {
	k := len(n.laws)
	for i, a := range n.laws {
		variance += a.variance(n.covariance[i*k+i])
		for j, b := range n.laws[:i] {
			variance += 2 * a.size * b.size * math.Expm1(a.rate*b.rate*n.covariance[i*k+j])
		}
	}
	return variance
}

func (w *worker) predictNodes(t *engine.Target, p *engine.Prediction, nodes []engine.Piece) {
	n, k := &w.nodes, len(nodes)
	n.shares, n.mean, n.variance, n.covariance = reuse.Resize(n.shares, k), reuse.Resize(n.mean, k), reuse.Resize(n.variance, k), reuse.Resize(n.covariance, k*k)
	for i, node := range nodes {
		n.shares[i] = node.Share
	}
	if w.field != nil {
		detail := w.field.Inside(*t, nodes, n.mean, n.covariance)
		for i := range k {
			n.variance[i] = max(n.covariance[i*k+i], 0) + detail
		}
		return
	}
	// Without a covariance model the slices share the block's error.
	w.predictPoints(p, nodes)
	for i := range n.variance {
		n.variance[i] = max(n.variance[i], p.Distribution.Variance)
	}
	for i := range n.covariance {
		n.covariance[i] = p.Distribution.Variance
	}
}

// predictPoints sets the nodes' means and variances from the method itself.
func (w *worker) predictPoints(p *engine.Prediction, nodes []engine.Piece) {
	n, k := &w.nodes, len(nodes)
	n.mean, n.variance = reuse.Resize(n.mean, k), reuse.Resize(n.variance, k)
	n.points, n.predictions = reuse.Resize(n.points, k), reuse.Resize(n.predictions, k)
	for i, node := range nodes {
		n.points[i] = engine.Target{Support: engine.Point(node.Centre[0], node.Centre[1]).At(node.Depth), Covariates: node.Covariates}
	}
	w.method.Predict(n.points, n.predictions)
	for i, point := range n.predictions {
		if point.IsEmpty() {
			point.Distribution = engine.Normal(p.Distribution.Mean, p.Distribution.Variance+p.Within)
		}
		n.mean[i], n.variance[i] = point.Distribution.Mean, point.Distribution.Variance
	}
}

// scaleTo gives a weighted sum of the nodes the variance asked for. A point
// varies more than the slice that it stands for, so any excess comes off the
// diagonal, as far as that leaves a valid covariance. The rest is scaled away.
func (n *nodeLaws) scaleTo(weights []float64, variance float64) {
	k := len(weights)
	var own float64
	for i, w := range weights {
		own += w * w * n.covariance[i*k+i]
	}
	for cut := min(0.98, (n.varianceOf(weights)-variance)/own); cut > 0.02; cut /= 2 {
		n.trial = append(n.trial[:0], n.covariance...)
		for i := range k {
			n.trial[i*k+i] *= 1 - cut
		}
		if linalg.Cholesky(n.trial, k) {
			for i := range k {
				n.covariance[i*k+i] *= 1 - cut
			}
			break
		}
	}
	if have := n.varianceOf(weights); have > variance/2 && have > 0 {
		floats.Scale(variance/have, n.covariance)
	} else {
		floats.AddConst(variance-have, n.covariance)
	}
}

// varianceOf returns the variance of a weighted sum of the slices' means.
func (n *nodeLaws) varianceOf(weights []float64) (variance float64) {
	for i, w := range weights {
		variance += w * simd.Dot(weights, n.covariance[i*len(weights):])
	}
	return variance
}

// unevenness returns the variance of the slices' errors about their common
// one, on the log scale, each slice weighted by its part in the block's mean.
func (n *nodeLaws) unevenness() float64 {
	k := len(n.laws)
	n.scratch = reuse.Resize(n.scratch, k)
	var total, own float64
	for i, l := range n.laws {
		total += l.size
		own += l.size * l.rate * l.rate * n.covariance[i*k+i]
		n.scratch[i] = l.size * l.rate
	}
	return own/total - n.varianceOf(n.scratch)/(total*total)
}

package window

import (
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

var (
	_ contract.Field = (*worker)(nil)
	_ contract.Field = (*relay)(nil)
)

// Inside gives the joint distribution of the field at nodes inside a block,
// under the models that predict the block. Package transform needs it.
func (w *worker) Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64) {
	switch {
	case w.hasOneSystem():
		return w.wholeSystem().Inside(t, nodes, mean, covariance)
	case !w.onLattice(t.Support):
		return w.system(w.ownModel(t.Support), false).Inside(t, nodes, mean, covariance)
	}
	k := len(nodes)
	w.inside = reuse.Resize(w.inside, k+k*k)
	clear(mean)
	clear(covariance)
	for _, c := range w.lattice.corners(t.Support.Centre()) {
		detail += c.share * w.nodeSystem(c.node).Inside(t, nodes, w.inside[:k], w.inside[k:])
		floats.AddScaled(mean, c.share, w.inside[:k])
		floats.AddScaled(covariance, c.share, w.inside[k:])
	}
	return detail
}

// Nugget returns the part of a block's [engine.Prediction.Within] that no sample
// can tell anything about.
func (w *worker) Nugget(block engine.Support) (nugget float64) {
	corners, models := w.modelsOf(block)
	for k, c := range corners {
		if c.share > 0 {
			nugget += c.share * models[k].nugget
		}
	}
	return nugget
}

// Inside sets the nodes' means and their k x k covariance, on the layer's scale.
// It returns the variance that they leave out: the nugget, and the trend between them.
func (s *system) Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64) {
	n, k, p, w := len(s.xs), len(nodes), len(s.columns), s.space
	w.rows, w.variances = reuse.Resize(w.rows, k*n), reuse.Resize(w.variances, k*(4+p))
	xs, ys, prior, weights, gaps := w.variances[:k], w.variances[k:2*k], w.variances[2*k:3*k], w.variances[3*k:4*k], w.variances[4*k:]
	for i, node := range nodes {
		xs[i], ys[i] = node.Centre[0], node.Centre[1]
		s.covariance.Row(w.rows[i*n:][:n], s.xs, s.ys, xs[i], ys[i])
	}
	s.whiten(w.rows, k)
	linalg.Gram(w.rows, k, n, covariance)
	for i, node := range nodes {
		gap := gaps[i*p:][:p]
		mean[i], weights[i] = s.estimate(w.rows[i*n:][:n], node.Covariates, gap)
		s.covariance.Row(prior[:i+1], xs, ys, xs[i], ys[i])
		for j, c := range prior[:i+1] {
			c += weights[i]*weights[j]/s.sums[ones] + s.slopeError(gap, gaps[j*p:][:p]) - covariance[i*k+j]
			covariance[i*k+j], covariance[j*k+i] = c, c
		}
	}
	kept := s.keptNugget(t.Support)
	floats.AddConst(kept, covariance)
	coarse := engine.Target{Covariates: t.Covariates, Pieces: nodes}
	return s.nugget - kept + max(0, s.trendWithin(&t)-s.trendWithin(&coarse))
}

// Nugget is the same for every block.
func (s *system) Nugget(engine.Support) float64 { return s.nugget }

// slopeError returns a'Vb, where V is the covariance of the trend's slopes.
func (s *system) slopeError(a, b []float64) (sum float64) {
	for j, g := range a {
		sum += g * simd.Dot(b, s.trend().covariance[j*len(a):])
	}
	return sum
}

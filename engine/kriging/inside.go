package kriging

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Inside gives the joint distribution of the field at nodes inside a block,
// from the samples that predict the block. It sets mean and the k x k matrix
// covariance, and returns the variance of the detail that they leave out: the
// nugget, and the trend between the nodes. Package transform needs all this
// for the mean of a transformed block.
func (w *worker) Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64) {
	s := w.systemFor(t.Support)
	n, k := len(s.members), len(nodes)
	w.rows, w.variances = reuse.Resize(w.rows, k*n), reuse.Resize(w.variances, k*(w.terms+3))
	xs, ys, prior, gaps := w.variances[:k], w.variances[k:2*k], w.variances[2*k:3*k], w.variances[3*k:]
	for i, node := range nodes {
		xs[i], ys[i] = node.Centre[0], node.Centre[1]
		w.kernel.Row(w.rows[i*n:(i+1)*n], s.x, s.y, xs[i], ys[i])
	}
	s.whiten(w.rows, k)
	linalg.Gram(w.rows, k, n, covariance)
	for i, node := range nodes {
		gap := gaps[i*w.terms : (i+1)*w.terms]
		w.trendGap(gap, s, w.rows[i*n:(i+1)*n], node.Covariates)
		mean[i] = w.level + w.projection[w.terms] + dot(gap, s.trend.effects)
		w.kernel.Row(prior[:i+1], xs, ys, xs[i], ys[i])
		for j, c := range prior[:i+1] {
			c += dot(gap, gaps[j*w.terms:]) - covariance[i*k+j]
			covariance[i*k+j], covariance[j*k+i] = c, c
		}
	}
	coarse := engine.Target{Covariates: t.Covariates, Pieces: nodes}
	return w.variogram.Nugget + max(0, w.trendWithin(&t, &s.trend)-w.trendWithin(&coarse, &s.trend))
}

// Nugget returns the part of [engine.Prediction.Within] that no sample can tell
// anything about.
func (w *worker) Nugget(engine.Support) float64 { return w.variogram.Nugget }

// InsideSets is Inside, and also sets kriged, which has a row for each node, to
// what the same weights make of other sets of values. These have a row for each
// sample, as for PrepareSets.
func (w *worker) InsideSets(t engine.Target, nodes []engine.Piece, values []float64, sets int, mean, covariance, kriged []float64) (detail float64) {
	detail = w.Inside(t, nodes, mean, covariance)
	s := w.whole
	if w.neighbours > 0 {
		s = &w.own.system
	}
	n, k := len(s.members), len(nodes)
	w.sets = reuse.Resize(w.sets, sets*n)
	for i, member := range s.members {
		for r := range sets {
			w.sets[r*n+i] = values[member*sets+r]
		}
	}
	s.whiten(w.sets, sets)
	gaps := w.variances[3*k:]
	for r := range sets {
		set := w.sets[r*n : (r+1)*n]
		s.project(w.beta, set)
		s.trend.solve(w.beta)
		for i := range nodes {
			kriged[i*sets+r] = simd.Dot(set, w.rows[i*n:]) + dot(w.beta, gaps[i*w.terms:])
		}
	}
	return detail
}

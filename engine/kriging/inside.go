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
	w.rows, w.variances = reuse.Resize(w.rows, k*n), reuse.Resize(w.variances, k*(w.terms+1))
	prior, gaps, among := w.variances[:k], w.variances[k:], w.placesOf(nodes)
	for i := range nodes {
		w.signalRow(w.rows[i*n:(i+1)*n], &s.places, &nodes[i])
	}
	s.whiten(w.rows, k)
	linalg.Gram(w.rows, k, n, covariance)
	for i, node := range nodes {
		gap := gaps[i*w.terms : (i+1)*w.terms]
		w.trendGap(gap, s, w.rows[i*n:(i+1)*n], node.Covariates, node.Depth)
		mean[i] = w.level + w.projection[w.terms] + dot(gap, s.trend.effects)
		w.signalRow(prior[:i+1], among, &node)
		for j, c := range prior[:i+1] {
			c += dot(gap, gaps[j*w.terms:]) - covariance[i*k+j]
			covariance[i*k+j], covariance[j*k+i] = c, c
		}
	}
	coarse := engine.Target{Covariates: t.Covariates, Pieces: nodes}
	return w.unseen(nodes[0].Depth, t.Support.Depth(), &s.trend) + max(0, w.trendWithin(&t, &s.trend)-w.trendWithin(&coarse, &s.trend))
}

// placesOf returns those of nodes, which are valid until the next call.
func (w *worker) placesOf(nodes []engine.Piece) *places {
	p := &w.atNodes
	p.x, p.y = p.x[:0], p.y[:0]
	for _, node := range nodes {
		p.x, p.y = append(p.x, node.Centre[0]), append(p.y, node.Centre[1])
	}
	if p.set != nil {
		p.set.TakeNodes(nodes)
	}
	return p
}

// signalRow sets dst to a node's covariances with the first places, without any nugget.
func (w *worker) signalRow(dst []float64, p *places, node *engine.Piece) {
	if p.set == nil {
		w.kernel.Row(dst, p.x, p.y, node.Centre[0], node.Centre[1])
	} else {
		p.set.Row(dst, engine.Point(node.Centre[0], node.Centre[1]).At(node.Depth))
	}
}

// Nugget returns the part of [engine.Prediction.Within] that a block keeps however
// narrow it is: the nugget, and the variation down its layer.
func (w *worker) Nugget(block engine.Support) float64 {
	return w.unseen(block.Depth(), block.Depth(), &w.whole.trend)
}

// InsideSets is Inside, and also sets kriged, which has a row for each node, to
// what the same weights make of other sets of values. These have a row for each
// sample; with local neighbourhoods they are as PrepareSets returns them.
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
	gaps := w.variances[k:]
	for r := range sets {
		set := w.sets[r*n : (r+1)*n]
		if s.project(w.beta, set); len(values) > len(w.x)*sets {
			simd.Axpy(w.beta, 1, values[len(w.x)*sets+r*w.terms:])
		}
		s.trend.solve(w.beta)
		for i := range nodes {
			kriged[i*sets+r] = simd.Dot(set, w.rows[i*n:]) + dot(w.beta, gaps[i*w.terms:])
		}
	}
	return detail
}

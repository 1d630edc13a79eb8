package kriging

import (
	"gonum.org/v1/gonum/floats"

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
	return w.InsideSets(t, nodes, nil, 0, mean, covariance, nil)
}

func (w *worker) nodeRows(s *system, nodes []engine.Piece) {
	n := len(s.members)
	w.rows = reuse.Resize(w.rows, len(nodes)*n)
	for i := range nodes {
		w.signalRow(w.rows[i*n:(i+1)*n], &s.places, &nodes[i])
	}
}

// among finishes Inside from the nodes' rows, which it leaves whitened.
func (w *worker) among(s *system, t *engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64) {
	n, k := len(s.members), len(nodes)
	w.variances, w.nodesVariance = reuse.Resize(w.variances, k*(w.terms+1)), 0
	prior, gaps, among := w.variances[:k], w.variances[k:], w.placesOf(nodes)
	s.whiten(w.rows, k)
	linalg.Gram(w.rows, k, n, covariance)
	for i, node := range nodes {
		gap := gaps[i*w.terms : (i+1)*w.terms]
		w.trendGap(gap, s, w.rows[i*n:(i+1)*n], node.Covariates, node.Depth)
		mean[i] = w.level + w.projection[w.terms] + dot(gap, s.trend.effects)
		w.signalRow(prior[:i+1], among, &node)
		w.nodesVariance -= node.Share * node.Share * prior[i]
		for j, c := range prior[:i+1] {
			w.nodesVariance += 2 * node.Share * nodes[j].Share * c
			c += dot(gap, gaps[j*w.terms:]) - covariance[i*k+j]
			covariance[i*k+j], covariance[j*k+i] = c, c
		}
	}
	coarse := engine.Target{Covariates: t.Covariates, Pieces: nodes}
	return w.unseen(nodes[0].Depth, t.Support.Depth(), &s.trend) + max(0, w.trendWithin(t, &s.trend)-w.trendWithin(&coarse, &s.trend))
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
// what the same weights make of other sets of values, as PrepareSets returns them.
func (w *worker) InsideSets(t engine.Target, nodes []engine.Piece, prepared []float64, sets int, mean, covariance, kriged []float64) (detail float64) {
	s := w.systemFor(t.Support)
	if w.nodeRows(s, nodes); len(prepared) > 0 {
		if w.along = (&otherSets{sets, prepared, prepared, kriged}); w.neighbours > 0 {
			w.along.dual = w.dual(s, prepared, sets)
		}
		w.far.targets = w.far.targets[:0]
		for _, node := range nodes {
			w.far.targets = append(w.far.targets, engine.Target{Support: engine.Support{}.At(node.Depth), Covariates: node.Covariates})
		}
		w.krigeAlong(w.rows, w.along.dual[:len(s.members)*sets], w.far.targets, nil, 0)
		w.along = nil
	}
	return w.among(s, &t, nodes, mean, covariance)
}

// OfNodes predicts a block as the mean of the nodes that were last seen inside it,
// whose variance exceeds the block's by so much.
func (w *worker) OfNodes(t engine.Target, nodes []engine.Piece, excess float64) (out engine.Prediction) {
	s := w.whole
	if w.neighbours > 0 {
		s = &w.own.system
	}
	n := len(s.members)
	w.sets = reuse.Resize(w.sets, n)
	clear(w.sets)
	var whole float64
	for i, node := range nodes {
		simd.Axpy(w.sets, node.Share, w.rows[i*n:])
		whole += node.Share
	}
	floats.Scale(1/whole, w.sets)
	s.project(w.projection, w.sets)
	w.row(w.trendRow, t.Covariates, t.Support.Depth())
	explained := simd.Dot(w.sets, w.sets)
	if w.conclude(&out, &t, &s.trend, max(explained, (w.nodesVariance-excess)/(whole*whole)), explained); w.own.stabilised {
		out.Status |= engine.Stabilised
	}
	return out
}

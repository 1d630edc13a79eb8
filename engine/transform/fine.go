package transform

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// A few dozen slices can miss a hot spot, or many samples' worth of detail, and
// with them most of a block's arithmetic mean. Such a block is predicted at
// thousands of points instead.
const (
	// manySamples in a block's bound, or one that is hotSpot above the block's
	// mean on the log scale, call for that.
	manySamples = 25
	hotSpot     = 2.0

	leastFine, mostFine = 1024, 16384
	mostPicks           = 400
)

// fineCount returns the number of points that resolve a block, or 0 if its
// slices do.
func (w *worker) fineCount(t *engine.Target, p *engine.Prediction, rate float64) int {
	if w.samples.Len() == 0 || w.kriger != nil && w.kriger.Levels(t.Support) > 1 {
		return 0
	}
	s, bound := w.samples, t.Support.Polygons().Bound()
	middle := bound.Center()
	w.found = slices.DeleteFunc(w.tree().Within(middle[0], middle[1], planar.Distance(middle, bound.Max), w.found), func(n neighbour.Neighbour) bool {
		layer := t.Support.Depth()
		return !bound.Contains(orb.Point{s.X[n.Index], s.Y[n.Index]}) || s.Depths != nil && (s.Depths[n.Index].Top > layer.Bottom || s.Depths[n.Index].Bottom < layer.Top)
	})
	isHot := func(n neighbour.Neighbour) bool { return rate*(s.Z[n.Index]-p.Distribution.Mean) > hotSpot }
	if len(w.found) < manySamples && !slices.ContainsFunc(w.found, isHot) {
		return 0
	}
	count := 128 * float64(len(w.found))
	if count < mostFine && s.Len() > 1 {
		// Clustered samples need three points across their usual gap.
		var gaps []float64
		var nearest []neighbour.Neighbour
		for _, n := range w.found {
			nearest = w.tree().Nearest(s.X[n.Index], s.Y[n.Index], 2, nearest)
			if nearest[1].Distance2 > 0 {
				gaps = append(gaps, nearest[1].Distance2)
			}
		}
		if slices.Sort(gaps); len(gaps) > 0 {
			count = max(count, 9*t.Support.Area()/gaps[len(gaps)/4])
		}
	}
	return int(max(leastFine, min(count, mostFine)))
}

// finePoint is a point of a block, with its part in the block's mean.
type finePoint struct {
	engine.Piece
	mean, variance, mass float64
}

// predictFinely sets the nodes to points that each stand for an equal part of
// the block's mean, so that they crowd where the values are high. It reports
// false if the block has nothing above the least value.
func (w *worker) predictFinely(t *engine.Target, p *engine.Prediction, count int) bool {
	n, nodes := &w.nodes, block.Nodes(*t, count)
	for i := range nodes {
		// On a lattice of samples, a node that hit one would take its nugget.
		nodes[i].Centre[0] += 1e-6 * math.Sqrt(t.Support.Area())
	}
	w.predictPoints(p, nodes)
	points := make([]finePoint, len(nodes))
	var total float64
	for i, node := range nodes {
		points[i] = finePoint{node, n.mean[i], n.variance[i], node.Share * w.meanOf(n.mean[i], n.variance[i])}
		total += points[i].mass
	}
	if !(total > 0 && total < math.Inf(1)) {
		return false
	}
	k := min(mostPicks, count/16*2)
	sortCompactly(points)
	picks, reached := make([]finePoint, 0, k), 0.0
	for _, point := range points {
		for reached += point.mass / total * float64(k); float64(len(picks))+0.5 < reached; {
			picks = append(picks, point)
		}
	}
	nodes = nodes[:k]
	for i, pick := range picks {
		nodes[i] = pick.Piece
		nodes[i].Share = total / float64(k) * pick.Share / pick.mass
	}
	w.predictNodes(t, p, nodes)
	for i, pick := range picks {
		n.mean[i], n.variance[i] = pick.mean, pick.variance
	}
	if w.field != nil {
		n.averagePairs()
	}
	return true
}

// sortCompactly orders points so that every run of them lies close together.
func sortCompactly(points []finePoint) {
	if len(points) < 3 {
		return
	}
	bound, axis := points[0].Centre.Bound(), 0
	for _, p := range points {
		bound = bound.Extend(p.Centre)
	}
	if bound.Max[1]-bound.Min[1] > bound.Max[0]-bound.Min[0] {
		axis = 1
	}
	slices.SortFunc(points, func(a, b finePoint) int { return cmp.Compare(a.Centre[axis], b.Centre[axis]) })
	sortCompactly(points[:len(points)/2])
	sortCompactly(points[len(points)/2:])
}

// averagePairs takes from the covariance what points have and the patches that
// they stand for don't. Every other node makes one estimate of the block's
// error and the rest a second; what the two share is the block's.
func (n *nodeLaws) averagePairs() {
	k := len(n.shares)
	n.scratch = reuse.Resize(n.scratch, 2*k)
	weights, even := n.scratch[:k], n.scratch[k:]
	for i := range k {
		weights[i], even[i] = 1/float64(k), float64(1-2*(i%2))/float64(k)
	}
	whole := n.varianceOf(weights)
	n.scaleTo(weights, max(whole-n.varianceOf(even), whole/4))
}

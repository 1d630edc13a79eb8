package flexible

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// A block's mean is drawn at nodes: evenly spread ones, or, where those would
// have to be too many, some picked from a fine lattice.
const (
	cellNodes, parcelNodes = 16, 25
	mostNodes, mostFine    = 100, 8192
	// A cell counts as even inside up to this share of the sill, or up to the
	// lesser share where it holds a sample.
	evenEnough, evenAtSample = 0.25, 0.06
)

// needsSlices reports whether the i-th target of the batch is too uneven inside
// for its mean to follow from its mean score.
func (w *worker) needsSlices(t *engine.Target, i int) bool {
	if t.Support.IsPoint() || t.Support.IsParcel() {
		return t.Support.IsParcel()
	}
	var within float64
	for g := range w.teams {
		within += w.kriged[g][i].Within / float64(len(w.teams))
	}
	within -= w.blocks.nugget
	return within > evenEnough || within > evenAtSample && w.samplesIn(t.Support.Polygons().Bound()) > 0
}

func (w *worker) samplesIn(bound orb.Bound) (count int) {
	middle := bound.Center()
	w.found = w.tree.Within(middle[0], middle[1], planar.Distance(middle, bound.Max), w.found)
	for _, near := range w.found {
		if bound.Contains(orb.Point{w.samples.X[near.Index], w.samples.Y[near.Index]}) {
			count++
		}
	}
	return count
}

// nodesOf returns the nodes of a block. Their shares may not quite add up to 1.
func (w *worker) nodesOf(t *engine.Target) []engine.Piece {
	least := cellNodes
	if t.Support.IsParcel() {
		least = parcelNodes
	}
	inside := w.samplesIn(t.Support.Polygons().Bound())
	wanted := max(float64(least), t.Support.Area()/square(w.blocks.spacing), float64(12*inside))
	if wanted <= mostNodes || inside == 0 {
		return block.Nodes(*t, int(min(wanted, mostNodes)))
	}
	return w.pick(block.Nodes(*t, int(min(8*wanted, mostFine))), math.Sqrt(t.Support.Area()))
}

// pick returns nodes that crowd where the values are high, each weighted by the
// area that it stands for, so that no hot spot falls between them.
func (w *worker) pick(fine []engine.Piece, side float64) (nodes []engine.Piece) {
	const evenly = 0.2
	points, order := make([]engine.Target, len(fine)), make([]int, len(fine))
	xs, ys, masses := make([]float64, len(fine)), make([]float64, len(fine)), make([]float64, len(fine))
	for i, node := range fine {
		// On a lattice of samples, a point that hit one would take its nugget.
		xs[i], ys[i], order[i] = node.Centre[0]+1e-6*side, node.Centre[1], i
		points[i] = engine.Target{Support: engine.Point(xs[i], ys[i]), Covariates: node.Covariates}
	}
	kriged, m := make([]engine.Prediction, len(fine)), w.teams[w.middle].members[0]
	w.krigers[w.middle].Predict(points, kriged)
	var total float64
	for i := range fine {
		p := m.part(kriged[i].Distribution.Mean, kriged[i].Distribution.Spread, 0)
		masses[i] = fine[i].Share * max(m.means.curve(square(p.deviation)).at(p.mean), 1e-300)
		total += masses[i]
	}
	neighbour.Bisect(order, xs, ys, 1, func([]int) {})
	var reached float64
	for _, i := range order {
		mass, before := mostNodes*((1-evenly)*masses[i]/total+evenly*fine[i].Share), math.Round(reached)
		if reached += mass; math.Round(reached) > before {
			node := fine[i]
			node.Share *= (math.Round(reached) - before) / mass
			nodes = append(nodes, node)
		}
	}
	return slices.Clip(nodes)
}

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
	leastNodes, mostNodes, mostFine = 25, 100, 8192
	// A cell counts as even inside up to this share of the sill, or up to the
	// lesser share where it holds a sample.
	evenEnough, evenAtSample = 0.25, 0.06
	// Where that unevenness changes a cell's mean by more than slightGain, four
	// points inside must confirm the mean to within agreement.
	slightGain, agreement = 0.005, 0.015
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
	if within > evenEnough || within > evenAtSample && w.samplesIn(t.Support.Polygons().Bound()) > 0 {
		return true
	}
	m, kriged := w.teams[w.middle].members[0], &w.kriged[w.middle][i]
	mean := m.meanOf(kriged, kriged.Within)
	return math.Abs(mean/m.meanOf(kriged, kriged.Within-within)-1) > slightGain && math.Abs(mean/w.meanAtFour(m, t)-1) > agreement
}

// meanOf returns the mean value of a kriged target whose scores vary inside by within.
func (m *member) meanOf(kriged *engine.Prediction, within float64) float64 {
	p := m.part(kriged.Distribution.Mean, kriged.Distribution.Spread, max(0, within))
	return max(m.means.curve(p.within+square(p.deviation)).at(p.mean), 1e-300)
}

// meanAtFour averages a cell's Gauss points. They show the flank of a hot spot,
// which is far steeper than the variogram expects, and its top, which is flatter.
func (w *worker) meanAtFour(m *member, t *engine.Target) (mean float64) {
	bound, at := t.Support.Polygons().Bound(), t.Support.Centre()
	dx, dy := (bound.Right()-bound.Left())/math.Sqrt(12), (bound.Top()-bound.Bottom())/math.Sqrt(12)
	var points [4]engine.Target
	var kriged [4]engine.Prediction
	for k := range points {
		points[k] = engine.Target{Support: engine.Point(at[0]+dx*float64(k%2*2-1), at[1]+dy*float64(k/2*2-1)), Covariates: t.Covariates}
	}
	w.krigers[w.middle].Predict(points[:], kriged[:])
	for k := range kriged {
		mean += m.meanOf(&kriged[k], 0) / 4
	}
	return mean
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
	inside := w.samplesIn(t.Support.Polygons().Bound())
	wanted := max(leastNodes, t.Support.Area()/square(w.blocks.spacing), float64(12*inside))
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
		masses[i] = fine[i].Share * m.meanOf(&kriged[i], 0)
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

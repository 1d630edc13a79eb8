package flexible

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// A block's mean is drawn at nodes: evenly spread ones, or, where those would
// have to be too many, some picked from a fine lattice.
const (
	leastNodes, mostNodes, mostFine = 25, 100, 8192
	// A layer that is cut into levels has at least so many nodes in each.
	leastColumns = 16
	// A block counts as even inside up to this share of the sill, or up to the
	// lesser share where it holds a sample.
	evenEnough, evenAtSample = 0.25, 0.06
	// One that is wider than this share of the way to its fourth nearest sample
	// must also have its mean confirmed by four points inside, to within tolerance.
	// So must every parcel, and to within this share of its standard error too.
	narrowCell, tolerance, parcelTolerance = 1.0 / 8, 0.015, 0.008
)

// isLarge reports whether a parcel is sure to need slices, and no exact integrals besides.
func (w *worker) isLarge(t *engine.Target) bool {
	if !t.Support.IsParcel() || t.Aliquots > 0 || len(t.Neighbours) > 0 {
		return false
	}
	e := w.columns[w.middle]
	return w.krigers[0].Levels(t.Support) > 1 || w.isUneven(t.Support, e.Column(t.Support.Depth())-e.Variance(t.Support))
}

// isUneven judges a block by the variance of the scores across it.
func (w *worker) isUneven(s engine.Support, within float64) bool {
	// The rate of spikes changes across a parcel.
	return s.IsParcel() && w.spiked || within > evenEnough || within > evenAtSample && w.samplesIn(s.Polygons().Bound()) > 0
}

// markUneven sets uneven for the targets of the kriged batch whose mean does not
// follow from their mean score, so that they need slices.
func (w *worker) markUneven(targets []engine.Target) {
	w.uneven, w.probes = reuse.Resize(w.uneven, len(targets)), w.probes[:0]
	var probed []int
	for i := range targets {
		t := &targets[i]
		if w.uneven[i] = false; t.Support.IsPoint() || t.Aliquots > 0 {
			continue
		}
		var within float64
		for g := range w.teams {
			within += (w.kriged[g][i].Within - w.nuggetOf(g, t.Support)) / float64(len(w.teams))
		}
		if w.uneven[i] = w.isUneven(t.Support, within); w.uneven[i] {
			continue
		}
		at := t.Support.Centre()
		if w.found = w.tree.Nearest(at[0], at[1], 4, w.found); t.Support.IsParcel() || t.Support.Area() > square(narrowCell)*w.found[3].Distance2 {
			probed, w.probes = append(probed, i), appendGaussPoints(w.probes, t)
		}
	}
	if len(probed) == 0 {
		return
	}
	// The points show the flank of a hot spot, which is far steeper than the
	// variogram expects, and its top, which is flatter.
	kriged, means := make([]engine.Prediction, len(w.probes)), make([][3]float64, len(probed))
	for g := 0; g < len(w.teams); g += 1 + len(w.teams)/5 {
		w.krigers[g].Predict(w.probes, kriged)
		for _, m := range w.teams[g].members[:min(4, len(w.teams[g].members))] {
			for k, i := range probed {
				means[k][0] += m.meanOf(&w.kriged[g][i], w.kriged[g][i].Within)
				higher := w.kriged[g][i]
				higher.Distribution.Mean += higher.Distribution.Spread
				means[k][2] += m.meanOf(&higher, higher.Within)
				down := w.nuggetOf(g, targets[i].Support) - w.blocks.nuggets[g]
				for j := range 4 {
					means[k][1] += m.meanOf(&kriged[4*k+j], down) / 4
				}
			}
		}
	}
	for k, i := range probed {
		off := math.Abs(means[k][0] - means[k][1])
		w.uneven[i] = off > tolerance*means[k][1] || targets[i].Support.IsParcel() && off > parcelTolerance*(means[k][2]-means[k][0])
	}
}

// nuggetOf returns the variance inside a block, under a team, that is not from its width.
func (w *worker) nuggetOf(team int, block engine.Support) float64 {
	if w.samples.Depths == nil {
		return w.blocks.nuggets[team]
	}
	if block.Depth() != w.layer || w.layerNuggets == nil {
		w.layer, w.layerNuggets = block.Depth(), w.layerNuggets[:0]
		for _, kriger := range w.krigers {
			w.layerNuggets = append(w.layerNuggets, kriger.Nugget(block))
		}
	}
	return w.layerNuggets[team]
}

// appendGaussPoints adds four that have the block's own mean and covariance.
func appendGaussPoints(points []engine.Target, t *engine.Target) []engine.Target {
	at := t.Support.Centre()
	width, height := t.Support.Size()
	dx, dy := width/math.Sqrt(12), height/math.Sqrt(12)
	xs, ys := []float64{-dx, dx, -dx, dx}, []float64{-dy, -dy, dy, dy}
	if t.Support.IsParcel() {
		xs, ys, _ = block.Rule(t.Support, 1)
	}
	for k := range 4 {
		points = append(points, engine.Target{Support: engine.Point(at[0]+xs[k], at[1]+ys[k]).At(t.Support.Depth()), Covariates: t.Covariates})
	}
	return points
}

// meanOf returns the mean value of a kriged target whose scores vary inside by within.
func (m *member) meanOf(kriged *engine.Prediction, within float64) float64 {
	p := m.part(kriged.Distribution.Mean, kriged.Distribution.Spread, within)
	return max(m.means.curve(max(0, p.within+square(p.deviation))).at(p.mean), 1e-300)
}

func (w *worker) samplesIn(bound orb.Bound) (count int) {
	middle := bound.Center()
	w.found = w.tree.Within(middle[0], middle[1], planar.Distance(middle, bound.Max), w.found)
	for _, near := range w.found {
		if bound.Contains(orb.Point{w.spots.X[near.Index], w.spots.Y[near.Index]}) {
			count++
		}
	}
	return count
}

// nodesOf returns the nodes across a block, each of which is to be cut into so
// many levels. Their shares may not quite add up to 1.
func (w *worker) nodesOf(t *engine.Target, levels int) []engine.Piece {
	inside, least, most := w.samplesIn(t.Support.Polygons().Bound()), float64(leastNodes), float64(mostNodes/levels)
	if levels > 1 {
		least = leastColumns
	}
	wanted := max(least, t.Support.Area()/square(w.blocks.spacing), float64(12*inside))
	if wanted < most {
		// A node misses the slope across its slice, which adds the variance of the
		// logarithms over twice the number of nodes to the mean. That is kept to 1%.
		nodes := block.Nodes(*t, int(wanted))
		logs := w.valuesAt(nodes, math.Sqrt(t.Support.Area()))
		for i, value := range logs {
			logs[i] = math.Log(value)
		}
		needed := stat.PopVariance(logs, nil) / 0.02
		if !(needed > wanted) {
			return nodes
		}
		wanted = min(needed, most)
	}
	if wanted <= most || inside == 0 {
		return block.Nodes(*t, int(min(wanted, most)))
	}
	return w.pick(block.Nodes(*t, int(min(8*wanted, mostFine))), most, math.Sqrt(t.Support.Area()))
}

// valuesAt returns one member's mean values at the nodes of a block with the given side.
func (w *worker) valuesAt(nodes []engine.Piece, side float64) []float64 {
	points, kriged, values := make([]engine.Target, len(nodes)), make([]engine.Prediction, len(nodes)), make([]float64, len(nodes))
	for i, node := range nodes {
		// On a lattice of samples, a point that hit one would take its nugget.
		points[i] = engine.Target{Support: engine.Point(node.Centre[0]+1e-6*side, node.Centre[1]).At(node.Depth), Covariates: node.Covariates}
	}
	w.krigers[w.middle].Predict(points, kriged)
	for i := range kriged {
		values[i] = w.teams[w.middle].members[0].meanOf(&kriged[i], 0)
	}
	return values
}

// pick returns nodes that crowd where the values are high, each weighted by the
// area that it stands for, so that no hot spot falls between them.
func (w *worker) pick(fine []engine.Piece, count, side float64) (nodes []engine.Piece) {
	const evenly = 0.2
	xs, ys, order, masses := make([]float64, len(fine)), make([]float64, len(fine)), make([]int, len(fine)), w.valuesAt(fine, side)
	var total float64
	for i, node := range fine {
		xs[i], ys[i], order[i], masses[i] = node.Centre[0], node.Centre[1], i, node.Share*masses[i]
		total += masses[i]
	}
	neighbour.Bisect(order, xs, ys, 1, func([]int) {})
	var reached float64
	for _, i := range order {
		mass, before := count*((1-evenly)*masses[i]/total+evenly*fine[i].Share), math.Round(reached)
		if reached += mass; math.Round(reached) > before {
			node := fine[i]
			node.Share *= (math.Round(reached) - before) / mass
			nodes = append(nodes, node)
		}
	}
	return slices.Clip(nodes)
}

package kriging

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// squares gives samples that are not plain their local neighbourhoods. The ground
// is cut into squares, finer where the samples are denser, and all targets in one
// share the samples around its middle. The squares follow from the samples alone.
type squares struct {
	origin orb.Point
	side   float64
	// spots finds the places of all samples, and wanted is how many a neighbourhood has.
	spots  *neighbour.Tree
	wanted int
	// variables has the samples of each, of which a neighbourhood takes each's share.
	variables []variable
	share     int
	// stretch turns metres of depth into distance across.
	stretch float64
}

type variable struct {
	tree  *neighbour.Tree
	first int
	// perSpot is its usual number of samples in a borehole.
	perSpot int
}

// newSquares returns nil for a global neighbourhood.
func newSquares(d *datum.Data, v variogram.Model, neighbours int) *squares {
	if neighbours == 0 {
		return nil
	}
	spots := datum.SpotsOf(d.X, d.Y)
	q := &squares{origin: orb.Point{slices.Min(d.X), slices.Min(d.Y)}, spots: neighbour.New(spots.X, spots.Y)}
	q.side = cmp.Or(max(slices.Max(d.X)-q.origin[0], slices.Max(d.Y)-q.origin[1]), 1)
	for from, to := 0, 0; from < d.Len(); from = to {
		for to < d.Len() && d.Items[to].Variable == d.Items[from].Variable {
			to++
		}
		xs, ys := d.X[from:to], d.Y[from:to]
		q.variables = append(q.variables, variable{neighbour.New(xs, ys), from, (to - from) / len(datum.SpotsOf(xs, ys).X)})
	}
	q.share = max(neighbours/len(q.variables), min(neighbours, 16))
	q.wanted = max(4, q.share/min(2, q.variables[0].perSpot))
	for _, t := range v.Terms {
		if t.Vertical > 0 && q.stretch == 0 {
			q.stretch = t.Range / t.Vertical
		}
	}
	return q
}

// byPlace is a worker's scratch space for squares.
type byPlace struct {
	// isLeaf remembers, by their middles, which squares are not cut further.
	isLeaf map[orb.Point]bool
	groups map[squareAt]int
	lists  [][]int
	some   []engine.Target
}

// squareAt is a square at some depth.
type squareAt struct {
	middle orb.Point
	depth  engine.Depth
}

// squareOf returns the middle and the side of a point's square.
func (w *worker) squareOf(at orb.Point) (orb.Point, float64) {
	q, b := w.squares, &w.byPlace
	if len(b.isLeaf) == 0 || len(b.isLeaf) > 1<<16 {
		b.isLeaf = map[orb.Point]bool{}
	}
	for side := q.side; ; side /= 2 {
		middle := orb.Point{q.origin[0] + side*(math.Floor((at[0]-q.origin[0])/side)+0.5), q.origin[1] + side*(math.Floor((at[1]-q.origin[1])/side)+0.5)}
		leaf, known := b.isLeaf[middle]
		if !known {
			w.own.found = q.spots.Nearest(middle[0], middle[1], q.wanted, w.own.found)
			leaf = !(side*side > 0.2*w.own.found[len(w.own.found)-1].Distance2) || side < 1e-9*q.side
			b.isLeaf[middle] = leaf
		}
		if leaf {
			return middle, side
		}
	}
}

// isWide reports whether a block is too large to go by the square of its centre.
func isWide(s engine.Support, side float64) bool {
	width, height := s.Size()
	return s.IsParcel() || max(width, height) > 2*side
}

// chooseGenerally is chooseNeighbours for samples that are not plain.
func (w *worker) chooseGenerally(support engine.Support) {
	s := &w.own
	middle, side := w.squareOf(support.Centre())
	if s.chosen = s.chosen[:0]; isWide(support, side) {
		middle = support.Centre()
		w.chooseAround(support.Polygons(), side)
	}
	w.chooseNear(middle, support.Depth(), nil)
}

// chooseNear adds each variable's share of the samples nearest to a place, but for some.
func (w *worker) chooseNear(at orb.Point, depth engine.Depth, but []int) {
	q, s := w.squares, &w.own
	for _, v := range q.variables {
		s.found = v.tree.Nearest(at[0], at[1], q.share*min(v.perSpot, 16)+len(but), s.found)
		s.outside = s.outside[:0]
		for _, near := range s.found {
			if near.Index += v.first; !slices.Contains(but, near.Index) {
				down := q.stretch * max(0, w.data.Items[near.Index].Depth.Top-depth.Bottom, depth.Top-w.data.Items[near.Index].Depth.Bottom)
				s.outside = append(s.outside, neighbour.Neighbour{Index: near.Index, Distance2: near.Distance2 + down*down})
			}
		}
		if len(s.outside) > q.share {
			neighbour.Select(s.outside, q.share-1)
			s.outside = s.outside[:q.share]
		}
		s.chosen = indicesOf(s.chosen, s.outside)
	}
	slices.Sort(s.chosen)
	s.chosen = slices.Compact(s.chosen)
}

// bySquare visits the targets that share a system, with their places in the batch.
func (w *worker) bySquare(targets []engine.Target, visit func(s *system, members []int, some []engine.Target)) {
	b := &w.byPlace
	b.groups, b.lists = map[squareAt]int{}, b.lists[:0]
	var middle orb.Point
	var side float64
	for i := range targets {
		support := &targets[i].Support
		// Well inside the last square, no search is needed.
		if at := support.Centre(); !(max(math.Abs(at[0]-middle[0]), math.Abs(at[1]-middle[1])) < 0.4999*side) {
			middle, side = w.squareOf(at)
		}
		key := squareAt{middle, support.Depth()}
		k, known := b.groups[key]
		if isWide(*support, side) {
			b.lists = append(b.lists, []int{i})
		} else if known {
			b.lists[k] = append(b.lists[k], i)
		} else {
			b.groups[key], b.lists = len(b.lists), append(b.lists, []int{i})
		}
	}
	for _, members := range b.lists {
		b.some = b.some[:0]
		for _, i := range members {
			b.some = append(b.some, targets[i])
		}
		visit(w.systemFor(b.some[0].Support), members, b.some)
	}
}

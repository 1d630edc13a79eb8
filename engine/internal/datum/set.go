package datum

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// Set is some items, ready to give their covariances with anything. It belongs
// to its evaluator's goroutine.
type Set struct {
	e     *Evaluator
	items []Item
	nodes nodes
	// first numbers each item's first node, and mixes lists the composites.
	first, mixes []int
	sums, row    []float64
}

// NewSet returns an empty set.
func (e *Evaluator) NewSet() *Set { return &Set{e: e} }

// Take makes the set that of some of the data.
func (s *Set) Take(members []int) {
	s.items = s.items[:0]
	for _, i := range members {
		s.items = append(s.items, s.e.data.Items[i])
	}
	s.prepare()
}

// TakeNodes makes the set that of the first variable at nodes.
func (s *Set) TakeNodes(nodes []engine.Piece) {
	s.items = s.items[:0]
	for _, node := range nodes {
		s.items = append(s.items, Item{X: node.Centre[0], Y: node.Centre[1], Depth: node.Depth})
	}
	s.prepare()
}

func (s *Set) prepare() {
	s.first, s.mixes = s.first[:0], s.mixes[:0]
	s.nodes.reset(len(s.e.loadings))
	for i := range s.items {
		if s.first = append(s.first, len(s.nodes.x)); s.items[i].Mix != nil {
			s.mixes = append(s.mixes, i)
		}
		s.e.add(&s.nodes, &s.items[i], afar)
	}
	s.first = append(s.first, len(s.nodes.x))
}

// Row sets dst to the covariances, without any nugget, between the first items
// and the first variable's mean on a support.
func (s *Set) Row(dst []float64, support engine.Support) { s.rowOf(dst, support, 0) }

func (s *Set) rowOf(dst []float64, support engine.Support, variable int) {
	e := s.e
	if len(dst) == 0 {
		return
	}
	if e.blocks.Set(support); len(s.mixes) == 0 {
		e.overNodes(dst, &s.nodes, support.Depth(), variable)
		return
	}
	s.sums = reuse.Resize(s.sums, s.first[len(dst)])
	e.overNodes(s.sums, &s.nodes, support.Depth(), variable)
	for i := range dst {
		dst[i] = 0
		for _, part := range s.sums[s.first[i]:s.first[i+1]] {
			dst[i] += part
		}
	}
	centre, radius := support.Centre(), math.Hypot(support.Size())/2
	for _, i := range s.mixes {
		it := &s.items[i]
		dx, dy, reach := it.X-centre[0], it.Y-centre[1], radius+3*it.Mix.radius
		if i >= len(dst) || dx*dx+dy*dy > reach*reach {
			continue
		}
		level := inside
		if math.Sqrt(dx*dx+dy*dy) > radius+1.3*it.Mix.radius {
			level = nearby
		} else if 2*radius > it.Mix.radius && (e.accuracy == block.Rough || it.Mix.radius < 0.7*e.shortest) {
			level = beside // the support's own mean has smoothed the covariance
		}
		n := e.detailOf(it, level)
		s.sums = reuse.Resize(s.sums, len(n.x))
		e.overNodes(s.sums, n, support.Depth(), variable)
		dst[i] = floats.Sum(s.sums)
	}
}

func (e *Evaluator) detailOf(it *Item, level int) *nodes {
	n := e.details[detail{it.Mix, level}]
	if n == nil {
		if len(e.details) >= 256 {
			clear(e.details)
		}
		n = new(nodes)
		n.reset(len(e.loadings))
		e.add(n, it, level)
		e.details[detail{it.Mix, level}] = n
	}
	return n
}

// AddNuggets adds to a point's row the nuggets that it shares with samples within
// a tolerance of it, over the same interval. extra comes on top of the first variable's.
func (s *Set) AddNuggets(dst []float64, point engine.Support, tolerance, extra float64) {
	at := point.Centre()
	for i := range dst {
		if it := &s.items[i]; math.Abs(it.X-at[0]) <= tolerance && math.Abs(it.Y-at[1]) <= tolerance && it.Mix == nil && it.Depth == point.Depth() {
			if dst[i] += s.e.nuggets[0][it.Variable]; it.Variable == 0 {
				dst[i] += extra
			}
		}
	}
}

// Matrix sets the lower triangle of the items' covariance. A composite has the
// variance within its area, over its aliquots, for an error.
func (s *Set) Matrix(dst []float64) {
	n, e := len(s.items), s.e
	for i := range s.items {
		it, row := &s.items[i], dst[i*n:i*n+i+1]
		if it.Mix != nil {
			continue
		}
		s.rowOf(row, it.Support(), it.Variable)
		for j := range row {
			if other := &s.items[j]; other.X == it.X && other.Y == it.Y && other.Depth == it.Depth && other.Mix == nil {
				row[j] += e.nuggets[it.Variable][other.Variable]
			}
		}
	}
	// An area's own integral is exact, where its nodes are not.
	for k, i := range s.mixes {
		it := &s.items[i]
		if s.row = reuse.Resize(s.row, n); n-i == len(s.mixes)-k {
			s.row = s.row[:i] // the rest are composites, with rows of their own
		}
		s.rowOf(s.row, it.Support(), 0)
		for j, c := range s.row {
			dst[max(i, j)*n+min(i, j)] = c
		}
		dst[i*n+i] = e.Variance(it.Support()) + e.AliquotError(*it)
	}
}

// AliquotError returns the variance of a composite about its area's mean.
func (e *Evaluator) AliquotError(it Item) float64 {
	return e.Within(it.Support()) / float64(it.Mix.Aliquots)
}

// Within returns the variance of samples about a block's mean, each over the block's whole interval.
func (e *Evaluator) Within(block engine.Support) float64 {
	return max(0, e.nuggets[0][0]+e.Column(block.Depth())-e.Variance(block))
}

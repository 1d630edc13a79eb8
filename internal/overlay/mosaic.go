package overlay

import (
	"cmp"
	"slices"
	"sync"

	"github.com/paulmach/orb"
)

// Outside is the class of ground in no polygon.
const Outside = 0

// Mosaic gives every place one class. Where polygons overlap, the smallest counts.
// It is safe for concurrent use, and indexes only the ground that it is asked about.
type Mosaic struct{ root *node }

// shape is what a box holds of one feature.
type shape struct {
	feature, class int
	polygons       orb.MultiPolygon
}

// node is a box that is either halved or cut into trapezoids.
type node struct {
	box   orb.Bound
	depth int
	// shapes run from the smallest feature to the largest, until the node is opened.
	shapes []shape

	opened     sync.Once
	divide     halfPlane
	halves     [2]*node
	trapezoids []trapezoid
}

// NewMosaic takes valid polygons, of which any may be nil, and for each a class other than [Outside].
func NewMosaic(features []orb.MultiPolygon, classes []int) *Mosaic {
	root, areas := new(node), make([]float64, len(features))
	for i, polygons := range features {
		if areas[i] = Area(polygons); !(areas[i] > 0) {
			continue
		}
		if root.shapes == nil {
			root.box = polygons.Bound()
		}
		root.box, root.shapes = root.box.Union(polygons.Bound()), append(root.shapes, shape{i, classes[i], polygons})
	}
	slices.SortStableFunc(root.shapes, func(a, b shape) int { return cmp.Compare(areas[a.feature], areas[b.feature]) })
	return &Mosaic{root}
}

// Union returns the mosaic in which all the polygons have class 1.
func Union(features ...orb.MultiPolygon) *Mosaic {
	return NewMosaic(features, slices.Repeat([]int{1}, len(features)))
}

// A box is halved until it has few edges. The depth ends that where many meet at a point.
const fewEdges, deepest = 16, 28

// open reports whether the node has halves.
func (n *node) open() bool {
	n.opened.Do(func() {
		if n.depth < deepest && n.isCrowded() {
			n.halve()
		} else {
			n.trapezoids = sweep(n.box, n.shapes)
		}
		n.shapes = nil
	})
	return n.halves[0] != nil
}

func (n *node) isCrowded() bool {
	seen := map[[2]orb.Point]bool{}
	for e := range edgesOf(n.shapes) {
		onRim := false
		for axis, v := range e.low {
			onRim = onRim || v == e.high[axis] && (v == n.box.Min[axis] || v == n.box.Max[axis])
		}
		if !onRim && e.low != e.high {
			if seen[[2]orb.Point{e.low, e.high}] = true; len(seen) > fewEdges {
				return true
			}
		}
	}
	return false
}

func (n *node) halve() {
	axis := 0
	if n.box.Top()-n.box.Bottom() > n.box.Right()-n.box.Left() {
		axis = 1
	}
	middle := n.box.Center()[axis]
	n.divide = below(axis, middle)
	for k, side := range []halfPlane{n.divide, n.divide.opposite()} {
		n.halves[k] = &node{box: n.box, depth: n.depth + 1}
		for _, s := range n.shapes {
			if s.polygons = side.clip(s.polygons); s.polygons != nil {
				n.halves[k].shapes = append(n.halves[k].shapes, s)
			}
		}
	}
	n.halves[0].box.Max[axis], n.halves[1].box.Min[axis] = middle, middle
}

// visit yields the trapezoids that touch a bound, and reports whether it got to their end.
func (n *node) visit(b orb.Bound, yield func(*trapezoid) bool) bool {
	if !n.box.Intersects(b) {
		return true
	}
	if n.open() {
		return n.halves[0].visit(b, yield) && n.halves[1].visit(b, yield)
	}
	for i := range n.trapezoids {
		if t := &n.trapezoids[i]; t.touches(b) && !yield(t) {
			return false
		}
	}
	return true
}

// At returns the class of a point. One on an outline is inside it.
func (m *Mosaic) At(p orb.Point) int {
	class := Outside
	m.root.visit(p.Bound(), func(t *trapezoid) bool {
		class = t.class
		return class == Outside
	})
	return class
}

// Uniform returns the class of a bound, if it has only one.
func (m *Mosaic) Uniform(b orb.Bound) (class int, ok bool) {
	found := !m.root.box.Contains(b.Min) || !m.root.box.Contains(b.Max)
	ok = m.root.visit(b, func(t *trapezoid) bool {
		if !found {
			class, found = t.class, true
		}
		return t.class == class
	})
	return class, ok
}

// Part is the ground of one class in a block. Its polygons are good for areas and centroids, but not valid.
type Part struct {
	Class    int
	Polygons orb.MultiPolygon
}

// Cut returns the parts of a block, in the order of their classes.
func (m *Mosaic) Cut(block orb.MultiPolygon) (parts []Part) {
	add := func(class int, polygons orb.MultiPolygon) {
		if polygons == nil {
			return
		}
		i, found := slices.BinarySearchFunc(parts, class, func(p Part, class int) int { return p.Class - class })
		if !found {
			parts = slices.Insert(parts, i, Part{Class: class})
		}
		parts[i].Polygons = append(parts[i].Polygons, polygons...)
	}
	if class, ok := m.Uniform(block.Bound()); ok {
		return []Part{{class, block}}
	}
	for axis := range 2 {
		for _, inside := range []halfPlane{below(axis, m.root.box.Max[axis]), below(axis, m.root.box.Min[axis]).opposite()} {
			add(Outside, inside.opposite().clip(block))
			block = inside.clip(block)
		}
	}
	m.root.cut(block, add)
	return parts
}

func (n *node) cut(block orb.MultiPolygon, add func(int, orb.MultiPolygon)) {
	if block == nil {
		return
	}
	if n.open() {
		n.halves[0].cut(n.divide.clip(block), add)
		n.halves[1].cut(n.divide.opposite().clip(block), add)
		return
	}
	bound := block.Bound()
	for i := range n.trapezoids {
		if t := &n.trapezoids[i]; t.touches(bound) {
			add(t.class, t.clip(block))
		}
	}
}

// Covered returns the area of a block that lies in any polygon.
func (m *Mosaic) Covered(block orb.MultiPolygon) (area float64) {
	for _, part := range m.Cut(block) {
		if part.Class != Outside {
			area += Area(part.Polygons)
		}
	}
	return area
}

// Overlap is ground where the feature Over hides the feature Under, which is of another class.
type Overlap struct {
	Over, Under int
	Area        float64
}

// Overlaps returns those inside a bound, the largest first.
func (m *Mosaic) Overlaps(b orb.Bound) (overlaps []Overlap) {
	areas, window := map[[2]int]float64{}, orb.MultiPolygon{b.ToPolygon()}
	m.root.visit(b, func(t *trapezoid) bool {
		if t.under != noFeature {
			areas[[2]int{t.over, t.under}] += Area(t.clip(window))
		}
		return true
	})
	for pair, area := range areas {
		overlaps = append(overlaps, Overlap{pair[0], pair[1], area})
	}
	slices.SortFunc(overlaps, func(a, b Overlap) int { return cmp.Or(cmp.Compare(b.Area, a.Area), a.Over-b.Over, a.Under-b.Under) })
	return overlaps
}

// Package delaunay triangulates points in the plane, and gives the linear and
// natural-neighbour weights of a place among them. Its predicates are exact, so
// lattices and collinear points need no jitter.
package delaunay

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// infinity is the third corner of the ghost triangle beyond each hull edge.
const infinity = -1

// triangle has left-turning corners. across[k] lies opposite corner[k].
type triangle struct{ corner, across [3]int32 }

func (t *triangle) ghost() bool { return t.corner[0]|t.corner[1]|t.corner[2] < 0 }

// edge returns the ends of the side opposite corner k.
func (t *triangle) edge(k int) (from, to int32) { return t.corner[(k+1)%3], t.corner[(k+2)%3] }

// Mesh is a Delaunay triangulation, the same for any order of the points. It
// is immutable and safe for concurrent use.
type Mesh struct {
	points    []point
	triangles []triangle
	// at holds a triangle of each point plus one, so infinity has at[0].
	at []int32
}

// New triangulates points with finite coordinates. Of points at one place, one
// is used. Points that all lie on one line give an empty mesh.
func New(xs, ys []float64) *Mesh {
	m := &Mesh{points: make([]point, len(xs)), at: slices.Repeat([]int32{-1}, len(xs)+1)}
	for i := range xs {
		m.points[i] = point{xs[i], ys[i]}
	}
	order := insertionOrder(m.points)
	if !m.start(order) {
		return m
	}
	c := m.NewCursor()
	for _, i := range order {
		m.insert(c, i)
	}
	return m
}

// start makes the first triangle and its ghosts, if there is one.
func (m *Mesh) start(order []int32) bool {
	p := m.points
	second := slices.IndexFunc(order, func(i int32) bool { return p[i] != p[order[0]] })
	if second < 0 {
		return false
	}
	a, b := order[0], order[second]
	third := slices.IndexFunc(order, func(i int32) bool { return orient(p[a], p[b], p[i]) != 0 })
	if third < 0 {
		return false
	}
	c := order[third]
	if orient(p[a], p[b], p[c]) < 0 {
		a, b = b, a
	}
	m.triangles = append(make([]triangle, 0, 2*len(p)),
		triangle{[3]int32{a, b, c}, [3]int32{1, 2, 3}},
		triangle{[3]int32{c, b, infinity}, [3]int32{3, 2, 0}},
		triangle{[3]int32{a, c, infinity}, [3]int32{1, 3, 0}},
		triangle{[3]int32{b, a, infinity}, [3]int32{2, 1, 0}})
	m.at[0], m.at[a+1], m.at[b+1], m.at[c+1] = 1, 0, 0, 0
	return true
}

// insert replaces the triangles whose circles hold point i by a fan around it
// (Bowyer and Watson). The fan has two triangles more.
func (m *Mesh) insert(c *Cursor, i int32) {
	p := m.points[i]
	found := c.locate(p)
	if m.cornerAt(found, p) != infinity {
		return
	}
	c.dig(found, p)
	n := int32(len(m.triangles))
	m.triangles, c.cavity = append(m.triangles, triangle{}, triangle{}), append(c.cavity, n, n+1)
	for k, e := range c.rim {
		t, outer := c.cavity[k], &m.triangles[e.outer]
		m.triangles[t] = triangle{[3]int32{e.from, e.to, i}, [3]int32{c.cavity[(k+1)%len(c.rim)], c.cavity[(k+len(c.rim)-1)%len(c.rim)], e.outer}}
		outer.across[(slices.Index(outer.corner[:], e.from)+1)%3] = t
		m.at[e.from+1] = t
		if e.from != infinity && e.to != infinity {
			c.last, m.at[i+1] = t, t
		}
	}
}

// cornerAt returns the corner of triangle t that is at p, or infinity.
func (m *Mesh) cornerAt(t int32, p point) int32 {
	for _, v := range m.triangles[t].corner {
		if v != infinity && m.points[v] == p {
			return v
		}
	}
	return infinity
}

// conflicts reports whether t's circle holds p. A ghost's circle is the open
// half-plane beyond its hull edge, and that edge itself.
func (m *Mesh) conflicts(t *triangle, p point) bool {
	if !t.ghost() {
		return inCircle(m.points[t.corner[0]], m.points[t.corner[1]], m.points[t.corner[2]], p)
	}
	from, to := t.edge(slices.Index(t.corner[:], infinity))
	a, b := m.points[from], m.points[to]
	side := orient(a, b, p)
	return side > 0 || side == 0 && a.before(p) == p.before(b)
}

// Empty reports whether there is no triangle.
func (m *Mesh) Empty() bool { return len(m.triangles) == 0 }

// Triangles yields the corners of each triangle, turning left.
func (m *Mesh) Triangles() iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for _, t := range m.triangles {
			if !t.ghost() && !yield([3]int{int(t.corner[0]), int(t.corner[1]), int(t.corner[2])}) {
				return
			}
		}
	}
}

// Neighbours overwrites buf with the points that share an edge with point i,
// anticlockwise. Their bisectors with i bound its Voronoi cell.
func (m *Mesh) Neighbours(i int, buf []int) []int {
	buf = buf[:0]
	for first, t := m.at[i+1], m.at[i+1]; t >= 0; {
		k := (slices.Index(m.triangles[t].corner[:], int32(i)) + 1) % 3
		if v := m.triangles[t].corner[k]; v != infinity {
			buf = append(buf, int(v))
		}
		if t = m.triangles[t].across[k]; t == first {
			break
		}
	}
	return buf
}

// insertionOrder deals the points into rounds that grow eightfold, each along
// a Hilbert curve: chance keeps the cavities small, and the curve the walks short.
func insertionOrder(points []point) []int32 {
	low, high := point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	scale := (1<<curveBits - 1) / max(high.x-low.x, high.y-low.y, 1e-100)
	type entry struct {
		key   uint64
		index int32
	}
	entries, dice := make([]entry, len(points)), rand.NewPCG(1, 1)
	for i, p := range points {
		round := uint64(21 - bits.TrailingZeros64(dice.Uint64())/3)
		entries[i] = entry{round<<(2*curveBits) | hilbert(uint64((p.x-low.x)*scale), uint64((p.y-low.y)*scale)), int32(i)}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
	order := make([]int32, len(points))
	for i, e := range entries {
		order[i] = e.index
	}
	return order
}

const curveBits = 24

// hilbert returns a square's position along the curve.
func hilbert(x, y uint64) (position uint64) {
	for bit := curveBits - 1; bit >= 0; bit-- {
		right, up := x>>bit&1, y>>bit&1
		position = position<<2 | (3*right ^ up)
		flip, swap := -(right &^ up), (x^y)&(up-1)
		x, y = x^swap^flip, y^swap^flip
	}
	return position
}

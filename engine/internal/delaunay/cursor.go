package delaunay

import (
	"math"
	"slices"
)

// Cursor is one goroutine's place in a mesh. Queries that follow each other
// closely are the fastest.
type Cursor struct {
	mesh *Mesh
	// last is a triangle that is no ghost.
	last int32
	// cavity holds the triangles whose circles hold a place, and rim their
	// outline, anticlockwise.
	cavity  []int32
	rim     []rimEdge
	weights []Weight
}

type rimEdge struct{ from, to, outer int32 }

// Weight is a point's share in an interpolated value.
type Weight struct {
	Index int
	Share float64
}

// NewCursor returns a cursor for one goroutine.
func (m *Mesh) NewCursor() *Cursor {
	c := &Cursor{mesh: m}
	c.Rewind()
	return c
}

// Rewind forgets earlier queries, which can sway the last bit of a weight.
func (c *Cursor) Rewind() {
	c.last = int32(slices.IndexFunc(c.mesh.triangles, func(t triangle) bool { return !t.ghost() }))
}

// locate walks to a triangle that holds p, or to a ghost if p is outside the hull.
func (c *Cursor) locate(p point) int32 {
	m, previous := c.mesh, int32(-1)
walk:
	for {
		t := &m.triangles[c.last]
		for k, next := range t.across {
			from, to := t.edge(k)
			if next == previous || orient(m.points[from], m.points[to], p) >= 0 {
				continue
			}
			if m.triangles[next].ghost() {
				return next
			}
			previous, c.last = c.last, next
			continue walk
		}
		return c.last
	}
}

// dig finds the cavity of p, from a triangle in it.
func (c *Cursor) dig(first int32, p point) {
	c.cavity, c.rim = append(c.cavity[:0], first), c.rim[:0]
	for k := range 3 {
		c.cross(first, k, p)
	}
}

// cross extends the cavity over the side of t opposite corner k. No point is
// inside a cavity, so its triangles form a tree and none is met twice.
func (c *Cursor) cross(t int32, k int, p point) {
	from, to := c.mesh.triangles[t].edge(k)
	next := c.mesh.triangles[t].across[k]
	beyond := &c.mesh.triangles[next]
	if !c.mesh.conflicts(beyond, p) {
		c.rim = append(c.rim, rimEdge{from, to, next})
		return
	}
	c.cavity = append(c.cavity, next)
	j := slices.Index(beyond.corner[:], to)
	c.cross(next, j, p)
	c.cross(next, (j+1)%3, p)
}

// Linear returns the barycentric weights of a finite place in its triangle, and
// none outside the hull. They are valid until the next query.
func (c *Cursor) Linear(x, y float64) []Weight {
	m, p := c.mesh, point{x, y}
	if m.Empty() {
		return nil
	}
	t := &m.triangles[c.locate(p)]
	if t.ghost() {
		return nil
	}
	c.weights = c.weights[:0]
	for k, v := range t.corner {
		from, to := t.edge(k)
		c.weights = append(c.weights, Weight{int(v), orient(m.points[from], m.points[to], p)})
	}
	return c.normalised()
}

func (c *Cursor) normalised() []Weight {
	var sum float64
	for _, w := range c.weights {
		sum += w.Share
	}
	for k := range c.weights {
		c.weights[k].Share /= sum
	}
	return c.weights
}

// Natural returns Sibson's weights: the shares of a place's own Voronoi cell
// that it would take from each point's. Otherwise it is like Linear.
func (c *Cursor) Natural(x, y float64) []Weight {
	m, p := c.mesh, point{x, y}
	if m.Empty() {
		return nil
	}
	if t := c.locate(p); !m.triangles[t].ghost() && m.cornerAt(t, p) == infinity {
		c.dig(t, p)
		if !slices.ContainsFunc(c.rim, func(e rimEdge) bool { return e.from == infinity }) && c.steal(p) {
			return c.weights
		}
	}
	// At a point and on the hull, Sibson's weights tend to the linear ones.
	return c.Linear(x, y)
}

// steal sets the weights from the cavity of p, which is the origin here. The
// area taken from a point is bounded by bisectors. The shoelace sum along each
// is split at the midpoint that defines it, so that every triangle, old or new,
// adds terms of its own. It reports false if rounding has spoilt the weights,
// as it does within a hair of the hull, where the cell is all but unbounded.
func (c *Cursor) steal(p point) bool {
	m := c.mesh
	local := func(v int32) point { return point{m.points[v].x - p.x, m.points[v].y - p.y} }
	c.weights = c.weights[:0]
	for _, e := range c.rim {
		c.weights = append(c.weights, Weight{Index: int(e.from)})
	}
	for k, e := range c.rim {
		a, b := local(e.from), local(e.to)
		centre := circumcentre(point{}, a, b)
		c.weights[k].Share += cross(centre, b)
		c.weights[(k+1)%len(c.rim)].Share -= cross(centre, a)
	}
	for _, t := range c.cavity {
		corner := m.triangles[t].corner
		at := [3]point{local(corner[0]), local(corner[1]), local(corner[2])}
		centre := circumcentre(at[0], at[1], at[2])
		for k, v := range corner {
			j := slices.IndexFunc(c.rim, func(e rimEdge) bool { return e.from == v })
			c.weights[j].Share += cross(centre, at[(k+2)%3]) - cross(centre, at[(k+1)%3])
		}
	}
	var miss point
	var reach float64
	for _, w := range c.normalised() {
		if w.Share < -1e-12 {
			return false
		}
		a := local(int32(w.Index))
		miss = point{miss.x + w.Share*a.x, miss.y + w.Share*a.y}
		reach += w.Share * (math.Abs(a.x) + math.Abs(a.y))
	}
	return math.Abs(miss.x)+math.Abs(miss.y) <= 1e-9*reach
}

func cross(a, b point) float64 { return a.x*b.y - a.y*b.x }

func circumcentre(a, b, c point) point {
	u, v := point{b.x - a.x, b.y - a.y}, point{c.x - a.x, c.y - a.y}
	u2, v2, scale := u.x*u.x+u.y*u.y, v.x*v.x+v.y*v.y, 0.5/cross(u, v)
	return point{a.x + (v.y*u2-u.y*v2)*scale, a.y + (u.x*v2-v.x*u2)*scale}
}

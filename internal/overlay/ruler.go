package overlay

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Ruler measures distances to points, lines and polygons. It is safe for concurrent use.
type Ruler struct {
	tree   branch
	ground *Mosaic
}

// segment is a point if its ends are the same.
type segment [2]orb.Point

// branch has either halves or segments.
type branch struct {
	box      orb.Bound
	halves   []branch
	segments []segment
}

// NewRuler takes finite geometries, whose polygons are valid. Any may be nil.
func NewRuler(geometries []orb.Geometry) *Ruler {
	var g gathering
	for _, geometry := range geometries {
		g.add(geometry)
	}
	return &Ruler{grow(g.segments), Union(g.areas...)}
}

type gathering struct {
	segments []segment
	areas    []orb.MultiPolygon
}

func (g *gathering) add(geometry orb.Geometry) {
	switch v := geometry.(type) {
	case orb.Point:
		g.segments = append(g.segments, segment{v, v})
	case orb.LineString:
		for i, p := range v {
			if i > 0 || len(v) == 1 {
				g.segments = append(g.segments, segment{v[max(0, i-1)], p})
			}
		}
	case orb.MultiPoint:
		addEach(g, v)
	case orb.MultiLineString:
		addEach(g, v)
	case orb.Collection:
		addEach(g, v)
	case orb.MultiPolygon:
		g.areas = append(g.areas, v)
		for e := range edgesOf([]shape{{polygons: v}}) {
			g.segments = append(g.segments, segment{e.low, e.high})
		}
	}
}

func addEach[G orb.Geometry](g *gathering, parts []G) {
	for _, part := range parts {
		g.add(part)
	}
}

func grow(segments []segment) branch {
	const leaf = 8
	var b branch
	for i, s := range segments {
		if i == 0 {
			b.box = s[0].Bound()
		}
		b.box = b.box.Extend(s[0]).Extend(s[1])
	}
	if len(segments) <= leaf {
		b.segments = segments
		return b
	}
	axis := 0
	if b.box.Top()-b.box.Bottom() > b.box.Right()-b.box.Left() {
		axis = 1
	}
	slices.SortFunc(segments, func(s, t segment) int { return cmp.Compare(s[0][axis]+s[1][axis], t[0][axis]+t[1][axis]) })
	b.halves = []branch{grow(segments[:len(segments)/2]), grow(segments[len(segments)/2:])}
	return b
}

// Signed returns the distance to the nearest point, line or outline, negated inside a polygon.
func (r *Ruler) Signed(p orb.Point) float64 {
	distance := math.Sqrt(r.tree.nearest(p, math.Inf(1)))
	if r.ground.At(p) != Outside {
		return -distance
	}
	return distance
}

// nearest returns the least squared distance, or best if none is less.
func (b *branch) nearest(p orb.Point, best float64) float64 {
	for _, s := range b.segments {
		best = min(best, planar.DistanceFromSegmentSquared(s[0], s[1], p))
	}
	if b.halves == nil {
		return best
	}
	near, far := &b.halves[0], &b.halves[1]
	toNear, toFar := near.gap(p), far.gap(p)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear < best {
		best = near.nearest(p, best)
	}
	if toFar < best {
		best = far.nearest(p, best)
	}
	return best
}

// gap returns the squared distance to the box.
func (b *branch) gap(p orb.Point) float64 {
	dx, dy := max(0, b.box.Min[0]-p[0], p[0]-b.box.Max[0]), max(0, b.box.Min[1]-p[1], p[1]-b.box.Max[1])
	return dx*dx + dy*dy
}

// Package overlay indexes a layer of shapes, to cut blocks exactly along its
// polygons and to measure distances to it.
package overlay

import (
	"math"

	"github.com/paulmach/orb"
)

// halfPlane is the ground to the left of the line from a to b.
type halfPlane struct{ a, b orb.Point }

// below returns the ground where a coordinate is at most the given value.
func below(axis int, value float64) halfPlane {
	if axis == 0 {
		return halfPlane{orb.Point{value, 0}, orb.Point{value, 1}}
	}
	return halfPlane{orb.Point{1, value}, orb.Point{0, value}}
}

func (h halfPlane) opposite() halfPlane { return halfPlane{h.b, h.a} }

// side is positive inside, and 0 on the line.
func (h halfPlane) side(p orb.Point) float64 {
	return (h.b[0]-h.a[0])*(p[1]-h.a[1]) - (h.b[1]-h.a[1])*(p[0]-h.a[0])
}

// crossing gives the same bits in both directions, so that neighbours keep their common edge.
func (h halfPlane) crossing(p, q orb.Point) orb.Point {
	if h.side(p) > 0 {
		p, q = q, p
	}
	t := h.side(p) / (h.side(p) - h.side(q))
	at := orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])}
	for axis := range at {
		if h.a[axis] == h.b[axis] {
			at[axis] = h.a[axis]
		}
	}
	return at
}

// clipRing is Sutherland and Hodgman's method. The ring that it returns is open,
// and may double back along the line, which changes neither area nor centroid.
func (h halfPlane) clipRing(ring orb.Ring) orb.Ring {
	var inside, outside bool
	for _, p := range ring {
		s := h.side(p)
		inside, outside = inside || s > 0, outside || s < 0
	}
	if !inside {
		return nil
	} else if !outside {
		return ring
	}
	clipped := make(orb.Ring, 0, min(len(ring)+2, 16))
	last := ring[len(ring)-1]
	for _, p := range ring {
		if h.side(last)*h.side(p) < 0 {
			clipped = append(clipped, h.crossing(last, p))
		}
		if last = p; h.side(p) >= 0 {
			clipped = append(clipped, p)
		}
	}
	return clipped
}

// clip leaves its argument as it is, but may share rings with it.
func (h halfPlane) clip(polygons orb.MultiPolygon) (clipped orb.MultiPolygon) {
	for _, polygon := range polygons {
		var rings orb.Polygon
		for k, ring := range polygon {
			if ring = h.clipRing(ring); ring != nil {
				rings = append(rings, ring)
			} else if k == 0 {
				break
			}
		}
		if rings != nil {
			clipped = append(clipped, rings)
		}
	}
	return clipped
}

// Area returns that of polygons whose rings may be open, and run either way.
func Area(polygons orb.MultiPolygon) (area float64) {
	for _, polygon := range polygons {
		for k, ring := range polygon {
			var twice float64
			for i := 2; i < len(ring); i++ {
				twice += halfPlane{ring[0], ring[i-1]}.side(ring[i])
			}
			if k == 0 {
				area += math.Abs(twice) / 2
			} else {
				area -= math.Abs(twice) / 2
			}
		}
	}
	return area
}

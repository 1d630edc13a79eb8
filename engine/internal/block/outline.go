package block

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

// outline is a block in its own frame: the origin at its centroid, the first
// axis along its length. Outer rings run anticlockwise and holes clockwise,
// so that integrals over the rings simply add up. Rings are not closed.
type outline struct {
	rings    []orb.Ring
	sin, cos float64
	bound    orb.Bound
	area     float64
}

func newOutline(s engine.Support) *outline {
	o := &outline{cos: 1, area: s.Area()}
	if s.IsParcel() {
		o.rings = centredRings(s)
		o.sin, o.cos = math.Sincos(lengthwise(o.rings))
	} else {
		w, h := s.Size()
		o.rings = []orb.Ring{{{-w / 2, -h / 2}, {w / 2, -h / 2}, {w / 2, h / 2}, {-w / 2, h / 2}}}
	}
	for _, ring := range o.rings {
		for i, p := range ring {
			ring[i] = orb.Point{o.cos*p[0] + o.sin*p[1], o.cos*p[1] - o.sin*p[0]}
		}
		o.bound = o.bound.Union(ring.Bound())
	}
	return o
}

// offset returns a point of the outline's frame as an offset from the centroid.
func (o *outline) offset(p orb.Point) orb.Point {
	return orb.Point{o.cos*p[0] - o.sin*p[1], o.sin*p[0] + o.cos*p[1]}
}

func centredRings(s engine.Support) []orb.Ring {
	var rings []orb.Ring
	centre := s.Centre()
	for _, polygon := range s.Polygons() {
		for i, source := range polygon {
			ring := make(orb.Ring, 0, len(source))
			for k, p := range source {
				if p != source[(k+1)%len(source)] {
					ring = append(ring, orb.Point{p[0] - centre[0], p[1] - centre[1]})
				}
			}
			if len(ring) < 3 {
				continue
			}
			if hole := i > 0; hole != (momentsOf([]orb.Ring{ring}, ring[0]).area < 0) {
				ring.Reverse()
			}
			rings = append(rings, ring)
		}
	}
	return rings
}

// lengthwise returns the direction of an elongated block's principal axis. A
// compact block has no stable one, and gets that of its longest edge.
func lengthwise(rings []orb.Ring) float64 {
	m := momentsOf(rings, orb.Point{})
	if math.Hypot(m.xx-m.yy, 2*m.xy) > 0.43*(m.xx+m.yy) {
		return math.Atan2(2*m.xy, m.xx-m.yy) / 2
	}
	var longest, direction float64
	for _, ring := range rings {
		for i, p := range ring {
			q := ring[(i+1)%len(ring)]
			if length := math.Hypot(q[0]-p[0], q[1]-p[1]); length > longest*1.0001 {
				longest, direction = length, math.Atan2(q[1]-p[1], q[0]-p[0])
			}
		}
	}
	return direction
}

// moments are a region's area, its centroid, and the covariance of a point
// drawn uniformly from it.
type moments struct {
	area       float64
	centre     orb.Point
	xx, xy, yy float64
}

// momentsOf sums triangles from origin, which should lie near the rings.
func momentsOf(rings []orb.Ring, origin orb.Point) moments {
	var area, x, y, xx, xy, yy float64
	for _, ring := range rings {
		for i, p := range ring {
			q := ring[(i+1)%len(ring)]
			px, py, qx, qy := p[0]-origin[0], p[1]-origin[1], q[0]-origin[0], q[1]-origin[1]
			cross := px*qy - qx*py
			area += cross / 2
			x += cross * (px + qx) / 6
			y += cross * (py + qy) / 6
			xx += cross * (px*px + px*qx + qx*qx) / 12
			yy += cross * (py*py + py*qy + qy*qy) / 12
			xy += cross * (2*px*py + px*qy + qx*py + 2*qx*qy) / 24
		}
	}
	x, y = x/area, y/area
	return moments{area, orb.Point{origin[0] + x, origin[1] + y}, xx/area - x*x, xy/area - x*y, yy/area - y*y}
}

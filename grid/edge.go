package grid

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
)

// edge is a side of a polygon, in cells from the grid's corner, with y0 < y1.
type edge struct {
	x0, y0, x1, y1 float64
	// winding is 1 if the polygon lies to the right, and -1 if to the left.
	winding float64
}

func (e edge) xAt(y float64) float64 { return e.x0 + (e.x1-e.x0)*((y-e.y0)/(e.y1-e.y0)) }

// edges yields the sides of polygons that are not level. It skips a ring with
// a coordinate that is not finite.
func (g Grid) edges(polygons orb.MultiPolygon) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		for _, polygon := range polygons {
			for i, ring := range polygon {
				area := signedArea(ring)
				if math.IsNaN(area) || math.IsInf(area, 0) || len(ring) < 3 {
					continue
				}
				winding := 1.0
				if hole := i > 0; hole != (area < 0) {
					winding = -1
				}
				x0, y0 := g.position(ring[len(ring)-1])
				for _, p := range ring {
					x1, y1 := g.position(p)
					e := edge{x0, y0, x1, y1, winding}
					if y0 > y1 {
						e = edge{x1, y1, x0, y0, -winding}
					}
					if y0 != y1 && !yield(e) {
						return
					}
					x0, y0 = x1, y1
				}
			}
		}
	}
}

// signedArea is positive for a ring that runs anticlockwise.
func signedArea(ring orb.Ring) float64 {
	var twice float64
	for i := 2; i < len(ring); i++ {
		o, p, q := ring[0], ring[i-1], ring[i]
		twice += (p[0]-o[0])*(q[1]-o[1]) - (q[0]-o[0])*(p[1]-o[1])
	}
	return twice / 2
}

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }

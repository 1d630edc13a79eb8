package geo

import (
	"slices"

	"github.com/paulmach/orb"
)

// Inside returns a point of a geometry to put its name at. For polygons it is the
// middle of their widest stretch halfway up one of them, since a centroid may lie outside.
func Inside(g orb.Geometry) orb.Point {
	best, widest := g.Bound().Center(), 0.0
	polygons, _ := g.(orb.MultiPolygon)
	for _, polygon := range polygons {
		y := polygon.Bound().Center()[1]
		var crossings []float64
		for _, ring := range polygon {
			for i, a := range ring {
				if b := ring[(i+1)%len(ring)]; (a[1] > y) != (b[1] > y) {
					crossings = append(crossings, a[0]+(b[0]-a[0])*(y-a[1])/(b[1]-a[1]))
				}
			}
		}
		slices.Sort(crossings)
		for i := 0; i+1 < len(crossings); i += 2 {
			if width := crossings[i+1] - crossings[i]; width > widest {
				best, widest = orb.Point{crossings[i] + width/2, y}, width
			}
		}
	}
	return best
}

// Package geo measures places and moves them between coordinate systems.
package geo

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// TurnedTo returns b on the same turn of the globe as target, whose longitudes
// may run from 0 to 360. Both are in crs.
func TurnedTo(target, b orb.Bound, crs gisio.CRS) orb.Bound {
	if crs.IsGeographic() {
		turn := 360 * math.Round((target.Center()[0]-b.Center()[0])/360)
		b.Min[0], b.Max[0] = b.Min[0]+turn, b.Max[0]+turn
	}
	return b
}

// Gap is the distance between two bounds, or NaN if either is undefined.
func Gap(a, b orb.Bound) float64 {
	return math.Hypot(max(0, a.Min[0]-b.Max[0], b.Min[0]-a.Max[0]), max(0, a.Min[1]-b.Max[1], b.Min[1]-a.Max[1]))
}

// Diagonal returns the length of one.
func Diagonal(b orb.Bound) float64 { return math.Hypot(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) }

// Format writes a bound for a message.
func Format(b orb.Bound) string {
	short := func(v float64) string {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64)
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return fmt.Sprintf("x %s to %s, y %s to %s", short(b.Min[0]), short(b.Max[0]), short(b.Min[1]), short(b.Max[1]))
}

// Project returns the bound, in another CRS, of a lattice of points over b.
// It is NaN if none of them can be converted.
func Project(b orb.Bound, from, to gisio.CRS) (orb.Bound, error) {
	if from.Equal(to) {
		return b, nil
	}
	transformer, err := gisio.NewTransformer(from, to)
	if err != nil {
		return b, err
	}
	defer transformer.Close()
	const steps = 16
	var x, y []float64
	for i := range (steps + 1) * (steps + 1) {
		x = append(x, b.Min[0]+(b.Max[0]-b.Min[0])*float64(i%(steps+1))/steps)
		y = append(y, b.Min[1]+(b.Max[1]-b.Min[1])*float64(i/(steps+1))/steps)
	}
	transformer.Transform(x, y)
	return BoundOf(x, y), nil
}

// BoundOf returns the bound of the finite points, which is NaN if there are none.
func BoundOf(x, y []float64) orb.Bound {
	var points orb.MultiPoint
	for i := range x {
		if p := (orb.Point{x[i], y[i]}); isFinite(p) {
			points = append(points, p)
		}
	}
	if points == nil {
		return orb.Point{math.NaN(), math.NaN()}.Bound()
	}
	return points.Bound()
}

func isFinite(g orb.Geometry) bool {
	finite := func(p orb.Point) bool { return p[0]*0+p[1]*0 == 0 }
	polygons, ok := g.(orb.MultiPolygon)
	if !ok {
		return finite(g.Bound().Min)
	}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			if slices.ContainsFunc(ring, func(p orb.Point) bool { return !finite(p) }) {
				return false
			}
		}
	}
	return true
}

// Convert returns geometries in another CRS, with nil for any that has no place there.
func Convert(geometries []orb.Geometry, from, to gisio.CRS) ([]orb.Geometry, error) {
	transformer, err := gisio.NewTransformer(from, to)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	geometries = slices.Clone(transformer.Geometries(geometries))
	for i, g := range geometries {
		if g != nil && !isFinite(g) {
			geometries[i] = nil
		}
	}
	return geometries, nil
}

// Coordinates returns those of points and the centroids of polygons, and NaN for anything else.
func Coordinates(geometries []orb.Geometry) (x, y []float64) {
	x, y = make([]float64, len(geometries)), make([]float64, len(geometries))
	for i, g := range geometries {
		x[i], y[i] = math.NaN(), math.NaN()
		if p, ok := g.(orb.Point); ok {
			x[i], y[i] = p[0], p[1]
		} else if polygons, ok := g.(orb.MultiPolygon); ok {
			centre := engine.Parcel(polygons).Centre()
			x[i], y[i] = centre[0], centre[1]
		}
	}
	return x, y
}

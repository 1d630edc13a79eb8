package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
)

// Index holds the samples in order of x.
type Index []indexedSample

type indexedSample struct {
	place  orb.Point
	sample int
}

// NewIndex indexes the samples at x, y.
func NewIndex(x, y []float64) Index {
	index := make(Index, len(x))
	for i := range index {
		index[i] = indexedSample{orb.Point{x[i], y[i]}, i}
	}
	slices.SortFunc(index, func(p, q indexedSample) int { return cmp.Compare(p.place[0], q.place[0]) })
	return index
}

// Inside returns the samples inside polygons, or within reach of a point.
func (index Index) Inside(g orb.Geometry, reach float64) (samples []int) {
	if g == nil {
		return nil
	}
	bound := g.Bound().Pad(reach)
	polygons, isParcel := g.(orb.MultiPolygon)
	first, _ := slices.BinarySearchFunc(index, bound.Min[0], func(s indexedSample, x float64) int { return cmp.Compare(s.place[0], x) })
	for _, s := range index[first:] {
		if s.place[0] > bound.Max[0] {
			break
		}
		if bound.Contains(s.place) && (!isParcel || planar.MultiPolygonContains(polygons, s.place)) {
			samples = append(samples, s.sample)
		}
	}
	return samples
}

// SpatialOrder returns the rows along a Z-order curve, so that a batch of them
// lies close together whatever the order of the file.
func SpatialOrder(geometries []orb.Geometry) []int {
	x, y := make([]float64, len(geometries)), make([]float64, len(geometries))
	for i, g := range geometries {
		if x[i], y[i] = math.NaN(), math.NaN(); g != nil {
			centre := g.Bound().Center()
			x[i], y[i] = centre[0], centre[1]
		}
	}
	const bits = 16
	bound := BoundOf(x, y)
	step := Diagonal(bound) / (1<<bits - 1)
	rows, keys := make([]int, len(geometries)), make([]uint32, len(geometries))
	for i, g := range geometries {
		if rows[i] = i; g == nil || step == 0 {
			continue
		}
		col, row := uint32((x[i]-bound.Min[0])/step), uint32((y[i]-bound.Min[1])/step)
		for bit := range bits {
			keys[i] |= (col>>bit&1)<<(2*bit) | (row>>bit&1)<<(2*bit+1)
		}
	}
	slices.SortFunc(rows, func(i, j int) int { return cmp.Or(cmp.Compare(keys[i], keys[j]), i-j) })
	return rows
}

// SameSpot returns the distance within which samples count as at one spot: 5 mm,
// but no more than a small part of the survey, whose unit may be unknown.
func SameSpot(x, y []float64, crs gisio.CRS) float64 {
	size := Diagonal(BoundOf(x, y))
	if _, metres := crs.Unit(); metres > 0 {
		return min(0.005/metres, 1e-3*size)
	}
	return min(0.005, 2e-5*size)
}

// Spots groups the points that are within reach of a group's first point.
// Groups and their members keep the points' order.
func Spots(x, y []float64, reach float64) [][]int {
	// Buckets are much wider than the reach, so that most points look in one.
	side := 64 * reach
	if side == 0 {
		side = 1
	}
	bucket := func(x, y float64) [2]float64 { return [2]float64{math.Floor(x / side), math.Floor(y / side)} }
	var groups [][]int
	buckets := make(map[[2]float64][]int, len(x))
	for i := range x {
		found := len(groups)
		pad := 2 * reach // with room for rounding
		corners := [][2]float64{
			bucket(x[i]-pad, y[i]-pad), bucket(x[i]+pad, y[i]-pad), bucket(x[i]-pad, y[i]+pad), bucket(x[i]+pad, y[i]+pad),
		}
		for _, key := range slices.Compact(corners) {
			for _, g := range buckets[key] {
				if first := groups[g][0]; g < found && math.Hypot(x[i]-x[first], y[i]-y[first]) <= reach {
					found = g
				}
			}
		}
		if found == len(groups) {
			groups = append(groups, nil)
			key := bucket(x[i], y[i])
			buckets[key] = append(buckets[key], found)
		}
		groups[found] = append(groups[found], i)
	}
	return groups
}

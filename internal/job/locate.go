package job

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// sampleIndex holds the samples in order of x.
type sampleIndex []indexedSample

type indexedSample struct {
	place  orb.Point
	sample int
}

func newSampleIndex(x, y []float64) sampleIndex {
	index := make(sampleIndex, len(x))
	for i := range index {
		index[i] = indexedSample{orb.Point{x[i], y[i]}, i}
	}
	slices.SortFunc(index, func(p, q indexedSample) int { return cmp.Compare(p.place[0], q.place[0]) })
	return index
}

// inside returns the samples inside polygons, or within reach of a point.
func (index sampleIndex) inside(g orb.Geometry, reach float64) (samples []int) {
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

func (index sampleIndex) count(g orb.Geometry, reach float64) int64 {
	return int64(len(index.inside(g, reach)))
}

// spatialOrder returns the rows along a Z-order curve, so that a batch of them
// lies close together whatever the order of the file.
func spatialOrder(geometries []orb.Geometry) []int {
	x, y := make([]float64, len(geometries)), make([]float64, len(geometries))
	for i, g := range geometries {
		if x[i], y[i] = math.NaN(), math.NaN(); g != nil {
			centre := g.Bound().Center()
			x[i], y[i] = centre[0], centre[1]
		}
	}
	const bits = 16
	bound := boundOf(x, y)
	step := diagonal(bound) / (1<<bits - 1)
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

package simulate

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// sliver is the share of an area that an overlap may have from digitising alone.
const sliver = 1e-4

// warnOfOverlap warns if the totals count some ground more than once.
func warnOfOverlap(ctx context.Context, parcels *target.Features, units geo.Units, log *note.Log) error {
	twice, rows, err := overlapOf(ctx, parcels.Geometries)
	if err != nil {
		if ctx.Err() == nil {
			log.Warnf("%v could not be checked for parcels that overlap, which the totals would count twice: %v; check that in a GIS", parcels.Source, err)
		}
		return ctx.Err()
	}
	if twice > 0 {
		squareMetres, _ := units.SquareMetres()
		unit, size := areaUnit(twice * squareMetres)
		log.Warnf("parcels of %v overlap, so the totals count %s%s twice: %s. Remove the repeats, or cut the parcels to each other",
			parcels.Source, threeFigures(twice*squareMetres/size), unit, note.FirstFew(list.Map(rows, parcels.Layer.Label)))
	}
	return nil
}

// overlapOf returns the sum of the areas less that of their union, and the rows
// that overlap another, the largest overlaps first. It overlooks slivers.
func overlapOf(ctx context.Context, geometries []orb.Geometry) (twice float64, rows []int, err error) {
	near := make([]bool, len(geometries))
	for a, b := range nearPairs(geometries) {
		near[a], near[b] = true, true
	}
	rows = slices.DeleteFunc(list.Indices(len(near)), func(row int) bool { return !near[row] })
	if len(rows) == 0 {
		return 0, nil, nil
	}
	// One union clears a layer without overlaps, far sooner than its pairs would.
	if twice, err = countedTwice(ctx, list.Pick(geometries, rows)...); twice == 0 || err != nil {
		return 0, nil, err
	}
	shared := make([]float64, len(geometries))
	for a, b := range nearPairs(geometries) {
		if shared[a] > 0 && shared[b] > 0 {
			continue
		}
		area, err := countedTwice(ctx, geometries[a], geometries[b])
		if err != nil {
			return 0, nil, err
		}
		shared[a], shared[b] = max(shared[a], area), max(shared[b], area)
	}
	if rows = slices.DeleteFunc(rows, func(row int) bool { return shared[row] == 0 }); len(rows) == 0 {
		return 0, nil, nil
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(shared[b], shared[a]) })
	return twice, rows, nil
}

// nearPairs yields the rows whose bounds have an area in common.
func nearPairs(geometries []orb.Geometry) iter.Seq2[int, int] {
	rows := slices.DeleteFunc(list.Indices(len(geometries)), func(row int) bool { return geometries[row] == nil })
	bounds := make([]orb.Bound, len(geometries))
	for _, row := range rows {
		bounds[row] = geometries[row].Bound()
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(bounds[a].Left(), bounds[b].Left()) })
	return func(yield func(a, b int) bool) {
		for k, a := range rows {
			for _, b := range rows[k+1:] {
				if bounds[b].Left() >= bounds[a].Right() {
					break
				}
				if bounds[b].Bottom() < bounds[a].Top() && bounds[a].Bottom() < bounds[b].Top() && !yield(a, b) {
					return
				}
			}
		}
	}
}

// countedTwice returns 0 for no more than a sliver of the smallest parcel.
func countedTwice(ctx context.Context, parcels ...orb.Geometry) (float64, error) {
	var all orb.MultiPolygon
	for _, g := range parcels {
		polygons, _ := g.(orb.MultiPolygon)
		all = append(all, polygons...)
	}
	union, err := gisio.ClipRings(ctx, []orb.Ring{all.Bound().Pad(1).ToRing()}, all)
	if err != nil {
		return 0, err
	}
	areas := list.Map(parcels, planar.Area)
	if twice := floats.Sum(areas) - planar.Area(union[0]); twice > sliver*slices.Min(areas) {
		return twice, nil
	}
	return 0, nil
}

package survey

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Join makes one layer of the batches, of which newest has yet to prove itself.
// Numbers are parsed file by file, since each has its own decimal mark. A cell
// that cannot be read is blamed on its file.
func Join(settings Settings, requests []Request, batches []*Batch, newest *Batch) (*gisio.Layer, error) {
	joined := &gisio.Layer{CRS: commonCRS(batches)}
	if err := locate(joined, batches, newest); err != nil {
		return nil, err
	}
	columns := columnsOf(settings, requests)
	if err := checkFields(newest, columns); err != nil {
		return nil, err
	}
	for _, c := range slices.Concat(columns, otherColumns(batches, columns)) {
		var cells []string
		for _, b := range batches {
			more, warnings, err := b.cells(c)
			if err != nil {
				return nil, note.Blame(b.Path, err)
			}
			cells, joined.Warnings = append(cells, more...), append(joined.Warnings, warnings...)
		}
		joined.Fields = append(joined.Fields, gisio.TextField(c.name, cells))
	}
	var origins []string
	for _, b := range batches {
		joined.Warnings = append(joined.Warnings, b.Warnings...)
		for i := range b.Len() {
			origins = append(origins, b.Name+", "+b.Label(i))
		}
	}
	joined.Fields = append(joined.Fields, gisio.TextField("dropped_as", origins))
	return joined, nil
}

// CheckBeside returns an error if b lies far from anchor.
func CheckBeside(anchor, b *Batch) error {
	pair := []*Batch{anchor, b}
	return locate(&gisio.Layer{CRS: commonCRS(pair)}, pair, b)
}

// commonCRS is the first CRS in which distances can be measured, or else the first of any kind.
func commonCRS(batches []*Batch) (crs gisio.CRS) {
	for _, b := range batches {
		if crs.IsZero() || !crs.FitForDistances() && !b.CRS.IsZero() && b.CRS.FitForDistances() {
			crs = b.CRS
		}
	}
	return crs
}

// locate gathers the points. It refuses a drop that lies far from the rest, as
// one with swapped axes or the wrong CRS does, since it would spoil every later map.
func locate(joined *gisio.Layer, batches []*Batch, newest *Batch) error {
	var earlier, added gisio.Layer
	for _, b := range batches {
		if b.CRS.IsZero() && !joined.CRS.IsZero() {
			joined.Warnings = append(joined.Warnings, fmt.Sprintf("%s has no CRS and is taken to have that of the other drops, %v", b.Name, joined.CRS))
		}
		transformer, err := gisio.NewTransformer(b.CRS, joined.CRS)
		if err != nil {
			return engine.InputErrorf("%s: %w", b.Path, err)
		}
		points := slices.Clone(transformer.Geometries(b.Geometries))
		transformer.Close()
		for i, g := range points {
			if p, ok := g.(orb.Point); ok && math.IsNaN(p[0]*0+p[1]*0) {
				return engine.InputErrorf("%s, %s: its place cannot be converted to %v: check its coordinates and the CRS", b.Path, b.Label(i), joined.CRS)
			}
		}
		if joined.Geometries = append(joined.Geometries, points...); b == newest {
			added.Geometries = points
		} else {
			earlier.Geometries = append(earlier.Geometries, points...)
		}
	}
	site, ok := earlier.Bound()
	if !ok {
		return nil
	}
	reach := 10_000.0 // metres or feet
	if joined.CRS.IsGeographic() {
		reach = 0.1
	}
	near := site.Pad(max(reach, 10*planar.Distance(site.Min, site.Max)))
	for i, g := range added.Geometries {
		if p, ok := g.(orb.Point); ok && !near.Contains(p) {
			return engine.InputErrorf("%s, %s: it lies at %.7g, far from the earlier samples around %.7g: check that it belongs to this site, its CRS, and that x and y are not swapped",
				newest.Path, newest.Label(i), p, site.Center())
		}
	}
	return nil
}

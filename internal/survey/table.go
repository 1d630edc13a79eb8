package survey

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// readResults reads a file of samples, with the places of the locations if there are any.
func (s Settings) readResults(path string, options gisio.ReadOptions) (*gisio.Layer, error) {
	if s.Locations == "" {
		return s.readPlaces(path, options)
	}
	results, err := gisio.ReadTable(path, gisio.ReadOptions{Layer: options.Layer, Where: options.Where})
	if err != nil {
		return nil, err
	}
	return s.place(results, options)
}

// place gives results the places of the locations.
func (s Settings) place(results *gisio.Layer, options gisio.ReadOptions) (*gisio.Layer, error) {
	locations, err := s.readPlaces(s.Locations, gisio.ReadOptions{X: options.X, Y: options.Y, CRS: options.CRS})
	if err != nil {
		return nil, note.Blame(s.Locations, err)
	}
	var carried []string
	for _, c := range s.Covariates {
		if c.IsField() {
			carried = append(carried, c.Name)
		}
	}
	if s.Aliquots != "" {
		carried = append(carried, s.Aliquots)
	}
	return lab.Locate(results, locations, s.Columns, carried)
}

// openTable finds the roles of a layer's columns.
func (s Settings) openTable(layer *gisio.Layer) (*lab.Table, error) {
	columns := maps.Clone(s.Columns)
	if _, err := layer.Field(columns[lab.Location]); err != nil && s.Locations != "" {
		delete(columns, lab.Location) // it is the locations' own
	}
	return lab.Open(layer, columns)
}

// readTable reads the samples, and keeps the rows that are samples.
func (s *Site) readTable(log *note.Log) (err error) {
	if s.Samples, err = readLayer("SAMPLES", s.settings.Samples, s.settings.readResults, s.settings.Read, log); err != nil {
		return err
	}
	if s.settings.Planar {
		s.Samples.CRS = gisio.CRS{}
	}
	layer, warnings := withoutOrigin(s.Samples.Layer)
	if s.Table, err = s.settings.openTable(layer); err != nil {
		return err
	}
	log.Add(append(warnings, s.Table.Warnings...), s.Table.Notes)
	var located bool
	if s.Samples.Layer = s.Table.Layer; !s.settings.KeepFar {
		if row, distance := farRow(s.Samples.Layer.Geometries); row >= 0 {
			return s.Samples.errorf("%s, %s: it lies at %.9g, %.0f times as far from the other samples as those are across: correct its coordinates, or add --keep-far if it is right",
				s.Samples.Path, s.Samples.Layer.Label(row), s.Samples.Layer.Geometries[row].Bound().Center(), distance)
		}
	}
	if s.Samples.Bound, located = s.Samples.Layer.Bound(); !located {
		return s.Samples.errorf("%s has no sample with a location: check its coordinates", s.Samples.Path)
	}
	return nil
}

// farTimes is how many diagonals of the other samples' bound make one far from them.
const farTimes = 25

// withoutOrigin takes 0, 0 for no location, as receivers and databases write it,
// unless the other samples lie near there.
func withoutOrigin(layer *gisio.Layer) (_ *gisio.Layer, warnings []string) {
	var rows []string
	rest := *layer
	rest.Geometries = slices.Clone(layer.Geometries)
	for row, g := range layer.Geometries {
		if p, ok := g.(orb.Point); ok && p == (orb.Point{}) {
			rest.Geometries[row], rows = nil, append(rows, layer.Label(row))
		}
	}
	if bound, located := rest.Bound(); rows == nil || !located || geo.Diagonal(bound) == 0 || geo.Gap(bound, orb.Bound{}) <= 2*geo.Diagonal(bound) {
		return layer, nil
	}
	return &rest, []string{fmt.Sprintf("%s: 0, 0 was taken to mean no location, in %s", filepath.Base(layer.Path), note.FirstFew(rows))}
}

// farRow returns a row of the one place that lies far from eight or more others,
// and by how many of their diagonals. The row is negative if there is none.
func farRow(geometries []orb.Geometry) (row int, times float64) {
	x, y := geo.Coordinates(geometries)
	whole := geo.BoundOf(x, y)
	for _, onEdge := range []func(i int) bool{
		func(i int) bool { return x[i] == whole.Left() }, func(i int) bool { return x[i] == whole.Right() },
		func(i int) bool { return y[i] == whole.Bottom() }, func(i int) bool { return y[i] == whole.Top() },
	} {
		if row = slices.IndexFunc(list.Indices(len(x)), onEdge); row < 0 {
			break
		}
		var others orb.MultiPoint
		spot, places := orb.Point{x[row], y[row]}, map[orb.Point]bool{}
		for i, g := range geometries {
			if p := (orb.Point{x[i], y[i]}); g != nil && p != spot {
				if others = append(others, p); len(places) < 8 {
					places[p] = true
				}
			}
		}
		if times = geo.Gap(others.Bound(), spot.Bound()) / geo.Diagonal(others.Bound()); len(places) == 8 && times > farTimes {
			return row, times
		}
	}
	return -1, 0
}

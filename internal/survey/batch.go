package survey

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Batch is one of several files of a site's samples.
type Batch struct {
	// Layer has the rows that are samples. Its Files are the batch's own, without the locations.
	*gisio.Layer
	// Name is what messages call it.
	Name string

	table    *lab.Table
	resolved map[string]string
}

// ReadBatch gives the settings' CRS only to a file that has none, and lets a table
// have the usual names for its columns, since batches may differ in both.
func ReadBatch(settings Settings, path, name string) (*Batch, error) {
	layer, err := settings.readPlaced(path, name)
	if err != nil {
		return nil, err
	}
	if given := settings.Read.CRS; layer.CRS.IsZero() || settings.Planar {
		layer.CRS = given
	} else if !given.IsZero() && !given.Equal(layer.CRS) {
		layer.Warnings = append(layer.Warnings, fmt.Sprintf("%s was read in its own CRS, %v, and not in the job's: check that the CRS in the file is right", name, layer.CRS))
	}
	layer, warnings := withoutOrigin(layer)
	columns := maps.Clone(settings.Columns)
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		if column := columns[role]; column != "" && !has(layer, column) {
			if delete(columns, role); role != lab.Location {
				warnings = append(warnings, fmt.Sprintf("%s has no column %q, so its column of the role %s is sought by the usual headings", name, column, role))
			}
		}
	}
	table, err := lab.Open(layer, columns)
	if err != nil {
		return nil, err
	}
	table.Layer.Warnings = slices.Concat(layer.Warnings, warnings, table.Warnings)
	if settings.InDepth {
		if table, err = settings.withDepthsInMetres(table, columns); err != nil {
			return nil, err
		}
	}
	return &Batch{Layer: table.Layer, Name: name, table: table, resolved: map[string]string{}}, nil
}

// readPlaced falls back on a file's own coordinates where the locations place none
// of its rows, as for the drops from before the job had any.
func (s Settings) readPlaced(path, name string) (*gisio.Layer, error) {
	own := func(options gisio.ReadOptions) (*gisio.Layer, error) { return s.readPlaces(path, options) }
	if s.Locations == "" {
		return s.readLeniently(own)
	}
	results, err := gisio.ReadTable(path, gisio.ReadOptions{Layer: s.Read.Layer, Where: s.Read.Where})
	if err == nil {
		var layer *gisio.Layer
		if layer, err = s.readLeniently(func(options gisio.ReadOptions) (*gisio.Layer, error) { return s.place(results, options) }); err == nil {
			layer.Files = results.Files
			return layer, nil
		}
	}
	if fault, blamed := errors.AsType[*note.FileError](err); blamed && fault.Path == s.Locations {
		return nil, err
	}
	layer, again := s.readLeniently(own)
	if again != nil {
		return nil, err
	}
	layer.Warnings = append(layer.Warnings, name+" was placed by its own coordinates, since the locations place none of its rows: check those, or add its places to the locations")
	return layer, nil
}

// readLeniently tries a file's own CRS before the settings', and the usual coordinate columns last.
func (s Settings) readLeniently(read func(gisio.ReadOptions) (*gisio.Layer, error)) (*gisio.Layer, error) {
	own := s.Read
	own.CRS = gisio.CRS{}
	usual := own
	usual.X, usual.Y = "", ""
	layer, err := read(own)
	if err == nil {
		return layer, nil
	}
	for _, options := range []gisio.ReadOptions{s.Read, usual} {
		if layer, again := read(options); again == nil {
			return layer, nil
		}
	}
	return nil, err
}

// resolve returns the batch's own name for an analyte, or "".
func (b *Batch) resolve(name string) string {
	own, seen := b.resolved[name]
	if !seen {
		own, _ = b.table.Resolve(name) // a fault is told when the analyte is read
		b.resolved[name] = own
	}
	return own
}

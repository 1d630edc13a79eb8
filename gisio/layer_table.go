package gisio

import (
	"os"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/table"
)

// rowShape is sought where the rows need no geometry.
var rowShape = shape{"rows", -1}

// ReadTable reads a file in any format of [ReadPoints] as rows with no place:
// every geometry is nil. Of the options, Layer and Where apply. A table's header
// is its widest row of words. Of several sheets or layers, one must be named.
func ReadTable(path string, options ReadOptions) (*Layer, error) {
	r := layerReader{Layer: &Layer{Path: path}, shape: rowShape, options: ReadOptions{Layer: options.Layer, Where: options.Where}}
	return r.run(r.load, r.filter, r.dropGeometries)
}

func (l *Layer) dropGeometries() error {
	clear(l.Geometries)
	l.CRS = CRS{}
	return nil
}

func (r *layerReader) tableOptions() table.Options {
	return table.Options{IsHeader: r.namesGeometry, MaxRows: MaxRows, MaxColumns: MaxFields, MaxCells: MaxValues, MaxVertices: MaxVertices}
}

func (r *layerReader) loadText(path string) error {
	if err := r.checkTextSize(path); err != nil {
		return err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return unreadable(err)
	}
	if r.options.Layer != "" {
		r.notef("a text file has no layers, so --layer %q was ignored", r.options.Layer)
	}
	return r.adoptTable(table.ReadText(data, r.tableOptions()))
}

func (r *layerReader) loadWorkbook(path string) error {
	archive, err := openArchive(path)
	if err != nil {
		return err
	}
	_ = archive.Close() // opened only to check its limits
	return r.adoptTable(table.ReadWorkbook(path, func(sheets []table.Sheet) (int, error) {
		choices := make([]choice, len(sheets))
		for i, sheet := range sheets {
			choices[i] = choice{sheet.Name, sheet.HasHeader}
		}
		return r.choose(choices)
	}, r.tableOptions()))
}

func (r *layerReader) adoptTable(t *table.Table, err error) error {
	if err != nil {
		return err
	}
	r.isTable, r.rowNoun, r.rowNumbers = true, t.Noun, t.Lines
	r.Geometries = make([]orb.Geometry, len(t.Lines))
	r.Warnings, r.Notes = append(r.Warnings, t.Warnings...), append(r.Notes, t.Notes...)
	for j, name := range t.Names {
		field := TextField(name, t.Columns[j])
		field.Unit, field.style, field.untyped = t.Units[j], t.Styles[j], true
		r.Fields = append(r.Fields, field)
	}
	if r.shape.hasPoints() && !r.isAGS && (r.options.X != "" || !slices.ContainsFunc(t.Names, isWKTName)) {
		r.skipUnplacedText()
	}
	return nil
}

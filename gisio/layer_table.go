package gisio

import (
	"os"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/table"
)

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
		r.warnf("a text file has no layers, so --layer %q was ignored", r.options.Layer)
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
	r.Warnings = append(r.Warnings, t.Warnings...)
	for j, name := range t.Names {
		field := TextField(name, t.Columns[j])
		field.style, field.untyped = t.Styles[j], true
		r.Fields = append(r.Fields, field)
	}
	return nil
}

package present

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/report"
)

const parcelNoun = "parcel"

// naming calls features by the first field that tells all apart, or else by their place in the file.
type naming struct {
	layer *gisio.Layer
	// field is nil if none does.
	field *gisio.Field
}

func namingOf(layer *gisio.Layer) naming {
	const longest = 60
	identifies := func(field gisio.Field) bool {
		seen := map[string]bool{"": true}
		for row := range layer.Len() {
			text := field.Text(row)
			if seen[text] || len(text) > longest {
				return false
			}
			seen[text] = true
		}
		return true
	}
	if i := slices.IndexFunc(layer.Fields, identifies); i >= 0 {
		return naming{layer, &layer.Fields[i]}
	}
	return naming{layer, nil}
}

func (n naming) of(row int) string {
	if n.field == nil {
		return n.layer.Label(row)
	}
	return n.field.Text(row)
}

func (n naming) heading() string {
	if n.field == nil {
		return "In the file"
	}
	return n.field.Name
}

// addPlaces lets the maps and tables name parcels or points, whose geometries are in the working CRS.
func (s *Story) addPlaces(noun string, layer *gisio.Layer, geometries []orb.Geometry) {
	if _, known := s.names[noun]; known {
		return
	}
	s.names[noun] = namingOf(layer)
	p := report.Places{Noun: noun, Geometries: geometries, Name: s.names[noun].of}
	if noun == parcelNoun {
		p.Columns = append(p.Columns, report.NumberColumn("Area", list.Map(geometries, planar.Area), s.areaWriter()))
	}
	p.Columns = append(p.Columns, report.Column{Header: "In the file", Rows: len(geometries), Text: layer.Label, Aside: true})
	s.places = append(s.places, p)
}

// addFacts adds to what the main map tells of places.
func (s *Story) addFacts(noun string, columns ...report.Column) {
	s.sheet.Facts = append(s.sheet.Facts, report.Facts{Of: noun, Columns: columns})
}

// placeTable has a row for each of rows, which leads to the map, with a cell for each column.
func (s *Story) placeTable(noun, caption, rest string, rows []int, columns ...report.Column) []report.Block {
	if len(rows) == 0 {
		return nil
	}
	table := tableOfPlaces(noun, s.names[noun].heading(), s.names[noun].of, rows, columns)
	table.Caption, table.Rest = caption, rest
	return []report.Block{table}
}

func tableOfPlaces(noun, heading string, name func(row int) string, rows []int, columns []report.Column) report.Table {
	table := report.Table{
		Header: append([]string{heading}, list.Map(columns, func(c report.Column) string { return c.Header })...),
		Total:  len(rows), Of: noun, Places: rows[:min(len(rows), report.MaxRows)],
	}
	for _, row := range table.Places {
		table.Rows = append(table.Rows, append([]string{name(row)}, list.Map(columns, func(c report.Column) string { return c.Text(row) })...))
	}
	return table
}

// rowsWhere lists, in an order, the rows that pass a test.
func rowsWhere(order []int, passes func(row int) bool) []int {
	return slices.DeleteFunc(slices.Clone(order), func(row int) bool { return !passes(row) })
}

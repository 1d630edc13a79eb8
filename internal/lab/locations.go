package lab

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Locate gives results the places of a table of locations. It carries over the
// fields that are named, where the results lack them. named is as for [Open],
// but its location, if any, names the column that both have.
func Locate(results, locations *gisio.Layer, named map[Role]string, carried []string) (*gisio.Layer, error) {
	ours, theirs, err := sharedColumn(results, locations, named[Location])
	if err != nil {
		return nil, err
	}
	names, ids := locationNames(locations, theirs), locationNames(results, ours)
	rowOf := map[string]int{}
	for row, name := range names {
		switch first, seen := rowOf[name]; {
		case name == "" || locations.Geometries[row] == nil:
		case !seen:
			rowOf[name] = row
		case !orb.Equal(locations.Geometries[first], locations.Geometries[row]):
			return nil, note.Blame(locations.Path, engine.InputErrorf("%s: %s %q lies at two places, in %s and %s: correct one, or give it another name",
				locations.Path, theirs.Name, theirs.Text(row), locations.Label(first), locations.Label(row)))
		}
	}
	joined, placeless := *results, map[string]int{}
	joined.CRS, joined.Geometries, joined.Fields = locations.CRS, make([]orb.Geometry, results.Len()), slices.Clone(results.Fields)
	joined.Files, joined.Warnings = slices.Concat(results.Files, locations.Files), slices.Concat(results.Warnings, locations.Warnings)
	joined.Notes = slices.Concat(results.Notes, locations.Notes)
	for i, id := range ids {
		if row, found := rowOf[id]; found {
			joined.Geometries[i] = locations.Geometries[row]
		}
	}
	// Blanks and controls need no place. Open reports any column that cannot be found.
	table, roles := &Table{Layer: results}, maps.Clone(named)
	delete(roles, Location)
	_ = table.findColumns(roles)
	for _, i := range table.sampleRows() {
		if joined.Geometries[i] == nil {
			placeless[strconv.Quote(ours.Text(i))]++
		}
	}
	if _, located := joined.Bound(); !located {
		return nil, note.Blame(results.Path, engine.InputErrorf("%s: no value of %q is among those of %q in %s: name the column that both have with --column location=NAME",
			results.Path, ours.Name, theirs.Name, filepath.Base(locations.Path)))
	}
	if len(placeless) > 0 {
		joined.Warnings = append(joined.Warnings, fmt.Sprintf("%s has no place for these values of %s: %s; add them, or correct their spelling", filepath.Base(locations.Path), ours.Name, counted(placeless)))
	}
	for _, name := range carried {
		texts, err := locations.Texts(name)
		if _, lacking := results.Field(name); err != nil || lacking == nil {
			continue
		}
		if numbers, err := locations.Numbers(name); err == nil {
			texts = Spell(numbers)
		}
		joined.Fields = append(joined.Fields, gisio.TextField(name, list.Map(ids, func(id string) string {
			if row, found := rowOf[id]; found {
				return texts[row]
			}
			return ""
		})))
	}
	return &joined, nil
}

func locationNames(layer *gisio.Layer, f gisio.Field) []string {
	return list.Map(list.Indices(layer.Len()), func(row int) string { return strings.ToLower(strings.TrimSpace(f.Text(row))) })
}

// sharedColumn returns the pair of columns of locations that places most results.
func sharedColumn(results, locations *gisio.Layer, column string) (ours, theirs gisio.Field, err error) {
	candidates := func(layer *gisio.Layer) []gisio.Field {
		if f, err := layer.Field(column); column != "" && err == nil {
			return []gisio.Field{f}
		}
		t := &Table{Layer: layer}
		_ = t.findColumns(nil) // it fails only on a column that was named
		return t.columns[Location]
	}
	most, own := -1, candidates(results)
	for _, b := range candidates(locations) {
		known := map[string]bool{}
		for _, name := range locationNames(locations, b) {
			known[name] = name != ""
		}
		for _, a := range own {
			// Columns of different names may both just count their rows.
			if column == "" && key(a.Name) != key(b.Name) && key(a.Name) == "id" {
				continue
			}
			if placed := len(slices.DeleteFunc(locationNames(results, a), func(id string) bool { return !known[id] })); placed > most {
				most, ours, theirs = placed, a, b
			}
		}
	}
	if most < 0 {
		err = note.Blame(results.Path, engine.InputErrorf("%s and %s have no known column of locations in common: name it with --column location=NAME", results.Path, filepath.Base(locations.Path)))
	}
	return ours, theirs, err
}

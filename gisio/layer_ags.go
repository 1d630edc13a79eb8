package gisio

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/table"
)

var (
	agsResultGroups = []string{"ERES", "ELRG"}
	agsSampleKey    = []string{"LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID"}
	// agsGrids are the values of LOCA_GREF that name one CRS.
	agsGrids = map[string]string{"OSGB": "EPSG:27700", "OSGB36": "EPSG:27700", "BNG": "EPSG:27700", "OSI": "EPSG:29903", "ITM": "EPSG:2157"}
)

// loadAGS reads an AGS4 file as a row for each result, with the headings of its
// sample and its location.
func (r *layerReader) loadAGS(path string, size int64) error {
	if r.shape == polygonShape {
		return errors.New("an AGS file holds no polygons: give a GeoPackage or shapefile")
	}
	if size > MaxTextBytes {
		return fmt.Errorf("its %d bytes are over the limit of %d: export only the groups LOCA, SAMP, and ERES or ELRG", size, MaxTextBytes)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return unreadable(err)
	}
	groups, warnings, err := table.ReadAGS(data, append([]string{"LOCA", "SAMP"}, agsResultGroups...), r.tableOptions())
	if err != nil {
		return err
	}
	r.Warnings, r.isAGS = append(r.Warnings, warnings...), true
	name, err := r.chooseAGSGroup(groups)
	if err != nil {
		return err
	}
	t := groups[name]
	if name != "LOCA" {
		if err := r.joinAGS(t, groups, "SAMP", agsSampleKey); err != nil {
			return err
		}
		if err := r.joinAGS(t, groups, "LOCA", agsSampleKey[:1]); err != nil {
			return err
		}
	}
	for range t.Names {
		t.Styles = append(t.Styles, table.AGSStyle)
	}
	return r.adoptTable(t, nil)
}

func (r *layerReader) chooseAGSGroup(groups map[string]*table.Table) (string, error) {
	found := slices.DeleteFunc(slices.Clone(agsResultGroups), func(name string) bool { return groups[name] == nil })
	switch wanted := strings.ToUpper(r.options.Layer); {
	case wanted != "" && groups[wanted] != nil && wanted != "SAMP":
		return wanted, nil
	case len(found) == 0 && groups["LOCA"] == nil:
		return "", errors.New("it has no rows in ERES, ELRG or LOCA: export it with the chemical results and their locations")
	case wanted != "":
		if groups["LOCA"] != nil {
			found = append(found, "LOCA")
		}
		return "", fmt.Errorf("no group %q can be read from it: give --layer one of %s", r.options.Layer, quoteNames(found))
	case len(found) > 1:
		return "", errors.New("it has results in both ERES and ELRG: name one with --layer")
	case len(found) == 0:
		r.notef("it has no results in ERES or ELRG, so only its locations were read")
		return "LOCA", nil
	}
	return found[0], nil
}

// joinAGS adds to the results the filled columns of a parent group.
func (r *layerReader) joinAGS(results *table.Table, groups map[string]*table.Table, name string, key []string) error {
	parent := groups[name]
	if parent == nil {
		r.notef("it has no %s group, so the results have none of its headings", name)
		return nil
	}
	if results.Column(key[0]) == nil || parent.Column(key[0]) == nil {
		return fmt.Errorf("the results and the group %s do not both have the heading %s: export the file again", name, key[0])
	}
	key = slices.DeleteFunc(slices.Clone(key), func(h string) bool { return results.Column(h) == nil || parent.Column(h) == nil })
	rowOf, parentKey := make(map[string]int), agsKey(parent, key)
	for i, line := range parent.Lines {
		first, seen := rowOf[parentKey(i)]
		if !seen {
			rowOf[parentKey(i)] = i
		} else if j := slices.IndexFunc(parent.Columns, func(column []string) bool { return column[i] != column[first] }); j >= 0 {
			return fmt.Errorf("lines %d and %d of %s have the same %s but differ in %.20s: remove or rename one",
				parent.Lines[first], line, name, strings.Join(key, ", "), parent.Names[j])
		}
	}
	added := indicesWhere(parent.Names, func(heading string) bool {
		return strings.HasPrefix(heading, name+"_") && results.Column(heading) == nil && slices.ContainsFunc(parent.Column(heading), isFilled)
	})
	if err := r.tableOptions().Check(len(results.Lines), len(results.Names)+len(added)); err != nil {
		return err
	}
	rows, resultKey := make([]int, len(results.Lines)), agsKey(results, key)
	var orphans []int
	for i := range rows {
		var found bool
		if rows[i], found = rowOf[resultKey(i)]; !found {
			orphans = append(orphans, i)
		}
	}
	for _, j := range added {
		column := pick(parent.Columns[j], rows)
		for _, i := range orphans {
			column[i] = ""
		}
		results.Names, results.Units = append(results.Names, parent.Names[j]), append(results.Units, parent.Units[j])
		results.Columns = append(results.Columns, column)
	}
	if len(orphans) > 0 {
		labels := Layer{rowNoun: results.Noun, rowNumbers: results.Lines}
		r.warnf("no row of %s has the %s of the results in %s; ask the laboratory for the missing rows", name, strings.Join(key, ", "), labels.listRows(orphans))
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }

// agsKey returns a function that gives a row's key as one string.
func agsKey(t *table.Table, headings []string) func(i int) string {
	columns, cells := make([][]string, len(headings)), make([]string, len(headings))
	for k, heading := range headings {
		columns[k] = t.Column(heading)
	}
	return func(i int) string {
		for k, column := range columns {
			cells[k] = column[i]
		}
		return strings.Join(cells, "\x00")
	}
}

// locateAGS takes the national grid, unless degrees place more rows or suit --crs.
func (r *layerReader) locateAGS() error {
	names := r.fieldNames()
	grid := columnPair{x: slices.Index(names, "LOCA_NATE"), y: slices.Index(names, "LOCA_NATN")}
	degrees := columnPair{x: slices.Index(names, "LOCA_LON"), y: slices.Index(names, "LOCA_LAT")}
	onGrid, inDegrees := r.countPlaced(grid), r.countPlaced(degrees)
	switch given := r.options.CRS; {
	case onGrid+inDegrees == 0:
		return fmt.Errorf("no result has a place in LOCA_NATE and LOCA_NATN, or LOCA_LON and LOCA_LAT: name the coordinates with --x and --y among %s", quoteNames(names))
	case onGrid == 0, given.IsGeographic() && inDegrees > 0, given.IsZero() && inDegrees > onGrid:
		if onGrid > 0 {
			r.notef("the coordinates were taken from LOCA_LON and LOCA_LAT; for the grid, give --x LOCA_NATE --y LOCA_NATN")
		}
		return r.locateByColumns(degrees.x, degrees.y)
	}
	return r.locateByColumns(grid.x, grid.y)
}

// settleAGSGrid takes the CRS from the LOCA_GREF of the rows that have a place.
func (r *layerReader) settleAGSGrid() error {
	j := slices.Index(r.fieldNames(), "LOCA_GREF")
	if j < 0 {
		return nil
	}
	grids, first, blank := r.Fields[j], -1, []int(nil)
	crsOf := func(i int) string {
		name := strings.ToUpper(grids.Text(i))
		if code, ok := agsGrids[name]; ok {
			return code
		}
		return name
	}
	for i, g := range r.Geometries {
		switch {
		case g == nil:
		case grids.Text(i) == "":
			blank = append(blank, i)
		case first < 0:
			first = i
		case crsOf(i) != crsOf(first):
			return fmt.Errorf("%s is on the grid %.40q and %s on %.40q: keep one with --where on LOCA_GREF",
				r.Label(first), grids.Text(first), r.Label(i), grids.Text(i))
		}
	}
	if first < 0 {
		return nil
	}
	if len(blank) > 0 {
		r.warnf("results with no LOCA_GREF were taken to be on the grid %.40q too: %s; if they are not, fill it in", grids.Text(first), r.listRows(blank))
	}
	if code := crsOf(first); strings.HasPrefix(code, "EPSG:") {
		if crs, err := ParseCRS(code); err == nil {
			r.CRS = crs
			return nil
		}
	}
	if r.options.CRS.IsZero() {
		r.warnf("LOCA_GREF %.40q names no known CRS: give --crs", grids.Text(first))
	}
	return nil
}

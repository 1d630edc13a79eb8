package mapper

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// noLimit stands in for the limit of a non-detect that states none, which is
// settled only among all the samples.
const noLimit = math.MaxFloat64

// column is a field that the job reads.
type column struct {
	name string
	// role is the option that names it, or "" for one that is only carried along.
	role string
}

func (j siteJob) columns() []column {
	var columns []column
	for _, role := range []string{"value", "error-variance", "covariate", "factor"} {
		for _, name := range j.all(role) {
			if role == "error-variance" {
				_, name, _ = option.CutAnalyte(name)
			}
			_, isNumber := option.ParseNumber(name)
			known := slices.ContainsFunc(columns, func(c column) bool { return c.name == name })
			if !known && (role == "value" || !isNumber && !option.IsFile(name)) {
				columns = append(columns, column{name, role})
			}
		}
	}
	return columns
}

// join makes one layer of the batches. Numbers are parsed file by file, since
// each has its own decimal mark.
func (j siteJob) join(batches []*batch, newest *batch) (*gisio.Layer, error) {
	joined := &gisio.Layer{CRS: commonCRS(batches)}
	if err := locate(joined, batches, newest); err != nil {
		return nil, err
	}
	columns := j.columns()
	if err := checkFields(newest, columns); err != nil {
		return nil, err
	}
	for _, c := range slices.Concat(columns, otherColumns(batches, columns)) {
		var cells []string
		for _, b := range batches {
			more, warnings, err := b.cells(c)
			if err != nil && b != newest {
				err = siteError(err)
			}
			if err != nil {
				return nil, err
			}
			cells, joined.Warnings = append(cells, more...), append(joined.Warnings, warnings...)
		}
		joined.Fields = append(joined.Fields, gisio.TextField(c.name, cells))
	}
	var origins []string
	for _, b := range batches {
		joined.Warnings = append(joined.Warnings, b.Warnings...)
		for i := range b.Len() {
			origins = append(origins, b.name+", "+b.Label(i))
		}
	}
	joined.Fields = append(joined.Fields, gisio.TextField("dropped_as", origins))
	return joined, nil
}

// commonCRS is the first CRS in which distances can be measured, or else the first of any kind.
func commonCRS(batches []*batch) (crs gisio.CRS) {
	for _, b := range batches {
		if crs.IsZero() || !crs.FitForDistances() && !b.CRS.IsZero() && b.CRS.FitForDistances() {
			crs = b.CRS
		}
	}
	return crs
}

// locate gathers the points. It refuses a drop that lies far from the rest, as
// one with swapped axes or the wrong CRS does, since it would spoil every later map.
func locate(joined *gisio.Layer, batches []*batch, newest *batch) error {
	var earlier, added gisio.Layer
	for _, b := range batches {
		if b.CRS.IsZero() && !joined.CRS.IsZero() {
			joined.Warnings = append(joined.Warnings, fmt.Sprintf("%s has no CRS and is taken to have that of the other drops, %v", b.name, joined.CRS))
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

// checkFields asks of a new drop every field that the job reads, except that one analyte is enough.
func checkFields(b *batch, columns []column) error {
	var lacking error
	measured := false
	for _, c := range columns {
		switch _, err := b.Field(c.name); {
		case err != nil && c.role != "value":
			return err
		case err != nil:
			lacking = err
		case c.role == "value":
			numbers, err := b.Measurements(c.name, noLimit)
			if err != nil {
				return err
			}
			for i, value := range numbers.Values {
				measured = measured || !math.IsNaN(value) && b.Geometries[i] != nil
			}
		}
	}
	switch {
	case measured:
		return nil
	case lacking != nil:
		return lacking
	}
	return engine.InputErrorf("%s has no row with both a location and a value: check the file", b.Path)
}

// otherColumns are the fields that the job does not name, such as a depth.
func otherColumns(batches []*batch, read []column) []column {
	seen := map[string]bool{"dropped_as": true, "fid": true, "geom": true, "": true}
	key := func(name string) string { return strings.ToLower(strings.TrimSpace(name)) }
	for _, c := range read {
		seen[key(c.name)] = true
		for _, b := range batches {
			if f, err := b.Field(c.name); err == nil {
				seen[key(f.Name)] = true
			}
		}
	}
	var others []column
	for _, b := range batches {
		for _, f := range b.Fields {
			if !seen[key(f.Name)] {
				seen[key(f.Name)], others = true, append(others, column{name: f.Name})
			}
		}
	}
	return others
}

// cells spells a column in one way, whatever the file's own.
func (b *batch) cells(c column) (cells, warnings []string, err error) {
	cells = make([]string, b.Len())
	if _, missing := b.Field(c.name); missing != nil {
		if c.role != "" {
			warnings = []string{fmt.Sprintf("%s has no field %q, so its rows have no value there", b.name, c.name)}
		}
		return cells, warnings, nil
	}
	var numbers gisio.Numbers
	switch c.role {
	case "", "factor":
		cells, err = b.Texts(c.name)
		return cells, nil, err
	case "value":
		numbers, err = b.Measurements(c.name, noLimit)
	default:
		numbers, err = b.Numbers(c.name)
	}
	for i, value := range numbers.Values {
		switch {
		case math.IsNaN(value):
		case value == noLimit:
			cells[i] = "ND"
		case numbers.NonDetect[i]:
			cells[i] = "<" + spell(value)
		case numbers.OverRange[i]:
			cells[i] = ">" + spell(value)
		default:
			cells[i] = spell(value)
		}
	}
	return cells, slices.DeleteFunc(numbers.Warnings, func(w string) bool { return strings.Contains(w, "non-detects with no limit") }), err
}

// spell keeps every bit, and never ends in three decimals, which could be taken for thousands.
func spell(value float64) string {
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 {
		text += "0"
	}
	return text
}

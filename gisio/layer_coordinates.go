package gisio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
	"github.com/geokrige/geokrige-gis/gisio/internal/table"
)

var wktNames = []string{"wkt", "wktgeom", "geometry", "geom", "thegeom"}

func isWKTName(name string) bool { return slices.Contains(wktNames, bareName(name)) }

// namesGeometry reports whether a table's row is a header with the columns sought.
func (r *layerReader) namesGeometry(cells []string) bool {
	if r.shape == rowShape {
		return false
	}
	if r.options.X != "" && len(matchNames(cells, r.options.X)) > 0 && len(matchNames(cells, r.options.Y)) > 0 {
		return true
	}
	return r.shape.hasPoints() && len(findPairs(cells)) > 0 || slices.ContainsFunc(cells, isWKTName)
}

// locate takes the geometries from the fields, where the file has none of its
// own or the options name columns.
func (r *layerReader) locate() error {
	switch x, y := r.options.X, r.options.Y; {
	case (x == "") != (y == ""):
		return errors.New("--x and --y go together: give both")
	case x != "":
		return r.locateByName(x, y)
	case !r.isTable:
		return nil
	case r.isAGS:
		return r.locateAGS()
	}
	names, pairs := r.fieldNames(), r.candidatePairs()
	// Länge and Breite beside a geometry are its size.
	if len(pairsAmong(knownAxes, names)) == 0 && slices.ContainsFunc(names, isWKTName) {
		pairs = nil
	}
	if len(pairs) > 1 && !r.options.CRS.IsZero() {
		suited := slices.DeleteFunc(slices.Clone(pairs), func(p columnPair) bool { return p.lonLat != r.options.CRS.IsGeographic() })
		if len(suited) == 1 {
			pairs = suited
			r.notef("the coordinates were taken from %q and %q, which suit --crs", names[pairs[0].x], names[pairs[0].y])
		}
	}
	switch {
	case r.shape == polygonShape || len(pairs) == 0 || r.shape == anyShape && slices.ContainsFunc(names, isWKTName):
		return r.locateByWKT()
	case len(pairs) > 1:
		return fmt.Errorf("the coordinates could be %q and %q, or %q and %q: choose with --x and --y among %s",
			names[pairs[0].x], names[pairs[0].y], names[pairs[1].x], names[pairs[1].y], quoteNames(names))
	}
	return r.locateByColumns(pairs[0].x, pairs[0].y)
}

func (r *layerReader) locateByName(xName, yName string) error {
	x, err := r.fieldIndex(xName)
	if err != nil {
		return fmt.Errorf("--x: %w", err)
	}
	y, err := r.fieldIndex(yName)
	if err != nil {
		return fmt.Errorf("--y: %w", err)
	}
	if x == y {
		return fmt.Errorf("--x and --y both name %q: give two columns", r.Fields[x].Name)
	}
	if namesLonLat(yName, xName) {
		return fmt.Errorf("--x %s and --y %s are swapped: x is the longitude", xName, yName)
	}
	if !r.isTable {
		r.notef("the coordinates were taken from %q and %q, not from the layer's geometry", xName, yName)
	}
	return r.locateByColumns(x, y)
}

func (r *layerReader) locateByColumns(x, y int) error {
	named := namesLonLat(r.Fields[x].Name, r.Fields[y].Name)
	var axes [2][]float64
	symbols := true
	for k, j := range []int{x, y} {
		values, hasSymbol, err := r.readAxis(r.Fields[j], []string{"EW", "NS"}[k], named)
		if err != nil {
			return err
		}
		axes[k], symbols = values, symbols && hasSymbol
	}
	for i := range r.Geometries {
		r.Geometries[i] = nil
		if p := (orb.Point{axes[0][i], axes[1][i]}); isFinitePoint(p) {
			r.Geometries[i] = p
		}
	}
	r.coordinateFields, r.placedBy = true, []string{r.Fields[x].Name, r.Fields[y].Name}
	r.lonLat = named || symbols
	if r.lonLat && !r.CRS.IsGeographic() {
		r.CRS = CRS{} // it is the geometry's, not these columns'
	}
	if r.isAGS && r.Fields[x].Name == "LOCA_NATE" {
		return r.settleAGSGrid()
	}
	return nil
}

func isFinitePoint(p orb.Point) bool { return !math.IsNaN(p.X()+p.Y()) && !math.IsInf(p.X()+p.Y(), 0) }

// wktField returns the field that holds the geometry as well-known text.
func (r *layerReader) wktField() (Field, error) {
	var found []Field
	for _, field := range r.Fields {
		if slices.ContainsFunc(field.column.Texts[:min(len(field.column.Texts), 100)], table.IsWKT) {
			found = append(found, field)
		}
	}
	named := slices.DeleteFunc(slices.Clone(found), func(f Field) bool { return !isWKTName(f.Name) })
	switch names := quoteNames(r.fieldNames()); {
	case len(found) == 1:
		return found[0], nil
	case len(named) == 1:
		r.warnf("of %d columns with WKT, %q was taken for the geometry: if that is wrong, delete that column", len(found), named[0].Name)
		return named[0], nil
	case len(found) > 1:
		return Field{}, fmt.Errorf("both %q and %q hold WKT: keep one of them", found[0].Name, found[1].Name)
	case r.shape == polygonShape:
		return Field{}, fmt.Errorf("none of %s holds polygons: add a column of WKT, or give a GeoPackage or shapefile", names)
	default:
		return Field{}, fmt.Errorf("no coordinate columns were found among %s: name them with --x and --y, or call them x and y", names)
	}
}

func (r *layerReader) locateByWKT() error {
	field, err := r.wktField()
	if err != nil {
		return err
	}
	r.placedBy = []string{field.Name}
	r.heights = slices.Repeat([]float64{math.NaN()}, r.Len())
	vertices, srid := 0, ""
	for i, text := range field.column.Texts {
		if number.Parse(text).Kind == number.Missing {
			continue
		}
		if prefix, rest, ok := strings.Cut(text, ";"); ok && strings.HasPrefix(strings.ToUpper(prefix), "SRID=") {
			code := prefix[len("SRID="):]
			if srid != "" && code != srid {
				return fmt.Errorf("%s has SRID %.20s and earlier rows %.20s: put all in one CRS", r.Label(i), code, srid)
			}
			text, srid = rest, code
		}
		if r.Geometries[i], r.heights[i], err = gdal.ParseWKTHeight(text); errors.Is(err, gdal.ErrUnavailable) {
			return err
		} else if err != nil {
			return fmt.Errorf("%s: %.60q in %q is not whole WKT: correct it, or empty the cell", r.Label(i), text, field.Name)
		}
		if vertices += gdal.CountVertices(r.Geometries[i]); vertices > MaxVertices {
			return fmt.Errorf("it is over the limit of %d vertices: simplify it", MaxVertices)
		}
	}
	if srid != "" && srid != "0" {
		if r.CRS, err = ParseCRS("EPSG:" + srid); !r.options.CRS.IsZero() {
			return nil // --crs takes its place, known or not
		}
	}
	return err
}

// settleCRS decides on the CRS, and checks that the coordinates can be in it.
func (r *layerReader) settleCRS() (err error) {
	bound, _ := r.Bound()
	extent := fmt.Sprintf("x runs from %.10g to %.10g and y from %.10g to %.10g", bound.Min.X(), bound.Max.X(), bound.Min.Y(), bound.Max.Y())
	degrees := bound.Min.X() >= -180 && bound.Max.X() <= 360 && bound.Min.Y() >= -90 && bound.Max.Y() <= 90
	swapped := !degrees && bound.Min.X() >= -90 && bound.Max.X() <= 90 && bound.Min.Y() >= -180 && bound.Max.Y() <= 180
	switch given := r.options.CRS; {
	case !given.IsZero():
		if !r.CRS.IsZero() && !r.CRS.Equal(given) {
			r.notef("--crs %s was used in place of the file's own %s", given, r.CRS)
		}
		r.CRS = given
		if r.lonLat && degrees && !given.IsGeographic() {
			return fmt.Errorf("the coordinates are longitude and latitude, but --crs %s is projected: --crs says what they are in, so give EPSG:4326 or leave it out", given)
		}
	case r.CRS.IsZero() && r.lonLat && (degrees || swapped):
		r.warnf("longitude and latitude with no CRS were taken as WGS 84 (EPSG:4326); if that is wrong, give --crs")
		r.CRS, err = ParseCRS("EPSG:4326")
	case r.CRS.IsZero() && r.lonLat:
		return fmt.Errorf("the columns are named longitude and latitude, but %s: correct the values, or give their --crs", extent)
	case r.assumedCRS && r.CRS.IsGeographic() && !degrees && !swapped:
		r.warnf("GeoJSON is in degrees unless it says otherwise, but %s, so it was taken to have no CRS: give its real one with --crs", extent)
		r.CRS = CRS{}
	}
	switch {
	case !r.CRS.IsGeographic() || degrees:
		return err
	case swapped:
		return fmt.Errorf("%s, and no latitude is beyond 90: x and y seem swapped, as x must be the longitude", extent)
	}
	return fmt.Errorf("%s, which cannot be degrees of %s: correct the coordinates or the CRS", extent, r.CRS)
}

package gisio

import "errors"

// ReadOptions choose what is read from a file. All are optional.
type ReadOptions struct {
	Layer string // the layer or worksheet
	Where string // an OGR SQL condition that rows must meet
	X, Y  string // the coordinate columns
	CRS   CRS    // the CRS of the coordinates, whatever the file says
}

var errUnfinished = errors.New("gisio: not implemented yet")

// ReadPoints reads a layer or table of points.
func ReadPoints(path string, options ReadOptions) (*Layer, error) { return nil, errUnfinished }

// ReadPolygons reads a layer of polygons, or a table with a WKT column.
func ReadPolygons(path string, options ReadOptions) (*Layer, error) { return nil, errUnfinished }

// Field is a named column of values, any of which may be null.
type Field struct{ Name string }

// RealField makes a field of numbers. NaN is null.
func RealField(name string, values []float64) Field { return Field{name} }

// IntegerField makes a field of whole numbers. null may be nil.
func IntegerField(name string, values []int64, null []bool) Field { return Field{name} }

// BooleanField makes a field of truth values. null may be nil.
func BooleanField(name string, values, null []bool) Field { return Field{name} }

// TextField makes a field of text. The empty string is null.
func TextField(name string, values []string) Field { return Field{name} }

// Field finds a field by name, forgiving case, padding and a .dbf's cut names.
// The error lists the fields.
func (l *Layer) Field(name string) (Field, error) { return Field{}, errUnfinished }

// Numbers is a field read as numbers, one for each row.
type Numbers struct {
	Field     string    // the name as the file spells it
	Values    []float64 // NaN where missing; the limit for a non-detect
	NonDetect []bool
	Warnings  []string
}

// Measurements reads a field of laboratory results, with non-detects. One that
// states no limit takes detectionLimit or, if that is 0, the smallest detected value.
func (l *Layer) Measurements(field string, detectionLimit float64) (Numbers, error) {
	return Numbers{}, errUnfinished
}

// Numbers reads a field of plain numbers, such as a covariate: a non-detect is an error.
func (l *Layer) Numbers(field string) (Numbers, error) { return Numbers{}, errUnfinished }

// Texts reads a field as class names, "" where missing.
func (l *Layer) Texts(field string) ([]string, error) { return nil, errUnfinished }

// WriteGeoPackage writes the layer to a new file, under the given layer name.
func (l *Layer) WriteGeoPackage(path, name string) error { return errUnfinished }

// WriteCSV writes the layer's fields to a new file; points with no coordinate columns get x and y.
func (l *Layer) WriteCSV(path string) error { return errUnfinished }

// WriteTable writes fields of equal length to a CSV file.
func WriteTable(path string, fields ...Field) error { return errUnfinished }

func renameClashes([]Field, int) []Rename { return nil }

package gisio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// WriteGeoPackage writes the layer to a new file, under the given layer name.
// Names that clash are changed as by [Layer.WithFields]. After an error the
// file may be left unfinished.
func (l *Layer) WriteGeoPackage(path, name string) error {
	if err := checkLengths(path, l.Fields, l.Len()); err != nil {
		return err
	}
	absolute, err := filepath.Abs(path)
	if err != nil || strings.HasPrefix(absolute, "/vsi") {
		return fmt.Errorf("cannot write %s: it is not a local path", path)
	}
	distinct, _ := l.WithFields()
	features := gdal.Features{WKT: l.CRS.WKT(), Geometries: l.Geometries}
	for _, field := range distinct.Fields {
		column := field.typed(true)
		if column.Type == gdal.Time { // GeoPackage has no such type
			column.Type = gdal.Text
		}
		features.Columns = append(features.Columns, column)
	}
	if err := gdal.WriteGeoPackage(absolute, name, &features); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteCSV writes the layer's fields as [WriteTable] does. Points that did not
// come from coordinate columns get x and y as the first two columns, or geom_x
// and geom_y if fields have those names and other values.
func (l *Layer) WriteCSV(path string) error {
	if err := checkLengths(path, l.Fields, l.Len()); err != nil {
		return err
	}
	return WriteTable(path, slices.Concat(l.coordinateColumns(), l.Fields)...)
}

func (l *Layer) coordinateColumns() []Field {
	if l.coordinateFields {
		return nil
	}
	x, y := make([]float64, l.Len()), make([]float64, l.Len())
	for i, g := range l.Geometries {
		p, ok := g.(orb.Point)
		if g == nil {
			p = orb.Point{math.NaN(), math.NaN()}
		} else if !ok {
			return nil
		}
		x[i], y[i] = p.X(), p.Y()
	}
	names := l.fieldNames()
	switch {
	case len(matchNames(names, "x"))+len(matchNames(names, "y")) == 0:
		return []Field{RealField("x", x), RealField("y", y)}
	case l.hasValues("x", x) && l.hasValues("y", y):
		return nil
	}
	return []Field{RealField("geom_x", x), RealField("geom_y", y)}
}

func (l *Layer) hasValues(field string, values []float64) bool {
	numbers, err := l.Numbers(field)
	return err == nil && slices.Compare(numbers.Values, values) == 0
}

// WriteTable writes fields of equal length to a CSV file in UTF-8. Numbers have
// a decimal point and full precision. Text that a spreadsheet would run as a
// formula gets an apostrophe before it.
func WriteTable(path string, fields ...Field) error {
	rows := 0
	if len(fields) > 0 {
		rows = fields[0].column.Len()
	}
	if err := checkLengths(path, fields, rows); err != nil {
		return err
	}
	cells := make([]func(int) string, len(fields))
	for j, field := range fields {
		cells[j] = field.csvCells()
	}
	return createFile(path, func(file io.Writer) error {
		w := bufio.NewWriter(file)
		line := make([]string, len(fields))
		for i := -1; i < rows; i++ {
			for j, field := range fields {
				if i < 0 {
					line[j] = csvText(field.Name)
				} else {
					line[j] = cells[j](i)
				}
			}
			if _, err := w.WriteString(strings.Join(line, ",") + "\n"); err != nil {
				return err
			}
		}
		return w.Flush()
	})
}

// csvCells returns a function that spells row i for a CSV file.
func (f Field) csvCells() func(i int) string {
	typed := Field{column: f.typed(true)}
	switch kind := typed.column.Type; {
	case kind != gdal.Real && !kind.IsInteger():
		return func(i int) string { return csvText(f.Text(i)) }
	case kind == gdal.Real && f.untyped:
		return func(i int) string {
			// 1.10 stays as it was typed: it may be a parcel's number.
			if value, err := strconv.ParseFloat(f.Text(i), 64); err == nil && value == typed.column.Reals[i] {
				return f.Text(i)
			}
			return typed.Text(i)
		}
	}
	return typed.Text
}

func csvText(text string) string {
	start := strings.TrimSpace(text)
	if len(start) > 1 && strings.ContainsAny(start[:1], "=+-@") && number.Parse(start).Kind != number.Plain {
		text = "'" + text
	}
	// Some spreadsheets split at semicolons and tabs.
	if strings.ContainsAny(text, ",;\t\"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func checkLengths(path string, fields []Field, rows int) error {
	for _, field := range fields {
		if n := field.column.Len(); n != rows {
			return fmt.Errorf("cannot write %s: field %q has %d values for %d rows", path, field.Name, n, rows)
		}
	}
	return nil
}

// createFile has write fill a new file, and reports a failure to close it too.
func createFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

package gisio

import (
	"errors"
	"fmt"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// filter keeps the rows that meet the Where condition.
func (r *layerReader) filter() error {
	if r.Len() == 0 {
		return errors.New("it has no rows: check that the export took the data along")
	}
	where := strings.TrimSpace(r.options.Where)
	if where == "" {
		return nil
	}
	columns, hint := r.whereColumns(where)
	rows, err := gdal.Select(columns, r.Len(), where)
	if err != nil {
		cause := strings.Join(strings.Fields(err.Error()), " ")
		return fmt.Errorf(`--where %q failed (%s): write it like depth < 0.5 AND "land use" = 'park'%s; the fields are %s`,
			where, cause, hint, quoteNames(r.fieldNames()))
	}
	if len(rows) == 0 {
		return fmt.Errorf("none of its %d rows meets --where %q: check the condition", r.Len(), where)
	}
	r.Geometries, r.rowNumbers = pick(r.Geometries, rows), pick(r.rowNumbers, rows)
	for j := range r.Fields {
		c := &r.Fields[j].column
		c.Reals, c.Integers, c.Null, c.Texts = pick(c.Reals, rows), pick(c.Integers, rows), pick(c.Null, rows), pick(c.Texts, rows)
	}
	return nil
}

// whereColumns returns the fields that the condition may mention, and a hint
// about those that cannot be compared with a number.
func (r *layerReader) whereColumns(where string) (columns []gdal.Column, hint string) {
	for _, field := range r.Fields {
		if field.Name = strings.TrimSpace(field.Name); !strings.Contains(strings.ToLower(where), strings.ToLower(field.Name)) {
			continue
		}
		column := field.typed(false)
		if column.Type == gdal.Text {
			hint += fmt.Sprintf("; %q holds text", field.Name)
		}
		columns = append(columns, column)
	}
	if len(matchNames(r.fieldNames(), gdal.IDColumn)) == 0 {
		columns = append(columns, gdal.Column{Name: gdal.IDColumn, Type: gdal.Integer64, Integers: r.rowNumbers})
	}
	return columns, hint
}

// pick returns the values at the given rows. Nil stays nil.
func pick[T any](values []T, rows []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for k, i := range rows {
		picked[k] = values[i]
	}
	return picked
}

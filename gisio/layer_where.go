package gisio

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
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
	columns, hint, warnings := r.whereColumns(where, false)
	rows, err := gdal.Select(columns, r.Len(), where)
	if err != nil {
		// A layer's text field may hold the numbers that the condition compares.
		columns, hint, warnings = r.whereColumns(where, true)
		rows, err = gdal.Select(columns, r.Len(), where)
	}
	if err != nil {
		cause := strings.Join(strings.Fields(err.Error()), " ")
		return fmt.Errorf(`--where %q failed (%s): write it like depth < 0.5 AND "land use" = 'park'%s; the fields are %s`,
			where, cause, hint, quoteNames(r.fieldNames()))
	}
	if len(rows) == 0 {
		return fmt.Errorf("none of its %d rows meets --where %q: check the condition", r.Len(), where)
	}
	r.Warnings = append(r.Warnings, warnings...)
	r.warnOfUndecided(columns, rows)
	*r.Layer = *r.Subset(rows)
	return nil
}

// whereColumns returns the fields that the condition may mention, and a hint
// about those that cannot be compared with a number.
func (r *layerReader) whereColumns(where string, textAsNumbers bool) (columns []gdal.Column, hint string, warnings []string) {
	for _, field := range r.Fields {
		if field.Name = strings.TrimSpace(field.Name); !mentionsField(where, field.Name) {
			continue
		}
		field.untyped = field.untyped || textAsNumbers && field.column.Type == gdal.Text
		column := field.typed(false)
		if column.Type == gdal.Real || column.Type.IsInteger() {
			// So that a depth of -9999 is missing, and not less than 0.5.
			if numbers, err := r.parseNumbers(field); err == nil && len(numbers.Warnings) > 0 {
				column = gdal.Column{Name: field.Name, Type: gdal.Real, Reals: numbers.Values}
				warnings = append(warnings, numbers.Warnings...)
			}
		}
		if column.Type == gdal.Text {
			hint += fmt.Sprintf("; %q holds text", field.Name)
		}
		columns = append(columns, column)
	}
	if len(matchNames(r.fieldNames(), gdal.IDColumn)) == 0 {
		columns = append(columns, gdal.Column{Name: gdal.IDColumn, Type: gdal.Integer64, Integers: r.rowNumbers})
	}
	return columns, hint, warnings
}

// mentionsField reports whether name stands in the condition as a whole word.
func mentionsField(where, name string) bool {
	found, _ := regexp.MatchString(`(?i)(^|\W)`+regexp.QuoteMeta(name)+`($|\W)`, where)
	return found
}

// warnOfUndecided lists the rows that were left out and lack a value that the
// condition looks at. kept is in order.
func (r *layerReader) warnOfUndecided(columns []gdal.Column, kept []int) {
	for _, column := range columns {
		var rows []int
		for i := range r.Len() {
			if column.IsNull(i) {
				if _, isKept := slices.BinarySearch(kept, i); !isKept {
					rows = append(rows, i)
				}
			}
		}
		if len(rows) > 0 {
			r.warnf("--where left out rows that have no %q: %s", column.Name, r.listRows(rows))
		}
	}
}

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
	rows, err := gdal.Select(columns, r.Len(), guardNotIn(where))
	if errors.Is(err, gdal.ErrUnavailable) {
		return err
	} else if err != nil {
		// A layer's text field may hold the numbers that the condition compares.
		columns, hint, warnings = r.whereColumns(where, true)
		rows, err = gdal.Select(columns, r.Len(), guardNotIn(where))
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

var sqlToken = regexp.MustCompile(`(?s)'(?:\\'|[^'])*'|"(?:\\"|[^"])*"|[\pL\pN_]+|\S`)

// guardNotIn makes "x NOT IN (...)" false where x is null, as "x <> ..." is.
// GDAL before 3.10 keeps those rows.
func guardNotIn(where string) string {
	spans := sqlToken.FindAllStringIndex(where, -1)
	word := func(i int) string { return strings.ToUpper(where[spans[i][0]:spans[i][1]]) }
	nesting := map[string]int{"(": 1, ")": -1}
	before, after := make([]string, len(spans)), make([]string, len(spans))
	for not := 1; not+2 < len(spans); not++ {
		if word(not) != "NOT" || word(not+1) != "IN" || word(not+2) != "(" {
			continue
		}
		first, last := not, not+2
		for depth := 0; first > 0; first-- {
			w := word(first - 1)
			if depth == 0 && slices.Contains([]string{"(", ",", "AND", "OR", "NOT"}, w) {
				break
			}
			depth += nesting[w]
		}
		for depth := 1; depth > 0 && last+1 < len(spans); {
			last++
			depth += nesting[word(last)]
		}
		before[first] += "("
		after[last] += " AND (" + where[spans[first][0]:spans[not][0]] + ") IS NOT NULL)"
	}
	var guarded strings.Builder
	end := 0
	for i, span := range spans {
		guarded.WriteString(where[end:span[0]] + before[i] + where[span[0]:span[1]] + after[i])
		end = span[1]
	}
	return guarded.String() + where[end:]
}

// whereColumns returns the fields that the condition may mention, and a hint
// about those that cannot be compared with a number.
func (l *Layer) whereColumns(where string, textAsNumbers bool) (columns []gdal.Column, hint string, warnings []string) {
	for _, field := range l.Fields {
		if field.Name = strings.TrimSpace(field.Name); !mentionsField(where, field.Name) {
			continue
		}
		field.untyped = field.untyped || textAsNumbers && field.column.Type == gdal.Text
		column := field.typed(false)
		if column.Type == gdal.Real || column.Type.IsInteger() {
			// So that a depth of -9999 is missing, and not less than 0.5.
			if numbers, err := l.parseNumbers(field); err == nil && len(numbers.Warnings) > 0 {
				column = gdal.Column{Name: field.Name, Type: gdal.Real, Reals: numbers.Values}
				warnings = append(warnings, numbers.Warnings...)
			}
		}
		if column.Type == gdal.Text {
			hint += fmt.Sprintf("; %q holds text", field.Name)
		}
		columns = append(columns, column)
	}
	if len(matchNames(l.fieldNames(), gdal.IDColumn)) == 0 {
		columns = append(columns, gdal.Column{Name: gdal.IDColumn, Type: gdal.Integer64, Integers: l.rowNumbers})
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
func (l *Layer) warnOfUndecided(columns []gdal.Column, kept []int) {
	for _, column := range columns {
		var rows []int
		for i := range l.Len() {
			if column.IsNull(i) {
				if _, isKept := slices.BinarySearch(kept, i); !isKept {
					rows = append(rows, i)
				}
			}
		}
		if len(rows) > 0 {
			l.warnf("--where left out rows that have no %q: %s; fill it in to use them", column.Name, l.listRows(rows))
		}
	}
}

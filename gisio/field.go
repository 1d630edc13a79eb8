package gisio

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// Field is a named column of values, any of which may be null. One that was
// read from a file keeps its type when it is written again.
type Field struct {
	Name string
	// Unit is the field's cell in a table's row of units, as written, or "".
	Unit string

	column  gdal.Column
	style   number.Style // how its text writes numbers
	untyped bool         // text from a table, which may be all numbers
}

// RealField makes a field of numbers. NaN is null.
func RealField(name string, values []float64) Field {
	return Field{Name: name, column: gdal.Column{Type: gdal.Real, Reals: values}}
}

// IntegerField makes a field of whole numbers. null may be nil.
func IntegerField(name string, values []int64, null []bool) Field {
	return Field{Name: name, column: gdal.Column{Type: gdal.Integer64, Integers: values, Null: null}}
}

// BooleanField makes a field of truth values. null may be nil.
func BooleanField(name string, values, null []bool) Field {
	integers := make([]int64, len(values))
	for i, value := range values {
		if value {
			integers[i] = 1
		}
	}
	return Field{Name: name, column: gdal.Column{Type: gdal.Boolean, Integers: integers, Null: null}}
}

// TextField makes a field of text. The empty string is null.
func TextField(name string, values []string) Field {
	return Field{Name: name, column: gdal.Column{Type: gdal.Text, Texts: values}}
}

// Text returns the value in row i as text, "" if it is null. Numbers have full
// precision, truth values are 1 and 0, and dates follow ISO 8601.
func (f Field) Text(i int) string {
	switch c := &f.column; {
	case c.IsNull(i):
		return ""
	case c.Type == gdal.Real:
		return formatReal(c.Reals[i])
	case c.Type.IsInteger():
		return strconv.FormatInt(c.Integers[i], 10)
	case c.Type == gdal.Binary:
		return hex.EncodeToString([]byte(c.Texts[i]))
	default:
		return c.Texts[i]
	}
}

// formatReal gives the shortest text that reads back as v.
func formatReal(v float64) string {
	if size := math.Abs(v); size == 0 || size >= 1e-5 && size < 1e16 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// typed returns the field's column, as numbers if it comes from a table and
// holds nothing else. With keepCodes, what may be codes stays text: 007, 12E3,
// or 1.1 beside 1.10.
func (f Field) typed(keepCodes bool) gdal.Column {
	f.column.Name = f.Name
	if !f.untyped {
		return f.column
	}
	n := f.column.Len()
	reals := gdal.Column{Name: f.Name, Type: gdal.Real, Reals: make([]float64, n)}
	integers := gdal.Column{Name: f.Name, Type: gdal.Integer64, Integers: make([]int64, n), Null: make([]bool, n)}
	whole, filled := true, false
	for i, text := range f.column.Texts {
		cell := number.Parse(text)
		if cell.Kind == number.Missing || cell.Kind == number.Failed && !keepCodes {
			reals.Reals[i], integers.Null[i] = math.NaN(), true
			continue
		}
		value, ok := f.style.Resolve(cell)
		if cell.Kind != number.Plain || !ok || keepCodes && looksLikeCode(text) {
			return f.column
		}
		reals.Reals[i], filled = value, true
		if whole {
			var err error
			integers.Integers[i], err = strconv.ParseInt(text, 10, 64)
			whole = err == nil
		}
	}
	switch {
	case filled && whole:
		return integers
	case !filled || keepCodes && mergesTexts(f.column.Texts, reals.Reals):
		return f.column
	}
	return reals
}

// looksLikeCode reports whether a number has a leading zero, an unsigned
// exponent, or more digits than an integer holds.
func looksLikeCode(text string) bool {
	if len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9' {
		return true
	}
	if strings.ContainsAny(text, ".,+-") {
		return false
	}
	_, err := strconv.ParseInt(text, 10, 64)
	return err != nil && (strings.ContainsAny(text, "eE") || len(text) > 18)
}

// mergesTexts reports whether two texts differ but are the same fraction.
func mergesTexts(texts []string, values []float64) bool {
	seen := make(map[float64]string)
	for i, value := range values {
		if math.IsNaN(value) || value == math.Trunc(value) {
			continue
		}
		if earlier, ok := seen[value]; ok && earlier != texts[i] {
			return true
		}
		seen[value] = texts[i]
	}
	return false
}

package drift

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// column is a source's value at each row: labels for a class field, where ""
// is missing, and otherwise values, where NaN is.
type column struct {
	values []float64
	labels []string
}

func readColumn(layer *gisio.Layer, source Source) (c column, warnings []string, err error) {
	if layer == nil {
		return column{}, nil, engine.InputErrorf("there is no layer to take the field %q from", source.Name)
	}
	if source.Classes {
		c.labels, err = layer.Texts(source.Name)
		return c, nil, err
	}
	numbers, err := layer.Numbers(source.Name)
	return column{values: numbers.Values}, numbers.Warnings, err
}

func (c column) missing(row int) bool {
	if c.labels != nil {
		return strings.TrimSpace(c.labels[row]) == ""
	}
	return math.IsNaN(c.values[row])
}

// class returns a row's class, spelt so that 2, "2" and "2.0" are one.
func (c column) class(row int) class {
	if c.labels == nil {
		return class{number: c.values[row]}
	}
	label := strings.TrimSpace(c.labels[row])
	if v, err := strconv.ParseFloat(label, 64); err == nil && math.Abs(v) < 1<<53 && !strings.ContainsAny(label, "eExX") {
		return class{number: v}
	}
	return class{text: label}
}

// class is a number, unless it has text.
type class struct {
	text   string
	number float64
}

func (c class) String() string {
	return cmp.Or(c.text, strconv.FormatFloat(c.number, 'f', -1, 64))
}

func compareClasses(a, b class) int {
	return cmp.Or(strings.Compare(a.text, b.text), cmp.Compare(a.number, b.number))
}

// classes returns the distinct classes at the rows: numbers first, in order.
func (c column) classes(rows []int) []class {
	classes := make([]class, len(rows))
	for i, row := range rows {
		classes[i] = c.class(row)
	}
	slices.SortFunc(classes, compareClasses)
	return slices.Clone(slices.Compact(classes))
}

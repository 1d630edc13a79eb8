package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// role is how a field is read.
type role int

const (
	carried role = iota // not at all: it is only kept
	measurement
	quantity
	class
)

// column is a field of joined batches.
type column struct {
	name string
	role role
}

// columns returns the fields that [Read] reads, each once.
func (j Joining) columns(measured []string) (columns []column) {
	add := func(name string, as role) {
		if name != "" && !slices.ContainsFunc(columns, func(c column) bool { return c.name == name }) {
			columns = append(columns, column{name, as})
		}
	}
	for _, name := range measured {
		add(name, measurement)
	}
	for _, name := range j.ErrorFields {
		add(name, quantity)
	}
	add(j.aliquotField, quantity)
	for _, c := range j.Covariates {
		switch {
		case !c.IsField():
		case c.Classes:
			add(c.Name, class)
		default:
			add(c.Name, quantity)
		}
	}
	return columns
}

// checkNewest asks of a new drop every field that the job reads, except that one analyte is enough.
func (j Joining) checkNewest(b *Batch, analytes []*series) error {
	for _, c := range j.columns(nil) {
		if _, err := b.Field(c.name); err != nil {
			return err
		}
	}
	var lacking error
	for _, a := range analytes {
		results := a.results[b]
		if results == nil {
			_, lacking = b.table.Resolve(a.name)
			continue
		}
		for i, value := range results.Values {
			if (!math.IsNaN(value) || results.NonDetect[i]) && results.Layer.Geometries[i] != nil {
				return nil
			}
		}
	}
	switch {
	case lacking != nil && len(j.Values) > 0:
		return lacking
	case len(j.Values) == 0:
		return engine.InputErrorf("%s has no row with both a location and a value of an analyte that has a limit (%s): check the file, and spell the analytes alike", b.Path, note.FirstFew(j.Limited))
	}
	return engine.InputErrorf("%s has no row with both a location and a value: check the file", b.Path)
}

func has(layer *gisio.Layer, field string) bool {
	_, err := layer.Field(field)
	return err == nil
}

// otherColumns are the fields that the job does not name, such as a depth.
func otherColumns(batches []*Batch, read []column) []column {
	seen := map[string]bool{originField: true, "fid": true, "geom": true, "": true}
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
func (b *Batch) cells(c column) (cells, warnings []string, err error) {
	cells = make([]string, b.Len())
	if _, missing := b.Field(c.name); missing != nil {
		if c.role != carried {
			warnings = []string{fmt.Sprintf("%s has no field %q, so its rows have no value there", b.Name, c.name)}
		}
		return cells, warnings, nil
	}
	var numbers gisio.Numbers
	switch c.role {
	case carried, class:
		cells, err = b.Texts(c.name)
		return cells, nil, err
	case measurement:
		numbers, err = b.Reported(c.name)
	default:
		numbers, err = b.Numbers(c.name)
	}
	return lab.Spell(numbers), numbers.Warnings, err
}

package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/number"
	"github.com/geokrige/geokrige-gis/internal/delimited"
)

// AGSStyle is how AGS4 writes numbers: always with a decimal point.
var AGSStyle = number.Style{Column: number.Point, Delimiter: ','}

// ReadAGS reads the wanted groups of an AGS4 file. A group with no rows is left out.
func ReadAGS(data []byte, wanted []string, options Options) (groups map[string]*Table, warnings []string, err error) {
	text, warnings, err := decode(data)
	if err != nil {
		return nil, nil, err
	}
	s := delimited.NewScanner(text, ',', options.MaxColumns)
	next := recordsOf(s)
	groups = make(map[string]*Table)
	for name := ""; ; {
		r, err := next()
		switch {
		case err != nil:
			return nil, nil, err
		case r.cells == nil:
			if s.FirstSpanning > 0 {
				warnings = append(warnings, spanningWarning(s.FirstSpanning))
			}
			for name, group := range groups {
				if len(group.Lines) == 0 {
					delete(groups, name)
				}
			}
			return groups, warnings, nil
		case r.cells[0] == "GROUP" && r.at(1) != "":
			if name = r.cells[1]; groups[name] == nil && slices.Contains(wanted, name) {
				groups[name] = &Table{Noun: "line"}
			}
		case name == "" && strings.HasPrefix(r.cells[0], "**"):
			return nil, nil, errors.New("it is AGS3, and only AGS4 is read: export it as AGS4")
		case name == "":
			return nil, nil, fmt.Errorf(`line %d does not open a "GROUP", so it is not AGS4: export it again, or give it the extension of its real format`, r.line)
		case groups[name] != nil:
			if err := groups[name].addAGS(r, options); err != nil {
				return nil, nil, fmt.Errorf("group %s: %w", name, err)
			}
		}
	}
}

func (t *Table) addAGS(r record, options Options) error {
	switch kind, cells := r.cells[0], r.cells[1:]; {
	case kind == "HEADING" && t.Names == nil && len(cells) > 0:
		t.Names, t.Units, t.Columns = slices.Clone(cells), make([]string, len(cells)), make([][]string, len(cells))
		if sorted := slices.Sorted(slices.Values(cells)); len(slices.Compact(sorted)) < len(cells) {
			return fmt.Errorf("line %d has a heading twice: remove one", r.line)
		}
	case kind == "HEADING" && !slices.Equal(cells, t.Names):
		return fmt.Errorf("line %d gives other headings than before: export the data as one file", r.line)
	case !slices.Contains([]string{"HEADING", "UNIT", "TYPE", "DATA"}, kind):
		return fmt.Errorf("line %d starts with %.20q, not HEADING, UNIT, TYPE or DATA: correct it, or export the file again", r.line, kind)
	case len(cells) != len(t.Names):
		return fmt.Errorf("line %d has %d cells for %d headings: correct it, or export the file again", r.line, len(cells), len(t.Names))
	case kind == "UNIT" && len(t.Lines) > 0 && !slices.Equal(cells, t.Units):
		return fmt.Errorf("line %d gives other units than before: export the data as one file", r.line)
	case kind == "UNIT":
		copy(t.Units, cells)
	case kind == "DATA":
		if err := options.Check(len(t.Lines)+1, len(cells)); err != nil {
			return err
		}
		for j, cell := range cells {
			t.Columns[j] = append(t.Columns[j], cell)
		}
		t.Lines = append(t.Lines, r.line)
	}
	return nil
}

// Column returns the cells under a name, or nil.
func (t *Table) Column(name string) []string {
	if j := slices.Index(t.Names, name); j >= 0 {
		return t.Columns[j]
	}
	return nil
}

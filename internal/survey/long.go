package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// longRoles are the columns of a joined layer with a row for each result. An
// analyte is also found by its cell of lab.CAS, so that holds its alias.
var longRoles = []lab.Role{lab.Analyte, lab.CAS, lab.Result, lab.Unit, lab.Qualifier, lab.Location, lab.Top, lab.Bottom, lab.Matrix, lab.Fraction}

// longTable gathers the cells of such a layer.
type longTable struct {
	// columns are the fields with no role, and cells theirs.
	columns     []column
	cells       [][]string
	errorFields []string
	ofRole      map[lab.Role][]string
	origins     []string
	warnings    note.Log
}

// fillLong replaces the batches' rows by one for each result, with its qualifiers applied.
func (joined *Joined) fillLong(j Joining, batches []*Batch, analytes []*series) error {
	t := longTable{columns: j.columns(nil), errorFields: j.ErrorFields, ofRole: map[lab.Role][]string{}}
	for _, c := range otherColumns(batches, t.columns) {
		// The warning of mixed depths also goes by headings such as "horizon".
		if namesDepth(c.name) && !slices.ContainsFunc(batches, func(b *Batch) bool { return b.table.RoleOf(c.name) != "" }) {
			t.columns = append(t.columns, c)
		}
	}
	t.cells = make([][]string, len(t.columns))
	converted := joined.Geometries
	joined.Geometries = nil
	for _, b := range batches {
		places := converted[:b.Len()]
		converted = converted[b.Len():]
		t.warnings.Warn(b.Warnings...)
		t.warnings.Warn(j.omissions(b, analytes)...)
		for _, a := range analytes {
			if a.results[b] == nil {
				continue
			}
			if err := t.add(b, a); err != nil {
				return note.Blame(b.Path, err)
			}
			joined.Geometries = append(joined.Geometries, list.Pick(places, a.results[b].Rows)...)
		}
	}
	fields, headings := t.fields()
	joined.Fields, joined.Warnings = fields, append(joined.Warnings, t.warnings.Warnings...)
	joined.settleRoles(headings, append([]lab.Role{lab.Detected, lab.Undetected, lab.Limit, lab.LimitUnit, lab.Type, lab.Reportable}, longRoles...)...)
	return nil
}

// omissions names what a batch lacks, and its analytes with no limit, which the run will not see.
func (j Joining) omissions(b *Batch, analytes []*series) (warnings []string) {
	unlimited := b.table.Analytes()
	for _, a := range analytes {
		if a.results[b] == nil && slices.Contains(j.Values, a.name) {
			warnings = append(warnings, fmt.Sprintf("%s has no results of %q: check that none is missing", b.Name, a.name))
		}
		unlimited = slices.DeleteFunc(unlimited, func(own string) bool { return own == b.resolve(a.name) || a.alias != "" && own == b.resolve(a.alias) })
	}
	if len(j.Limited) > 0 && len(unlimited) > 0 {
		warnings = append(warnings, fmt.Sprintf("these analytes of %s have no limit, so they take no part in the verdict: %s; give a limit to any that matters", b.Name, strings.Join(unlimited, ", ")))
	}
	return warnings
}

// add appends a batch's results of one analyte.
func (t *longTable) add(b *Batch, a *series) error {
	results := a.results[b]
	t.warnings.Warn(results.Warnings...)
	part := &Batch{Layer: results.Layer, Name: b.Name, table: b.table}
	for k, c := range t.columns {
		cells, warnings, err := part.cells(c)
		if err != nil {
			return err
		}
		if variances, err := part.Numbers(c.name); err == nil && slices.Contains(t.errorFields, c.name) {
			for i, factor := range results.Factors {
				variances.Values[i] *= factor * factor
			}
			cells = lab.Spell(variances)
		}
		t.cells[k] = append(t.cells[k], cells...)
		t.warnings.Warn(warnings...)
	}
	same := func(text string) []string { return slices.Repeat([]string{text}, part.Len()) }
	own := map[lab.Role][]string{lab.Analyte: same(a.name), lab.CAS: same(a.alias), lab.Result: lab.Spell(results.Numbers), lab.Unit: same(results.Unit), lab.Qualifier: same("")}
	for _, role := range longRoles {
		if own[role] == nil {
			own[role] = part.cellsOf(role)
		}
	}
	for i, value := range results.Values {
		if results.Rejected[i] {
			own[lab.Qualifier][i] = "R"
		}
		if math.IsNaN(value) && !results.NonDetect[i] {
			own[lab.Matrix][i], own[lab.Fraction][i] = "", "" // with no result, nothing is mixed
		}
		t.origins = append(t.origins, b.Name+", "+part.Label(i))
	}
	for role, cells := range own {
		t.ofRole[role] = append(t.ofRole[role], cells...)
	}
	return nil
}

// cellsOf returns each row's first cell of a role. Depths are spelt in one way, so that equal ones look equal.
func (b *Batch) cellsOf(role lab.Role) []string {
	cells := make([]string, b.Len())
	for _, name := range b.table.Columns(role) {
		texts, _ := b.Texts(name) // a heading that comes twice gives none
		if role == lab.Top || role == lab.Bottom {
			if numbers, err := b.Numbers(name); err == nil {
				texts = lab.Spell(numbers)
			}
		}
		for i, text := range texts {
			cells[i] = cmp.Or(cells[i], text)
		}
	}
	return cells
}

// fields leaves out the roles that no batch has. A role's heading gives way to a covariate's.
func (t *longTable) fields() (fields []gisio.Field, headings map[lab.Role]string) {
	headings = map[lab.Role]string{}
	for _, role := range longRoles {
		if role != lab.Result && !slices.ContainsFunc(t.ofRole[role], func(cell string) bool { return cell != "" }) {
			continue
		}
		heading := string(role)
		if role == lab.CAS {
			heading = "alias"
		}
		for slices.ContainsFunc(t.columns, func(c column) bool { return strings.EqualFold(c.name, heading) }) {
			heading = "lab_" + heading
		}
		headings[role], fields = heading, append(fields, gisio.TextField(heading, t.ofRole[role]))
	}
	for k, c := range t.columns {
		fields = append(fields, gisio.TextField(c.name, t.cells[k]))
	}
	return append(fields, gisio.TextField(originField, t.origins)), headings
}

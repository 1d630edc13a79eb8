package lab

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Table is a layer of results, with a role for the columns that have one.
type Table struct {
	// Layer has the rows that are samples.
	Layer *gisio.Layer
	// Warnings say which were left out.
	Warnings []string
	// Notes are those of the Warnings that ask nothing of the user.
	Notes []string

	// columns gives the fields of each role, the most trusted first. named marks
	// the roles that the user has settled.
	columns map[Role][]gisio.Field
	named   map[Role]bool
	// analytes lists those of a table with a row for each sample and analyte.
	analytes []*analyte
}

type analyte struct {
	// name and cas are as in the first row.
	name, cas string
	rows      []int
}

// ErrNoAnalyte is in the error for a name that a table does not have.
var ErrNoAnalyte = errors.New("no such analyte")

type missingError struct{ error }

func (e missingError) Unwrap() []error { return []error{e.error, ErrNoAnalyte} }

// Open finds the roles. named gives the column of some, or "" for none.
func Open(layer *gisio.Layer, named map[Role]string) (*Table, error) {
	t := &Table{Layer: layer}
	if err := t.findColumns(named); err != nil {
		return nil, err
	}
	if rows := t.sampleRows(); len(rows) < layer.Len() {
		if t.Layer = layer.Subset(rows); len(rows) == 0 {
			return nil, t.errorf("no row is a sample (%s)", strings.Join(t.Warnings, "; "))
		}
		if err := t.findColumns(named); err != nil {
			return nil, err
		}
	}
	t.findAnalytes()
	return t, nil
}

func (t *Table) errorf(format string, args ...any) error {
	return note.Blame(t.Layer.Path, engine.InputErrorf("%s: "+format, append([]any{t.Layer.Path}, args...)...))
}

func (t *Table) sentence(format string, args ...any) string {
	return filepath.Base(t.Layer.Path) + ": " + fmt.Sprintf(format, args...)
}

func (t *Table) findColumns(named map[Role]string) error {
	t.columns, t.named = map[Role][]gisio.Field{}, map[Role]bool{}
	keys := list.Map(t.Layer.Fields, func(f gisio.Field) string {
		name, _, _ := strings.Cut(strings.ReplaceAll(f.Name, "[", "("), "(")
		name, _ = splitHeading(name)
		return key(name)
	})
	depthKeys := list.Map(t.Layer.Fields, func(f gisio.Field) string { name, _ := splitDepthHeading(f.Name); return key(name) })
	for _, h := range headings {
		name, settled := named[h.role]
		if t.named[h.role] = settled; name != "" {
			field, err := t.Layer.Field(name)
			if err != nil {
				return note.Blame(t.Layer.Path, fmt.Errorf("--column %s: %w", h.role, err))
			}
			t.columns[h.role] = []gisio.Field{field}
		}
		sure := strings.Fields(h.sure)
		for k, heading := range append(sure, strings.Fields(h.doubtful)...) {
			for j, f := range t.Layer.Fields {
				matches := keys[j] == heading || (h.role == Top || h.role == Bottom) && depthKeys[j] == heading
				if !settled && matches && f.Name != "Nd" && !slices.Contains(slices.Collect(maps.Values(named)), f.Name) && t.fits(h.role, f, k < len(sure)) {
					t.columns[h.role] = append(t.columns[h.role], f)
				}
			}
		}
	}
	if t.columns[Analyte] == nil && !t.named[Analyte] && t.columns[Result] != nil {
		t.columns[Analyte] = t.columns[CAS]
	}
	// Without a result beside it, a column such as "element" may be about anything.
	if t.columns[Result] == nil && !t.named[Analyte] && !t.repeatsPlaces() {
		delete(t.columns, Analyte)
	}
	return nil
}

// repeatsPlaces reports whether most places have several analytes.
func (t *Table) repeatsPlaces() bool {
	if t.columns[Analyte] == nil {
		return false
	}
	first, mixed := map[orb.Point]string{}, map[orb.Point]bool{}
	for row, g := range t.Layer.Geometries {
		p, located := g.(orb.Point)
		if name, seen := first[p]; located && !seen {
			first[p] = t.text(Analyte, row)
		} else if located && name != t.text(Analyte, row) {
			mixed[p] = true
		}
	}
	return 2*len(mixed) > len(first)
}

// fits reports whether a column's cells suit a role. A sure heading needs only to be in use.
func (t *Table) fits(role Role, f gisio.Field, sure bool) bool {
	var filled, fitting int
	for text, rows := range distinct(f, t.Layer.Len()) {
		if filled += rows; role == Unit && parseUnit(text).known || role != Unit && parseFlag(role, text) != unknown {
			fitting += rows
		}
	}
	if sure {
		return filled > 0
	}
	return filled > 0 && (fitting == filled || role == Unit && 5*fitting > filled)
}

// distinct counts the rows of each text but the empty one. Beyond a thousand
// texts, a column is no code and the rest are passed over.
func distinct(f gisio.Field, rows int) map[string]int {
	counts := map[string]int{}
	for row := 0; row < rows && len(counts) <= 1000; row++ {
		if text := strings.TrimSpace(f.Text(row)); text != "" {
			counts[text]++
		}
	}
	return counts
}

// text returns the first of a role's cells in a row that is not empty.
func (t *Table) text(role Role, row int) string {
	for _, f := range t.columns[role] {
		if text := strings.TrimSpace(f.Text(row)); text != "" {
			return text
		}
	}
	return ""
}

// cached remembers a function of the few texts that a column of codes has.
func cached[V any](of func(string) V) func(string) V {
	known := map[string]V{}
	return func(text string) V {
		v, seen := known[text]
		if !seen {
			v = of(text)
			known[text] = v
		}
		return v
	}
}

// sampleRows leaves out the laboratory's checks, and results that it does not stand by.
func (t *Table) sampleRows() (rows []int) {
	left := map[string]int{}
	control, refused := cached(isControl), cached(func(text string) bool { return no[key(text)] })
	listed := list.Map(t.columns[Type], func(f gisio.Field) bool {
		return slices.ContainsFunc(slices.Collect(maps.Keys(distinct(f, t.Layer.Len()))), func(text string) bool { return listedTypes[key(text)] })
	})
rows:
	for row := range t.Layer.Len() {
		for k, f := range t.columns[Type] {
			// Under a heading as plain as "type", SD or MS may be anything.
			if text := f.Text(row); (control(text) || listed[k] && doubtfulControls[strings.ToLower(text)]) && (t.named[Type] || key(f.Name) != "type" || controlWord.MatchString(key(text))) {
				left[fmt.Sprintf("%s %q", f.Name, text)]++
				continue rows
			}
		}
		if text := t.text(Reportable, row); refused(text) {
			left[fmt.Sprintf("%s %q", t.columns[Reportable][0].Name, text)]++
			continue
		}
		rows = append(rows, row)
	}
	if len(left) > 0 {
		t.Warnings = append(t.Warnings, t.sentence("left out %s of blanks, spikes, controls or results not to be reported: %s; --column type= --column reportable= keeps them",
			note.Count(t.Layer.Len()-len(rows), "row"), counted(left)))
		t.Notes = append(t.Notes, t.Warnings[len(t.Warnings)-1])
	}
	return rows
}

// counted lists texts with their counts.
func counted(counts map[string]int) string {
	return note.FirstFew(list.Map(slices.Sorted(maps.Keys(counts)), func(text string) string { return fmt.Sprintf("%s (%d)", text, counts[text]) }))
}

func (t *Table) findAnalytes() {
	if t.columns[Analyte] == nil {
		return
	}
	byIdentity, identify, unnamed := map[string]*analyte{}, cached(identity), 0
	for row := range t.Layer.Len() {
		name := cmp.Or(t.text(Analyte, row), t.text(CAS, row))
		if name == "" {
			unnamed++
			continue
		}
		a := byIdentity[identify(name)]
		if a == nil {
			a = &analyte{name: name, cas: t.text(CAS, row)}
			byIdentity[identify(name)], t.analytes = a, append(t.analytes, a)
		}
		a.rows = append(a.rows, row)
	}
	if unnamed > 0 {
		t.Warnings = append(t.Warnings, t.sentence("left out %s with no analyte in %q: fill it in to use them", note.Count(unnamed, "row"), t.columns[Analyte][0].Name))
	}
}

// IsLong reports whether the table has a row for each sample and analyte.
func (t *Table) IsLong() bool { return len(t.analytes) > 0 }

// Columns names those that have a role, the most trusted first.
func (t *Table) Columns(role Role) []string {
	return list.Map(t.columns[role], func(f gisio.Field) string { return f.Name })
}

// RoleOf returns the role of a column, or "".
func (t *Table) RoleOf(column string) Role {
	for _, h := range headings {
		if slices.Contains(t.Columns(h.role), column) && (h.role != Result || t.IsLong()) {
			return h.role
		}
	}
	return ""
}

// Analytes names those of a long table, or else the columns that are named as
// a chemical or have a unit of concentration.
func (t *Table) Analytes() (names []string) {
	if t.IsLong() {
		return list.Map(t.analytes, func(a *analyte) string { return a.name })
	}
	for _, f := range t.Layer.Fields {
		if name, u := splitHeading(f.Name); t.RoleOf(f.Name) == "" && (symbolOf(name) != "" || u.known || parseUnit(f.Unit).known) && !isCompanion(name) {
			names = append(names, f.Name)
		}
	}
	return names
}

// Resolve returns the table's own name for an analyte, which may be given by
// name, symbol or CAS number, or for a column.
func (t *Table) Resolve(name string) (string, error) {
	a, field, err := t.find(name)
	if a != nil && field.Name == "" {
		return a.name, err
	}
	return field.Name, err
}

// find returns the analyte of a long table, or a column, or both if the name is
// that of the results of the only analyte.
func (t *Table) find(name string) (*analyte, gisio.Field, error) {
	wanted := identity(name)
	found := slices.DeleteFunc(slices.Clone(t.analytes), func(a *analyte) bool { return identity(a.name) != wanted })
	// Only the file's own name picks one of several that share a CAS number.
	if len(found) == 0 || !strings.EqualFold(found[0].name, strings.TrimSpace(name)) {
		found = slices.DeleteFunc(slices.Clone(t.analytes), func(a *analyte) bool {
			return identity(a.name) != wanted && (a.cas == "" || identity(a.cas) != wanted)
		})
	}
	quoted := func(analytes []*analyte) string {
		return strings.Join(list.Map(analytes[:min(len(analytes), 100)], func(a *analyte) string { return fmt.Sprintf("%.80q", a.name) }), ", ")
	}
	field, err := t.Layer.Field(name)
	switch holdsResults := err == nil && t.IsLong() && (t.columns[Result] == nil || t.RoleOf(field.Name) == Result); {
	case len(found) > 1:
		return nil, gisio.Field{}, t.errorf("%q could be any of %s: give --value the one that you mean", name, quoted(found))
	case len(found) == 1 && t.columns[Result] == nil:
		return nil, gisio.Field{}, t.errorf("no column of results was found: name it with --column result=NAME")
	case len(found) == 1:
		return found[0], gisio.Field{}, nil
	case holdsResults && len(t.analytes) > 1:
		return nil, gisio.Field{}, t.errorf("%q holds the results of %d analytes, which must not be mixed: give --value one of %s. If %q names no analytes, add --column analyte=",
			field.Name, len(t.analytes), quoted(t.analytes), t.columns[Analyte][0].Name)
	case holdsResults:
		return t.analytes[0], field, nil
	case err == nil:
		return nil, field, nil
	case t.IsLong():
		return nil, gisio.Field{}, missingError{t.errorf("it has no analyte or field %q: the analytes are %s", name, quoted(t.analytes))}
	}
	same := slices.DeleteFunc(slices.Clone(t.Layer.Fields), func(f gisio.Field) bool {
		heading, _ := splitHeading(f.Name)
		return identity(heading) != wanted && !strings.EqualFold(f.Name, name)
	})
	switch len(same) {
	case 0:
		return nil, gisio.Field{}, missingError{note.Blame(t.Layer.Path, err)}
	case 1:
		return nil, same[0], nil
	}
	return nil, gisio.Field{}, t.errorf("%q could be any of %s: give the exact name, or rename one", name, strings.Join(list.Map(same, func(f gisio.Field) string { return strconv.Quote(f.Name) }), ", "))
}

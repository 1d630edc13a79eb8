package gisio

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// Field finds a field by name. It forgives case, padding, a unit in brackets
// and a .dbf file's cut names. The error lists the fields.
func (l *Layer) Field(name string) (Field, error) {
	j, err := l.fieldIndex(name)
	if err != nil {
		return Field{}, l.blame(err)
	}
	return l.Fields[j], nil
}

func (l *Layer) fieldNames() []string {
	names := make([]string, len(l.Fields))
	for j, field := range l.Fields {
		names[j] = field.Name
	}
	return names
}

func (l *Layer) fieldIndex(name string) (int, error) {
	names := l.fieldNames()
	found := matchNames(names, name)
	if len(found) == 0 && l.shortNames {
		found = matchCutNames(names, name)
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("it has no field %q: the fields are %s", name, quoteNames(names))
	case 1:
		return found[0], nil
	}
	return 0, fmt.Errorf("%q could be any of %s: give the exact name, or rename one; the fields are %s",
		name, quoteNames(pick(names, found)), quoteNames(names))
}

// matchNames returns the indices of the names that match, by the strictest rule
// under which any does.
func matchNames(names []string, wanted string) []int {
	trimmed := strings.TrimSpace(wanted)
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == wanted },
		func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), trimmed) },
		func(name string) bool { return strings.EqualFold(withoutUnit(name), trimmed) },
	} {
		if found := indicesWhere(names, matches); len(found) > 0 {
			return found
		}
	}
	return nil
}

// matchCutNames matches a long name to its first ten bytes, and to the names
// such as "concentr_1" that GDAL gives to later fields with the same ten.
func matchCutNames(names []string, wanted string) []int {
	const kept = 10
	if wanted = strings.TrimSpace(wanted); len(wanted) <= kept {
		return nil
	}
	cut := strings.TrimSpace(strings.ToValidUTF8(wanted[:kept], ""))
	found := indicesWhere(names, func(name string) bool { return strings.EqualFold(name, cut) })
	if len(found) == 0 {
		return nil
	}
	return append(found, indicesWhere(names, func(name string) bool { return strings.EqualFold(name, wanted[:kept-2]+"_1") })...)
}

func indicesWhere(names []string, matches func(string) bool) (found []int) {
	for j, name := range names {
		if matches(name) {
			found = append(found, j)
		}
	}
	return found
}

// withoutUnit makes "Zinc" of "Zinc (mg/kg)". An oxidation state is part of the
// name, as in "Cr (VI)".
func withoutUnit(name string) string {
	name = strings.TrimSpace(name)
	i := strings.LastIndexAny(name, "([")
	if i <= 0 || !strings.ContainsAny(name[len(name)-1:], ")]") {
		return name
	}
	if inside := name[i+1 : len(name)-1]; strings.Trim(inside, "IV") == "" {
		return name
	}
	return strings.TrimSpace(name[:i])
}

// bareName makes "xcoord" of "X_Coord (m)".
func bareName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, withoutUnit(name))
}

func quoteNames(names []string) string {
	const shown = 100
	if len(names) == 0 {
		return "none"
	}
	var quoted []string
	for _, name := range names[:min(shown, len(names))] {
		quoted = append(quoted, fmt.Sprintf("%.80q", name))
	}
	if len(names) > shown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-shown))
	}
	return strings.Join(quoted, ", ")
}

// renameClashes makes the names of fields differ, in any case, from each other
// and from a GeoPackage's own columns. The first n fields give way to the rest.
func renameClashes(fields []Field, n int) (renames []Rename) {
	taken := map[string]bool{"": true, gdal.IDColumn: true, gdal.GeometryColumn: true}
	var clashing []int
	for k := range fields {
		j := (k + n) % len(fields)
		key := strings.ToLower(fields[j].Name)
		if taken[key] {
			clashing = append(clashing, j)
		}
		taken[key] = true
	}
	slices.Sort(clashing)
	for _, j := range clashing {
		name := fields[j].Name + "_in"
		for k := 2; taken[strings.ToLower(name)]; k++ {
			name = fmt.Sprintf("%s_in%d", fields[j].Name, k)
		}
		taken[strings.ToLower(name)] = true
		renames = append(renames, Rename{fields[j].Name, name})
		fields[j].Name = name
	}
	return renames
}

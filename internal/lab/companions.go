package lab

import (
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
)

// companionRoles are those of columns that qualify a column of results.
var companionRoles = []Role{Unit, Qualifier, Detected, Undetected, Limit, LimitUnit}

// isCompanion reports whether a heading, such as Pb_DL, is a chemical's name and a role's.
func isCompanion(heading string) bool {
	k := key(heading)
	for _, h := range headings {
		for suffix := range strings.FieldsSeq(h.suffixes) {
			if name, cut := strings.CutSuffix(k, suffix); cut && symbolOf(name) != "" && symbolOf(k) == "" {
				return true
			}
		}
	}
	return false
}

// companionsOf returns the columns that qualify one of a table with a column for each analyte.
func (t *Table) companionsOf(field gisio.Field) (map[Role][]gisio.Field, error) {
	name, _ := splitHeading(field.Name)
	found, own := map[Role][]gisio.Field{}, key(name)
	for _, h := range headings {
		if t.named[h.role] || h.suffixes == "" {
			continue
		}
		suffixes := words(h.suffixes)
		for _, f := range t.Layer.Fields {
			heading, _ := splitHeading(f.Name)
			after, leads := strings.CutPrefix(key(heading), own)
			before, trails := strings.CutSuffix(key(heading), own)
			if own != "" && (leads && suffixes[after] || trails && suffixes[before]) && t.fits(h.role, f, h.role == Limit || h.role == Qualifier && after != "flag") {
				found[h.role] = append(found[h.role], f)
			}
		}
	}
	others := slices.DeleteFunc(t.Analytes(), func(other string) bool { return other == field.Name })
	for _, role := range companionRoles {
		shared := t.columns[role]
		if role == Limit && !t.named[role] && found[Qualifier] == nil && t.columns[Qualifier] == nil && t.columns[Detected] == nil {
			// Alone, RL is as likely a reduced level.
			shared = slices.DeleteFunc(slices.Clone(shared), func(f gisio.Field) bool { return len(key(f.Name)) <= 2 })
		}
		switch {
		case found[role] != nil || len(shared) == 0:
		case t.named[role] || !t.IsLong() && (len(others) == 0 || role == Unit):
			found[role] = shared
		case t.IsLong(), !slices.Contains(t.Analytes(), field.Name):
			// They are about other values.
		case len(shared) > 1 && shared[0].Name == shared[1].Name && t.position(shared[0].Name) > t.position(t.Analytes()[0]):
			found[role] = t.following(field, shared[0].Name)
		default:
			return nil, t.errorf("the column %q could be about %q or about %q: add --column %s=%s if it is about the values to map, or --column %s= if not",
				shared[0].Name, field.Name, others[0], role, shared[0].Name, role)
		}
	}
	return found, nil
}

func (t *Table) position(column string) int {
	return slices.IndexFunc(t.Layer.Fields, func(f gisio.Field) bool { return f.Name == column })
}

// following returns the column of a name that follows a field, before the next analyte.
func (t *Table) following(field gisio.Field, name string) []gisio.Field {
	fields, analytes := t.Layer.Fields, t.Analytes()
	for _, f := range fields[1+t.position(field.Name):] {
		if f.Name == name {
			return []gisio.Field{f}
		} else if slices.Contains(analytes, f.Name) {
			break
		}
	}
	return nil
}

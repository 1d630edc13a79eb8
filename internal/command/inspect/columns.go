package inspect

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
)

// Column is one of the file's, with what it is taken for.
type Column struct {
	Name string `json:"name"`
	// Role is one of --column, one of those below, or "" for none.
	Role string `json:"role"`
	// Of names the analyte that the column alone is about, as Pb_Q is about Pb.
	Of string `json:"of,omitempty"`
}

// The roles that --column does not have.
const (
	roleX, roleY, roleWKT = "x", "y", "geometry"
	// roleValues holds a known analyte's results, and roleNumbers other numbers.
	roleValues, roleNumbers = "values", "numbers"
)

// describeColumns also returns the names that --value can take.
func describeColumns(table *lab.Table) (columns []Column, values []string) {
	layer, known := table.Layer, table.Analytes()
	placedBy := layer.PlacedBy()
	for _, f := range layer.Fields {
		c := Column{Name: f.Name, Role: string(table.RoleOf(f.Name))}
		switch axis := slices.Index(placedBy, f.Name); {
		case axis >= 0 && len(placedBy) == 1:
			c.Role = roleWKT
		case axis >= 0:
			c.Role = []string{roleX, roleY}[axis]
		case table.IsLong() || c.Role != "":
		case slices.Contains(known, f.Name):
			c.Role = roleValues
		case holdsNumbers(layer, f.Name):
			c.Role = roleNumbers
		}
		columns = append(columns, c)
	}
	if table.IsLong() {
		return columns, known
	}
	holdsValues := func(c Column) bool { return c.Role == roleValues || c.Role == roleNumbers }
	for i := range columns {
		if holdsValues(columns[i]) {
			markCompanions(table, columns, columns[i].Name)
		}
	}
	for _, c := range columns {
		if holdsValues(c) && !slices.Contains(values, c.Name) {
			values = append(values, c.Name)
		}
	}
	return columns, values
}

func holdsNumbers(layer *gisio.Layer, name string) bool {
	numbers, err := layer.Reported(name)
	return err == nil && (slices.Contains(numbers.NonDetect, true) || slices.ContainsFunc(numbers.Values, func(v float64) bool { return !math.IsNaN(v) }))
}

// markCompanions gives their roles to the columns that qualify one analyte alone.
func markCompanions(table *lab.Table, columns []Column, analyte string) {
	bare := analyte
	for i, r := range analyte {
		if !strings.ContainsRune(" _([,.", r) {
			continue
		}
		if own, err := table.Resolve(analyte[:i]); err == nil && own == analyte {
			bare = analyte[:i]
			break
		}
	}
	for k, c := range columns {
		if c.Name == analyte || !strings.Contains(strings.ToLower(c.Name), strings.ToLower(bare)) || !slices.Contains([]string{"", roleValues, roleNumbers}, c.Role) {
			continue
		}
		if role := companionRole(*table.Layer, bare, table.Layer.Fields[k]); role != "" {
			columns[k].Role, columns[k].Of = string(role), analyte
		}
	}
}

// companionRole asks the reader itself: beside a column of ones, and with only one
// role allowed, a field has that role if the ones are no longer plain.
func companionRole(pair gisio.Layer, analyte string, field gisio.Field) lab.Role {
	pair.Fields = []gisio.Field{gisio.TextField(analyte, slices.Repeat([]string{"1"}, pair.Len())), field}
	bears := func(allowed lab.Role) bool {
		barred := map[lab.Role]string{lab.Unit: "", lab.Qualifier: "", lab.Detected: "", lab.Undetected: "", lab.Limit: ""}
		delete(barred, allowed)
		table, err := lab.Open(&pair, barred)
		if err != nil {
			return false
		}
		results, err := table.Read(analyte, lab.Reading{})
		return err != nil || !results.IsPlain
	}
	if bears("") {
		return ""
	}
	for _, role := range []lab.Role{lab.Unit, lab.Qualifier, lab.Detected, lab.Undetected, lab.Limit} {
		if bears(role) {
			return role
		}
	}
	return ""
}

package command

import (
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// The options of a laboratory's table.
var (
	OptLocations = &option.Option{
		Name: "locations", Group: "Laboratory", Kind: option.PointLayer, Placeholder: "FILE",
		Label: "Locations", Help: "The layer or table with each location's name and coordinates, where the samples' file has only the names.",
	}
	OptLimits = &option.Option{
		Name: "limits", Group: "Laboratory", Kind: option.Table, Placeholder: "FILE",
		Label: "Table of limits", Help: "A table of analyte, limit and unit. Every analyte that has both results and a limit is mapped, unless --value picks some.",
	}
	OptUnit = &option.Option{
		Name: "unit", Group: "Laboratory", Kind: option.Text, Placeholder: "UNIT", Advanced: true, Repeats: true, PerAnalyte: option.Replaces,
		Label: "Unit", Help: "The unit to convert the results to, such as mg/kg, which is also that of thresholds. Without it, that of --limits, or else the commonest in the file.",
	}
	OptNegative = &option.Option{
		Name: "negative", Group: "Laboratory", Kind: option.OneOf, Placeholder: "RULE", Advanced: true,
		Label: "Negative values", Help: "What a negative result means. Without it they are values, but a few that each come many times stop the run.",
		Choices: []option.Choice{
			{Name: string(lab.AsNonDetects), Help: "A non-detect: -5 is <5."},
			{Name: string(lab.AsMissing), Help: "No result."},
			{Name: string(lab.AsValues), Help: "A value like any other."},
		},
	}
	OptColumn = &option.Option{
		Name: "column", Group: "Laboratory", Kind: option.Text, Placeholder: "ROLE=NAME", Advanced: true, Repeats: true,
		Label: "Roles of columns",
		Help:  "Name the column of a role whose heading is not recognised: analyte, result, unit, qualifier, limit, location, type, top or bottom. ROLE= alone says that there is none. The command inspect shows the roles.",
	}
	OptKeepFar = &option.Option{
		Name: "keep-far", Group: "Laboratory", Kind: option.Switch, Advanced: true,
		Label: "Keep a far sample", Help: "Use a sample that lies far from all others. Without it the run stops, since that is mostly a slip in a coordinate.",
	}
)

// LabOptions say how a laboratory's table is read.
var LabOptions = []*option.Option{OptLocations, OptUnit, OptNegative, OptColumn, OptKeepFar}

func columnRoles(v option.Values) (map[lab.Role]string, error) {
	columns := map[lab.Role]string{}
	for _, text := range v[OptColumn] {
		name, column, found := strings.Cut(text, "=")
		if !found {
			return nil, engine.InputErrorf("%v is %q: write it as in %[1]v analyte=Parameter", OptColumn, text)
		}
		role, err := lab.ParseRole(name)
		if _, twice := columns[role]; twice {
			err = engine.InputErrorf("%v names two columns for %s: leave one out", OptColumn, role)
		}
		if err != nil {
			return nil, err
		}
		columns[role] = strings.TrimSpace(column)
	}
	return columns, nil
}

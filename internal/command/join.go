package command

import (
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// JoinSettings reads the options for [survey.Join].
func JoinSettings(v option.Values) (j survey.Joining, err error) {
	j = survey.Joining{Values: v[OptValue], Units: map[string]string{}, Negatives: lab.Negatives(v.Text(OptNegative))}
	for o, texts := range v {
		for _, text := range texts {
			name, value, named := option.CutAnalyte(text)
			if named && o.PerAnalyte != "" {
				j.Aliases = append(j.Aliases, name)
			}
			switch {
			case o == OptUnit && named:
				j.Units[name] = value
			case o == OptUnit:
				j.Units[""] = value
			case o == OptSecondary && !slices.Contains(j.Secondary, value):
				j.Secondary = append(j.Secondary, value)
			case o == OptErrorVariance:
				// A variance that is refused names no field, and the run reports it.
				r, _ := request(option.Values{o: {value}})
				j.ErrorFields = append(j.ErrorFields, r.ErrorField)
			}
		}
	}
	slices.Sort(j.Aliases)
	if v.Has(OptLimits) {
		layer, err := gisio.ReadTable(v.Text(OptLimits), gisio.ReadOptions{})
		if err != nil {
			return j, err
		}
		limits, _, err := lab.ReadLimits(layer) // the run gives the warnings
		if err != nil {
			return j, err
		}
		j.Limited = list.Map(limits, func(limit lab.Threshold) string { return limit.Analyte })
	}
	j.Settings, err = SiteSettings(v)
	return j, err
}

// AfterJoin returns the options that read the joined layer, without those that joining has used up.
func AfterJoin(v option.Values, settings survey.Settings, joined *survey.Joined) option.Values {
	left := maps.Clone(v)
	for _, o := range []*option.Option{OptLayer, OptWhere, OptX, OptY, OptLocations, OptColumn} {
		delete(left, o)
	}
	if !settings.Planar {
		delete(left, OptCRS)
	}
	if !v.Has(OptAt) && !v.Has(OptComposites) {
		delete(left, OptDepthUnit)
	}
	left[OptSecondary] = slices.DeleteFunc(slices.Clone(v[OptSecondary]), func(text string) bool {
		_, name, _ := option.CutAnalyte(text)
		return slices.Contains(joined.Unread, name)
	})
	// Negative values that were kept are still there, and could still be taken for codes.
	if lab.Negatives(v.Text(OptNegative)) != lab.AsValues {
		delete(left, OptNegative)
	}
	for _, role := range slices.Sorted(maps.Keys(joined.Columns)) {
		left[OptColumn] = append(left[OptColumn], string(role)+"="+joined.Columns[role])
	}
	return left
}

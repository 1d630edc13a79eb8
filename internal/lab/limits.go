package lab

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Threshold is a row of a table of limits.
type Threshold struct {
	Analyte string
	Value   float64
	// Unit is "" if the table states none.
	Unit string
}

var limitHeadings = `limit threshold limitvalue screeninglevel actionlevel criterion standard guideline grenzwert prufwert limite seuil valeurlimite grenswaarde interventiewaarde norm umbral valorlimite value`

// ReadLimits reads a table of analyte, limit and unit.
func ReadLimits(layer *gisio.Layer) (limits []Threshold, warnings []string, err error) {
	t := &Table{Layer: layer}
	named := map[Role]string{}
	for _, heading := range slices.Backward(strings.Fields(limitHeadings)) {
		for _, f := range layer.Fields {
			if name, _ := splitHeading(f.Name); key(name) == heading {
				named[Result] = f.Name
			}
		}
	}
	if err := t.findColumns(named); err != nil {
		return nil, nil, err
	}
	if named[Result] == "" || t.columns[Analyte] == nil {
		return nil, nil, t.errorf("a table of limits needs the columns analyte, limit and unit, and at least one row: rename its columns")
	}
	numbers, err := layer.Numbers(named[Result])
	if err != nil {
		return nil, nil, note.Blame(layer.Path, err)
	}
	_, ofColumn := splitHeading(named[Result])
	units, _ := layer.Texts("unit")
	first := map[string]int{}
	for row, value := range numbers.Values {
		limit := Threshold{t.text(Analyte, row), value, cmp.Or(t.text(Unit, row), ofColumn.text)}
		if units != nil {
			limit.Unit = cmp.Or(limit.Unit, units[row])
		}
		earlier, seen := first[identity(limit.Analyte)]
		switch {
		case limit.Analyte == "":
			return nil, nil, t.errorf("%s has no analyte: fill it in, or remove the row", layer.Label(row))
		case math.IsNaN(value):
			numbers.Warnings = append(numbers.Warnings, t.sentence("%s has no limit in %s: fill it in to have it judged", limit.Analyte, layer.Label(row)))
		case value <= 0:
			return nil, nil, t.errorf("%s: the limit of %s is %v: it must be above 0", layer.Label(row), limit.Analyte, value)
		case seen:
			return nil, nil, t.errorf("%s has a limit in %s and in %s: keep the one that applies to this site", limit.Analyte, layer.Label(earlier), layer.Label(row))
		default:
			first[identity(limit.Analyte)], limits = row, append(limits, limit)
		}
	}
	return limits, numbers.Warnings, nil
}

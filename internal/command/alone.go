package command

import (
	"fmt"
	"maps"

	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Alone returns the options, and the request, of a run of one of a table's
// analytes, under the table's own name. Values for its other analytes are left out.
func Alone(v option.Values, table *lab.Table, analyte string) (own option.Values, r survey.Request, err error) {
	own = maps.Clone(v)
	own[OptValue] = []string{analyte}
	for o, texts := range v {
		if o.PerAnalyte == "" {
			continue
		}
		var given []option.Assignment
		for _, text := range texts {
			name, value, named := option.CutAnalyte(text)
			if !named {
				given = append(given, option.Assignment{Analyte: option.EveryAnalyte, Text: text})
			} else if name, err = table.Resolve(name); err != nil {
				return nil, r, fmt.Errorf("%v %s: %w", o, text, err)
			} else if name == analyte {
				given = append(given, option.Assignment{Text: value})
			}
		}
		if own[o], err = o.ForAnalyte(given, 0); err != nil {
			return nil, r, fmt.Errorf("%s: %w", analyte, err)
		}
	}
	r, err = request(own)
	return own, r, err
}

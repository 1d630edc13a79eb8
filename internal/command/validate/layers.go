package validate

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// layerEntry is one method's scores on the held-out samples from one layer.
type layerEntry struct {
	depth.Layer
	*entry
}

// scoreLayers leaves out the layers without a sample.
func scoreLayers(layers []depth.Layer, held *survey.Analyte, entries []*entry) (scored []layerEntry) {
	for _, layer := range layers {
		within := depth.Within(held.Depths, layer.Depth)
		for _, e := range entries {
			if cases := list.Pick(e.cases, within); slices.ContainsFunc(cases, func(c validate.Case) bool { return !c.Prediction.IsEmpty() }) {
				scored = append(scored, layerEntry{layer, newEntry(e.method, cases, nil)})
			}
		}
	}
	return scored
}

func (v validation) layerFields() []gisio.Field {
	number := func(name string, value func(layerEntry) float64) gisio.Field {
		return gisio.RealField(name, list.Map(v.layers, value))
	}
	return []gisio.Field{
		number("top", func(l layerEntry) float64 { return l.Top }), number("bottom", func(l layerEntry) float64 { return l.Bottom }),
		gisio.TextField("method", list.Map(v.layers, func(l layerEntry) string { return l.method })),
		gisio.IntegerField("n", list.Map(v.layers, func(l layerEntry) int64 { return int64(l.N) }), nil),
		number("mpe", func(l layerEntry) float64 { return l.MPE }), number("rmspe", func(l layerEntry) float64 { return l.RMSPE }),
		number("crps", func(l layerEntry) float64 { return l.CRPS }), number("coverage_90", func(l layerEntry) float64 { return l.Coverage(0.9) }),
	}
}

func (v validation) layerTable() report.Table {
	return report.Table{
		Caption: "A sample counts in every layer that it was taken from.",
		Header:  []string{"Layer", "Method", "n", "Mean error", "RMSPE", "CRPS", "In 90%"},
		Rows: list.Map(v.layers, func(l layerEntry) []string {
			return []string{depth.Text(l.Depth), l.method, fmt.Sprint(l.N), report.Number(l.MPE), report.Number(l.RMSPE), report.Number(l.CRPS), report.Percent(l.Coverage(0.9))}
		}),
	}
}

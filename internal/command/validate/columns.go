package validate

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// columns returns what every result says of a point, for each case of each entry.
func (a analysis) columns(t command.Task, h holdout, fits []fit, entries []*entry) *result.Columns {
	n := h.held.Len()
	c := result.NewColumns(a.question, t.Analyte.Site.Units(), n*len(entries))
	for k, e := range entries {
		for i, held := range e.cases {
			row := k*n + i
			c.Set(row, held.Prediction)
			c.Judge(row, c.Evidence(row))
		}
	}
	if h.separate {
		c.Samples = slices.Repeat(samplesAt(h.held, t.Analyte), len(entries))
	}
	if a.diagnostics {
		// They are those of the fit to all samples, even where there are folds.
		for k, f := range fits {
			d := target.DiagnosticsOf(f.For(false), t.Log)
			into := c.DiagnosticColumns(d.List)
			for j, column := range d.NewWorker().Diagnose(h.targets) {
				copy(into[j][k*n:], column)
			}
		}
	}
	return c
}

// samplesAt counts the fitted samples at the spot of each test sample.
func samplesAt(test, fitted *survey.Analyte) []int64 {
	index, reach := geo.NewIndex(fitted.X, fitted.Y), fitted.SameSpot()
	return list.Map(list.Indices(test.Len()), func(i int) int64 {
		there := index.Inside(orb.Point{test.X[i], test.Y[i]}, reach)
		if test.Depths != nil {
			there = depth.Within(list.Pick(fitted.Depths, there), test.Depths[i])
		}
		return int64(len(there))
	})
}

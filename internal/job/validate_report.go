package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/report"
)

const guideColour = "#777777"

func (r *run) presentValidation(v *validation) {
	if r.findings.validated = true; !r.reporting() {
		return
	}
	verdict := v.verdict(r.levels(optThreshold))
	r.answer(report.Lead(verdict[0]), report.List(verdict[1:]), report.Paragraph("Held out: "+v.design+
		". These scores are for single samples, which are harder to predict than the average of a parcel."), v.leagueTable())
	var figures []report.Figure
	if chart := v.accuracyPlot(); len(chart.Series) > 1 {
		figures = append(figures, chart)
	}
	r.section("Uncertainty and errors", report.Panel{Figures: append(figures, r.errorMap(v, v.league()[0]))})
	r.presentLocalScores(v, v.league()[0])
	var scatters []report.Figure
	for i, e := range v.entries {
		scatters = append(scatters, v.scatter(e, methodColour(i), r.record.Value))
	}
	r.section("Observed against predicted", report.Panel{Figures: scatters})
	if r.Has(optThreshold) {
		r.section("Finding what is above a limit", v.thresholdTable(r.levels(optThreshold)))
	}
	if len(v.entries) > 1 {
		r.answer(report.Paragraph(fmt.Sprintf("Where this page describes one model, it is that of %s, fitted to all samples.", v.entries[0].method)))
	}
}

func methodColour(i int) string { return report.Palette[i%len(report.Palette)] }

func (v *validation) accuracyPlot() report.Chart {
	chart := report.Chart{
		Title: "Accuracy plot", Caption: "On the diagonal, the stated uncertainty is honest. Below it, the method is too sure of itself.",
		X: report.Axis{Label: "Share that the intervals should hold, %"}, Y: report.Axis{Label: "Share that they hold, %"},
		Series: []report.Series{{Style: report.Dashed, X: []float64{0, 100}, Y: []float64{0, 100}, Colour: guideColour}},
	}
	for i, e := range v.entries {
		held := mapped(e.Accuracy, func(p validate.Interval) float64 { return 100 * p.Coverage })
		// Methods with one distribution, as ked and ck, would hide each other.
		if same := slices.IndexFunc(chart.Series, func(s report.Series) bool { return slices.Equal(s.Y, held) }); same >= 0 {
			chart.Series[same].Label += " and " + e.method
		} else if e.Accuracy != nil {
			chart.Series = append(chart.Series, report.Series{
				Label: e.method, Style: report.Line, Colour: methodColour(i),
				X: mapped(e.Accuracy, func(p validate.Interval) float64 { return 100 * p.Probability }), Y: held,
			})
		}
	}
	return chart
}

// scatter has the same axes for every method.
func (v *validation) scatter(e *entry, colour, value string) report.Chart {
	low, high := math.Inf(1), math.Inf(-1)
	for _, other := range v.entries {
		for _, c := range other.cases {
			if !c.Prediction.IsEmpty() {
				low, high = min(low, c.Value(), c.Prediction.Value), max(high, c.Value(), c.Prediction.Value)
			}
		}
	}
	ends, log := []float64{low, high}, low > 0 && high > 30*low
	chart := report.Chart{
		Title: e.method, Caption: "Samples above the diagonal were predicted too low.",
		X: report.Axis{Label: "Predicted " + value, Log: log}, Y: report.Axis{Label: "Observed " + value, Log: log},
		Series: []report.Series{
			{Style: report.Dashed, X: ends, Y: ends, Colour: guideColour},
			{X: mapped(e.cases, func(c validate.Case) float64 { return c.Prediction.Value }), Y: mapped(e.cases, validate.Case.Value), Colour: colour},
		},
	}
	if slices.Contains(v.held.nonDetect, true) {
		chart.Caption += " Non-detects are drawn at half their limit."
	}
	return chart
}

func (r *run) errorMap(v *validation, e *entry) report.Map {
	reach := 2 * e.RMSPE
	return r.bareMap("Errors of "+e.method, "Red samples were predicted too low. A patch of one colour hints at something that the model lacks.", report.Layer{
		X: v.held.X, Y: v.held.Y, Values: mapped(e.cases, validate.Case.Residual),
		Colours: report.Between("Observed minus predicted "+r.record.Value, report.DivergingRamp, -reach, reach),
	})
}

func (v *validation) thresholdTable(thresholds []level) report.Table {
	table := report.Table{
		Caption: "A bias score of 1 flags as many samples as are really above. Peirce is 1 for a perfect split and 0 for chance. Brier scores the probabilities: less is better.",
		Header:  []string{"Limit", "Method", "Found", "Missed", "False alarms", "Bias score", "Peirce", "Brier"},
	}
	for i, t := range thresholds {
		for _, e := range v.entries {
			s := e.thresholds[i]
			table.Rows = append(table.Rows, []string{
				t.text, e.method, fmt.Sprint(s.Hits), fmt.Sprint(s.Misses), fmt.Sprint(s.FalseAlarms),
				report.Number(s.Bias), report.Number(s.Peirce), report.Number(s.Brier),
			})
		}
	}
	return table
}

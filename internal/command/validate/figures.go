package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
)

func (l league) table() report.Table {
	table := report.Table{
		Caption: "The method with the least CRPS, which rewards both close predictions and honest uncertainty, comes first. Mean error is observed minus predicted. For RMSPE, relative RMSE, CRPS and rank, less is better. " +
			"MSDR and G are near 1 where the stated uncertainty is honest.",
		Header: []string{"Method", "n", "Mean error", "RMSPE", "Rel. RMSE", "CRPS", "MSDR", "G", "In 90%", "Rank"},
	}
	for _, e := range l.entries {
		held := report.Number(math.NaN())
		if e.Accuracy != nil {
			held = report.Percent(e.Coverage(0.9))
		}
		numbers := list.Map([]float64{e.MPE, e.RMSPE, e.RelativeRMSE, e.CRPS, e.MSDR, e.G}, report.Number)
		table.Rows = append(table.Rows, slices.Concat([]string{e.method, fmt.Sprint(e.N)}, numbers, []string{held, report.Number(e.rank.Mean)}))
	}
	return table
}

func (v validation) accuracyPlot() report.Chart {
	chart := report.Chart{
		Title: "Accuracy plot", Caption: "On the diagonal, the stated uncertainty is honest. Below it, the method is too sure of itself.",
		X: report.Axis{Label: "Share that the intervals should hold, %"}, Y: report.Axis{Label: "Share that they hold, %"},
		Series: []report.Series{{Style: report.Dashed, X: []float64{0, 100}, Y: []float64{0, 100}, Colour: present.GuideColour}},
	}
	for i, e := range v.entries {
		held := list.Map(e.Accuracy, func(p validate.Interval) float64 { return 100 * p.Coverage })
		// Methods with one distribution, as ked and ck, would hide each other.
		if same := slices.IndexFunc(chart.Series, func(s report.Series) bool { return slices.Equal(s.Y, held) }); same >= 0 {
			chart.Series[same].Label += " and " + e.method
		} else if e.Accuracy != nil {
			chart.Series = append(chart.Series, report.Series{
				Label: e.method, Style: report.Line, Colour: present.Colour(i),
				X: list.Map(e.Accuracy, func(p validate.Interval) float64 { return 100 * p.Probability }), Y: held,
			})
		}
	}
	return chart
}

// scatter has the same axes for every method.
func (v validation) scatter(e *entry, colour, value string) report.Chart {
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
			{Style: report.Dashed, X: ends, Y: ends, Colour: present.GuideColour},
			{X: list.Map(e.cases, func(c validate.Case) float64 { return c.Prediction.Value }), Y: list.Map(e.cases, validate.Case.Value), Colour: colour},
		},
	}
	if slices.Contains(v.held.NonDetect, true) {
		chart.Caption += " Non-detects are drawn at half their limit."
	}
	return chart
}

func (v validation) errorMap(s *present.Story, e *entry) report.Map {
	reach := 2 * e.RMSPE
	return s.BareMap("Errors of "+e.method, "Red samples were predicted too low. A patch of one colour hints at something that the model lacks.", report.Layer{
		X: v.held.X, Y: v.held.Y, Values: list.Map(e.cases, validate.Case.Residual),
		Colours: report.Between("Observed minus predicted "+s.ValueLabel(), report.DivergingRamp, -reach, reach),
	})
}

func (v validation) thresholdTable(thresholds []level.Level) report.Table {
	table := report.Table{
		Caption: "A bias score of 1 flags as many samples as are really above. Peirce is 1 for a perfect split and 0 for chance. Brier scores the probabilities: less is better.",
		Header:  []string{"Limit", "Method", "Found", "Missed", "False alarms", "Bias score", "Peirce", "Brier"},
	}
	for i, t := range thresholds {
		for _, e := range v.entries {
			s := e.thresholds[i]
			table.Rows = append(table.Rows, []string{
				t.Text, e.method, fmt.Sprint(s.Hits), fmt.Sprint(s.Misses), fmt.Sprint(s.FalseAlarms),
				report.Number(s.Bias), report.Number(s.Peirce), report.Number(s.Brier),
			})
		}
	}
	return table
}

package validate

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

func (v validation) tell(r *result.Result, reporting bool) *present.Story {
	s := present.Tell(r, reporting)
	s.TellModel()
	s.TellLeague(r.RivalLeague)
	s.Say("Held out", "%s", v.design)
	s.SayAll("Scores", inColumns(v.league.table()))
	if v.layers != nil {
		s.SayAll("By layer", inColumns(v.layerTable()))
		s.Section("Scores by layer", v.layerTable())
	}
	s.SayFirst("Verdict", v.league.verdict(limitsInWords(r))...)
	if reporting {
		v.show(s)
	}
	return s
}

// inColumns lays a table out for the terminal.
func inColumns(table report.Table) []string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush() // a strings.Builder cannot fail
	return strings.Split(strings.TrimSpace(text.String()), "\n")
}

// show fills the report.
func (v validation) show(s *present.Story) {
	best := v.league.entries[0]
	verdict := v.league.verdict(limitsInWords(s.Result))
	s.Answer(report.Lead(verdict[0]), report.List(verdict[1:]), report.Paragraph("Held out: "+v.design+
		". These scores are for single samples, which are harder to predict than the average of a parcel."), v.league.table())
	s.Next(best.advice())
	var figures []report.Figure
	if chart := v.accuracyPlot(); len(chart.Series) > 1 {
		figures = append(figures, chart)
	}
	s.Section("Uncertainty and errors", report.Panel{Figures: append(figures, v.errorMap(s, best))})
	v.showLocalScores(s, best)
	var scatters []report.Figure
	for i, e := range v.entries {
		scatters = append(scatters, v.scatter(e, present.Colour(i), s.Analyte.Name))
	}
	s.Section("Observed against predicted", report.Panel{Figures: scatters})
	if len(s.Question.Thresholds) > 0 {
		s.Section("Finding what is above a limit", v.thresholdTable(limitsInWords(s.Result)))
	}
	if len(v.entries) > 1 {
		s.Answer(report.Paragraph(fmt.Sprintf("Where this page describes one model, it is that of %s, fitted to all samples.", v.entries[0].method)))
	}
}

// showLocalScores shows where the best method's stated uncertainty holds.
func (v validation) showLocalScores(s *present.Story, e *entry) {
	if v.errorComap == nil {
		return
	}
	c, nearest := *v.errorComap, localCases(v.held)
	c.Fields = [2]string{c.Fields[0] + " of " + s.ValueLabel(), c.Fields[1] + " of " + s.ValueLabel()}
	figure := s.ComapFigure(c, "Actual against estimated error of "+e.method,
		"Samples at the top left were missed by much though the method was sure of them. At the bottom right it was more doubtful than it had to be. Look for clusters in those corners.")
	localMap := func(title, caption, legend string, ramp report.Ramp, score func(validate.LocalScores) float64) report.Figure {
		values := list.Map(e.local, score)
		return s.BareMap(title+" of "+e.method, caption, report.Layer{X: v.held.X, Y: v.held.Y, Values: values, Colours: report.Graduated(legend, ramp, values)})
	}
	s.Section("Where the uncertainty holds", figure, report.Panel{Figures: []report.Figure{
		localMap("Local G", fmt.Sprintf("G among the nearest %d samples. With so few, honest intervals give about %.2f, not 1.", nearest, honestLocalG(nearest)),
			"G", report.Ramp{report.ValueRamp[4], report.ValueRamp[2], report.ValueRamp[0]}, func(l validate.LocalScores) float64 { return l.G }),
		localMap("Local interval width", "Among the same samples. Narrow is good only where G is high.",
			s.ValueLabel(), report.VarianceRamp, func(l validate.LocalScores) float64 { return l.Width }),
	}})
}

// limitsInWords returns the thresholds with the unit in their texts.
func limitsInWords(r *result.Result) []level.Level {
	return list.Map(r.Question.Thresholds, func(t level.Level) level.Level {
		return level.Level{Text: r.Analyte.WithUnit(t.Text), Value: t.Value}
	})
}

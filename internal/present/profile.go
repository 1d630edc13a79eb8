package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// TellProfile tells how the samples change with depth.
func (s *Story) TellProfile(p *result.Profile) {
	first, last := p.Levels[0], p.Levels[len(p.Levels)-1]
	text := fmt.Sprintf("The median is %s in the samples from %s", s.Analyte.WithUnit(report.Number(first.Median)), depth.Text(first.Span))
	if len(p.Levels) > 1 {
		text += fmt.Sprintf(", and %s in those from %s", report.Number(last.Median), depth.Text(last.Span))
	}
	if s.Say("Profile", "%s.", text); len(p.Bins) > 0 {
		s.Say("Vertical", "semivariance %s at %.3g m apart, and %s at %.3g m", report.Number(p.Bins[0].Gamma), p.Bins[0].Distance, report.Number(p.Bins[len(p.Bins)-1].Gamma), p.Bins[len(p.Bins)-1].Distance)
	}
	if !s.Reporting {
		return
	}
	figures := []report.Figure{depthTeller{s}.profileChart(p.Levels)}
	if len(p.Bins) > 0 {
		figures = append(figures, depthTeller{s}.verticalChart(p.Bins))
	}
	s.Section("With depth", report.Paragraph(text+". Where boreholes stop at a clean sample, the deep samples come from the worst ground, and do not stand for the site."), report.Panel{Figures: figures})
}

func (s depthTeller) profileChart(levels []depth.Level) report.Chart {
	values, down := s.Analyte.StandIns(), list.Map(levels, func(l depth.Level) float64 { return -l.Middle })
	line := func(label string, style report.Style, of func(depth.Level) float64) report.Series {
		return report.Series{Label: label, Style: style, X: list.Map(levels, of), Y: down, Colour: Colour(1)}
	}
	return report.Chart{
		Title: "Profile", Caption: "Each sample is drawn at the middle of its interval, and a non-detect at its stand-in.",
		X: report.Axis{Label: s.ValueLabel(), Log: slices.Min(values) > 0 && slices.Max(values) > 30*slices.Min(values)}, Y: levelAxis,
		Series: []report.Series{
			{Label: "samples", X: values, Y: list.Map(list.Indices(len(values)), func(i int) float64 { return -s.Analyte.Depths[i].Middle() }), Colour: report.DecisionRamp[0]},
			line("median", report.Line, func(l depth.Level) float64 { return l.Median }),
			line("quartiles", report.Dashed, func(l depth.Level) float64 { return l.Q1 }), line("", report.Dashed, func(l depth.Level) float64 { return l.Q3 }),
		},
	}
}

func (s depthTeller) verticalChart(bins []depth.Bin) report.Chart {
	apart := list.Map(bins, func(b depth.Bin) float64 { return b.Distance })
	chart := report.Chart{
		Title: "Vertical variogram", Caption: "Pairs in one borehole, of " + s.ScaleText() + " less its mean at each depth. Larger dots stand for more pairs.",
		X: report.Axis{Label: "distance down (m)", Include: []float64{0}}, Y: report.Axis{Label: "semivariance", Include: []float64{0}},
		Series: []report.Series{{Label: "samples", X: apart, Y: list.Map(bins, func(b depth.Bin) float64 { return b.Gamma }), Weights: list.Map(bins, func(b depth.Bin) float64 { return float64(b.Pairs) })}},
	}
	if !math.IsNaN(bins[0].Model) {
		chart.Series = append(chart.Series, report.Series{Label: "model, for the same intervals", Style: report.Line, X: apart, Y: list.Map(bins, func(b depth.Bin) float64 { return b.Model }), Colour: Colour(0)})
	}
	return chart
}

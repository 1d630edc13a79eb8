package present

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// appendix makes the blocks on the samples and the model, which every report has.
type appendix struct{ *Story }

func (s appendix) sampleBlocks() []report.Block {
	v := s.Analyte
	if v == nil || s.ShowsSamples {
		return nil
	}
	text := fmt.Sprintf("%s from %s were used. %s runs from %s to %s.",
		note.Count(v.Len(), "sample"), note.Count(s.Counts.Read, "row"), s.Analyte.Name, v.Show(slices.Min(v.Z)), v.WithUnit(v.Show(slices.Max(v.Z))))
	if s.Counts.NonDetects > 0 {
		text += fmt.Sprintf(" The figures show the %s at the detection limit.", note.Count(s.Counts.NonDetects, "non-detect"))
	}
	if s.Counts.OverRange > 0 {
		text += fmt.Sprintf(" The figures show the %s over the measuring range at the limit; the truth is higher.", note.Count(s.Counts.OverRange, "result"))
	}
	histogram := report.Histogram{Title: "Distribution", Label: s.ValueLabel(), Count: "samples", Values: v.Reported}
	if low := slices.Min(v.Reported); low > 0 && slices.Max(v.Reported) > 30*low {
		histogram.Log, histogram.Caption = true, "The axis is logarithmic."
	}
	limits := report.Series{Label: "limit", Style: report.Rule, Colour: report.DecisionRamp[2]}
	for _, t := range s.Question.Thresholds {
		limits.X = append(limits.X, t.Value)
		histogram.Over = []report.Series{limits}
	}
	measured := s.BareMap("Measured values", "", s.MeasuredLayer())
	blocks := []report.Block{report.Paragraph(text), report.Panel{Figures: []report.Figure{measured, histogram}}}
	if len(v.Extremes) > 0 {
		table := report.Table{
			Caption: note.Sprintf("Extreme values, far above the next highest (%.6g). They were kept: check them against the laboratory's report.", v.NextHighest),
			Header:  []string{"In the file", v.NameAndUnit()},
		}
		for _, i := range v.Extremes {
			table.Rows = append(table.Rows, []string{v.Label(i), v.Show(v.Z[i])})
		}
		blocks = append(blocks, table)
	}
	return blocks
}

// distributionBlocks draw the flexible transform's distribution against the samples'.
func (s appendix) distributionBlocks() []report.Block {
	d, v := s.Review.Distribution, s.Analyte
	if d == nil {
		return nil
	}
	measured := report.Series{Label: "samples", Colour: report.Palette[1]}
	limits := report.Series{Label: "limits of samples that were not measured", Colour: "#8c8c8c"}
	for k, i := range d.Samples {
		dots := &measured
		if v.Censored != nil && v.Censored[i] {
			dots = &limits
		}
		dots.X, dots.Y = append(dots.X, v.Z[i]), append(dots.Y, d.Ranks[k])
	}
	band := report.Series{Label: "90% of the fits", Style: report.Band, X: d.Values, Y: d.Low, Upper: d.High, Colour: report.Palette[0]}
	line := report.Series{Label: "fitted", Style: report.Line, X: d.Values, Y: d.Mean, Colour: report.Palette[0]}
	chart := report.Chart{
		Title: "Fitted distribution and samples", Caption: "The line should follow the dots. A flat stretch is a range of values that hardly occurs.",
		X: report.Axis{Label: s.ValueLabel(), Log: true}, Y: report.Axis{Label: "share at or below (%)", Include: []float64{0, 100}},
		Series: []report.Series{band, line, measured},
	}
	if len(limits.X) > 0 {
		chart.Series = append(chart.Series, limits)
	}
	text := "The transform is a curve fitted to the samples' own distribution. Many such curves fit them, and the results allow for that."
	if len(s.Review.Spikes) == 0 {
		text += " No sample stands out as a spike, such as shot or slag among ordinary soil would give."
	}
	return []report.Block{report.Paragraph(text), chart}
}

// spikeBlocks say in the answer that the model found spikes, if it did.
func (s appendix) spikeBlocks() []report.Block {
	if len(s.Review.Spikes) == 0 {
		return nil
	}
	spikes := list.Map(s.Review.Spikes, func(i int) string {
		return note.Sprintf("%.6g (%s)", s.Analyte.Z[i], s.Analyte.Label(i))
	})
	return []report.Block{report.Paragraph(fmt.Sprintf("Spikes were found in %d of the %s: %s. They are far above the samples around them, as scattered shot, slag or paint chips are. "+
		"Most such spots are missed by any survey, so the results allow for more of them, above all near these. That leaves ground uncertain although its own samples are low.",
		len(spikes), note.Count(s.Analyte.Len(), "sample"), note.FirstFew(spikes)))}
}

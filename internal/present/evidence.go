package present

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// tellEvidence adds the composites and the secondary readings to the summary's account of the samples.
func (s *Story) tellEvidence() {
	if s.Counts.Composites > 0 {
		s.Say("", "%s among them", note.Count(s.Counts.Composites, "composite"))
	}
	for _, r := range s.Counts.Secondary {
		s.Say("Secondary", "%s of %s, %d of them at a sample", note.Count(r.Used, "reading"), r.Name, r.AtSamples)
	}
}

// compositeBlocks show where the composites were mixed from.
func (s appendix) compositeBlocks() []report.Block {
	v := s.Analyte
	if s.Counts.Composites == 0 {
		return nil
	}
	mixed := slices.DeleteFunc(list.Indices(v.Len()), func(i int) bool { return !v.IsComposite(i) })
	aliquots := list.Map(mixed, func(i int) int { return v.Composites[i].Aliquots })
	count := note.Count(slices.Max(aliquots), "spot")
	if least := slices.Min(aliquots); least < slices.Max(aliquots) {
		count = fmt.Sprintf("%d to %s", least, count)
	}
	text := fmt.Sprintf("%d of the %s were mixed from %s each, all over their areas. Each counts as the mean of so many spots, so the area's true mean is still uncertain, and more so with few spots.",
		len(mixed), note.Count(v.Len(), "sample"), count)
	areas := report.Layer{
		Geometries: list.Map(mixed, func(i int) orb.Geometry { return v.Composites[i].Area.Polygons() }),
		Values:     list.Pick(v.Reported, mixed), Colours: s.ValueColours(),
	}
	return []report.Block{report.Paragraph(text), s.BareMap("Composites as measured", "", areas)}
}

// secondaryBlocks set each secondary variable against the samples, and say what they were worth.
func (s appendix) secondaryBlocks() []report.Block {
	r := s.Review.Secondary
	if r == nil {
		return nil
	}
	var names []string
	var figures []report.Figure
	for k, counts := range s.Counts.Secondary {
		other := s.Analyte.Secondary[k]
		label := counts.Name
		if names = append(names, counts.Name); counts.Unit != "" {
			label += ", in " + counts.Unit
		}
		caption := "They inform the predictions, but do not count as sampled ground."
		if r.Telling(s.Analyte.Samples, k) {
			caption = "They count as sampled ground."
		}
		readings := report.Layer{X: other.X, Y: other.Y, Values: other.Z, Colours: report.Graduated(label, report.ValueRamp, other.Z)}
		figures = append(figures, s.pairChart(k, label), s.SiteMap(note.Count(counts.Used, "reading")+" of "+counts.Name, caption, readings))
	}
	finding := fmt.Sprintf("Using %s cut the error by %.0f%%.", strings.Join(names, " and "), 100*r.Gain())
	if !r.Helps() {
		finding = fmt.Sprintf("Using %s made no clear improvement: the error changed by %+.0f%%.", strings.Join(names, " and "), -100*r.Gain())
	}
	method := fmt.Sprintf(" Each sample was left out together with the readings at its spot, and predicted with the other readings and without any. "+
		"The score (CRPS) is %s against %s. Readings help where there is no sample; those at the samples only show how the two go together.",
		report.Number(r.With), s.Analyte.WithUnit(report.Number(r.Without)))
	return []report.Block{report.Paragraph(finding + method), report.Panel{Figures: figures}}
}

func (s appendix) pairChart(k int, label string) report.Chart {
	v, r := s.Analyte, s.Review.Secondary
	other, pairs := v.Secondary[k], r.Pairs[k]
	measured, limits := report.Series{Label: "both measured"}, report.Series{Label: "one or both at a limit", Colour: GuideColour}
	for n, i := range pairs.Samples {
		j, dots := pairs.Readings[n], &measured
		if v.NonDetect[i] || v.OverRange[i] || other.Censored != nil && other.Censored[j] {
			dots = &limits
		}
		dots.X, dots.Y = append(dots.X, other.Z[j]), append(dots.Y, v.Reported[i])
	}
	x, y := slices.Concat(measured.X, limits.X), slices.Concat(measured.Y, limits.Y)
	log := min(slices.Min(x), slices.Min(y)) > 0 && slices.Max(y) > 10*slices.Min(y)
	chart := report.Chart{
		Title: v.Name + " against " + other.Name, Caption: "Each dot is a sample and the reading at its spot.",
		X: report.Axis{Label: label, Log: log}, Y: report.Axis{Label: s.ValueLabel(), Log: log}, Series: []report.Series{measured, limits},
	}
	if limits.X == nil {
		chart.Series = []report.Series{{X: measured.X, Y: measured.Y}}
	}
	if pairs.Nearest {
		chart.Caption = "Few readings are at a sample's spot, so each dot is a sample and the nearest reading."
	}
	if rho := r.Correlation(v.Samples, k); !math.IsNaN(rho) {
		chart.Caption += fmt.Sprintf(" Their rank correlation is %.2f. The dots need not lie on a straight line, nor the two be equal.", rho)
	}
	return chart
}

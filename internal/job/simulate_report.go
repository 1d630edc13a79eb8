package job

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/report"
)

// newExamples returns a thumbnail for each realisation that the report shows.
func (s *simulation) newExamples(m *rasters) (examples []*report.Thumbnail) {
	for s.reporting() && len(examples) < min(2, s.stored(storedRasters)) {
		examples = append(examples, report.NewThumbnail(m.cells.Grid))
	}
	return examples
}

func (s *simulation) presentExamples(m *rasters, examples []*report.Thumbnail) error {
	if len(examples) == 0 {
		return nil
	}
	layers, err := s.thumbnailLayers(m.cells.CRS, examples...)
	if err != nil {
		return err
	}
	var maps []report.Figure
	colours := report.Stretched(s.valueLabel(), report.ValueRamp, layers[0].Values)
	for r, layer := range layers {
		layer.Colours = colours
		maps = append(maps, s.siteMap(fmt.Sprintf("Realisation %d", r+1), "", layer))
	}
	s.section("What the site could look like", report.Paragraph(fmt.Sprintf(
		"Each of the %d realisations agrees with the samples, and is as patchy as the real ground. None is a map to dig by: the prediction is their average.",
		s.realisations)), report.Panel{Figures: maps})
	return nil
}

// presentTotals puts the totals at the head of the answer.
func (s *simulation) presentTotals() {
	var answer []report.Block
	var histograms []report.Figure
	for i, a := range s.areas {
		for k := range s.thresholds {
			totals := s.totals(a, k)
			text := s.inWords(totals[0])
			for _, t := range totals[1:] {
				text += " " + s.inWords(t)
			}
			// Where there are parcels, the decision is made on them.
			if i == 0 {
				answer = append(answer, report.Lead(text))
			} else {
				answer = append(answer, report.Paragraph(text))
			}
			histograms = append(histograms, histogramOf(totals[0], a.over[k]))
		}
	}
	if len(answer) > 0 {
		answer = append(answer, report.Paragraph("These totals are what is truly over the limit, wherever it lies. To be sure of removing it, "+
			"the uncertain ground must be dug or sampled too, which costs more."))
	}
	s.findings.answer = slices.Concat(answer, s.findings.answer)
	s.findings.maps = slices.Concat(histograms, s.findings.maps)
}

func histogramOf(t total, areas []float64) report.Histogram {
	unit, size := areaUnit(t.Whole)
	values := make([]float64, len(areas))
	for r, area := range areas {
		values[r] = area / size
	}
	return report.Histogram{
		Title: fmt.Sprintf("Total area of %s over %s", t.Targets, t.Threshold), Label: "area," + unit, Count: "realisations", Values: values,
		Over: []report.Series{{Label: "90% interval", Style: report.Rule, X: []float64{t.Q05 / size, t.Q95 / size}}},
	}
}

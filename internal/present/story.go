// Package present tells a finished result: as the lines of the terminal's
// summary, and as the sections of the report. It computes no statistics.
package present

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// Story is what a command has to say of a result. The samples, the model and the
// record of the run are added to its report without its asking.
type Story struct {
	*result.Result
	// Reporting is false if no report will be written, so that only Say counts.
	Reporting bool
	// ShowsSamples leaves out the usual section on the samples.
	ShowsSamples bool
	// LayerStories has that of each of the result's layers.
	LayerStories []*Story

	lines Summary
	// targetLines are those of the lines that tell of the targets.
	targetLines Summary
	answer      []report.Block
	// maps follow the answer, two to a row.
	maps     []report.Figure
	sections []report.Section
}

// Tell starts a story with the samples.
func Tell(r *result.Result, reporting bool) *Story {
	s := &Story{Result: r, Reporting: reporting}
	if v := r.Analyte; v != nil {
		s.Say("Samples", "%d of %s used; %s from %s to %s", v.Len(), note.Count(r.Counts.Read, "row"), v.Name, v.Show(slices.Min(v.Z)), v.WithUnit(v.Show(slices.Max(v.Z))))
	}
	if r.Counts.Boreholes > 0 {
		s.Say("", "in %s, from %s deep", note.Count(r.Counts.Boreholes, "borehole"), depth.Text(depth.Span(r.Analyte.Depths)))
	}
	if r.Counts.OverRange > 0 {
		s.Say("", "%s over the measuring range", note.Count(r.Counts.OverRange, "result"))
	}
	s.tellEvidence()
	return s
}

// Say adds a line to the summary.
func (s *Story) Say(label, format string, args ...any) {
	s.lines.Add(label, format, args...)
}

// SayAll adds lines, of which the first has the label.
func (s *Story) SayAll(label string, lines []string) {
	for _, line := range lines {
		s.Say(label, "%s", line)
		label = ""
	}
}

// Answer adds to the report's first section. Each [report.Lead] is also shown
// in the index of several analytes.
func (s *Story) Answer(blocks ...report.Block) { s.answer = append(s.answer, blocks...) }

// AddMaps adds figures to the end of the answer.
func (s *Story) AddMaps(figures ...report.Figure) { s.maps = append(s.maps, figures...) }

// Section adds a section after the answer.
func (s *Story) Section(title string, blocks ...report.Block) {
	s.sections = append(s.sections, report.Section{Title: title, Blocks: blocks})
}

// SiteMap draws layers in the working CRS, under the samples.
func (s *Story) SiteMap(title, caption string, layers ...report.Layer) report.Map {
	return s.BareMap(title, caption, append(slices.Clip(layers), s.SampleLayer())...)
}

// BareMap draws layers in the working CRS.
func (s *Story) BareMap(title, caption string, layers ...report.Layer) report.Map {
	return report.Map{Title: title, Caption: caption, Layers: layers, Unit: s.Site.Units().Length(), North: !s.Site.CRS.IsZero()}
}

// SampleLayer marks the samples' places, which in a layer are those from its depth.
func (s *Story) SampleLayer() report.Layer {
	if s.Layer != nil && s.Analyte.Depths != nil {
		within := depth.Within(s.Analyte.Depths, s.Layer.Depth)
		return report.Layer{X: list.Pick(s.Analyte.X, within), Y: list.Pick(s.Analyte.Y, within), Label: "samples in the layer"}
	} else if s.Analyte.Depths != nil {
		x, y := depth.Places(depth.Boreholes(s.Analyte.Samples))
		return report.Layer{X: x, Y: y, Label: "boreholes"}
	}
	return report.Layer{X: s.Analyte.X, Y: s.Analyte.Y, Label: "samples"}
}

// ValueLabel titles a legend or an axis.
func (s *Story) ValueLabel() string { return s.Analyte.Name + ", in " + s.Analyte.UnitName() }

// Length writes one with its unit.
func Length(length float64, units geo.Units) string {
	return report.Number(length) + " " + units.Length()
}

// Area writes an area of the working CRS in hectares, or in square metres if it
// is tiny, or in square map units if there is no CRS.
func (s *Story) Area(area float64) string {
	_, metres := s.Site.CRS.Unit()
	switch square := area * metres * metres; {
	case s.Site.CRS.IsZero() || metres == 0:
		return report.Number(area) + " square map units"
	case square > 0 && square < 100:
		return report.Number(square) + " m²"
	default:
		return report.Number(square/1e4) + " ha"
	}
}

// GuideColour is that of lines that are there to compare with.
const GuideColour = "#777777"

// Colour returns the i-th of a series of distinct colours.
func Colour(i int) string { return report.Palette[i%len(report.Palette)] }

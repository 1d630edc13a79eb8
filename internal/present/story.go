// Package present tells a finished result: as the lines of the terminal's
// summary, and as the sections of the report. It computes no statistics.
package present

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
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

	// head is the answer in the summary, and lines is the rest.
	head, lines Summary
	// targetLines are those of the lines that tell of the targets.
	targetLines Summary
	answer      []report.Block
	// maps follow the answer, two to a row.
	maps     []report.Figure
	sections []report.Section
	// next lists what to do, and nextBlocks follow it.
	next       []string
	nextBlocks []report.Block

	// main is the map of the first page, if there is one, and sheet has all that can be shown in its place.
	main   *report.Map
	sheet  report.Sheet
	places []report.Places
	// ownPlaces is set if another analyte has other places, so that the two cannot share a map.
	ownPlaces bool
	// names has those of the places, by their noun.
	names        map[string]naming
	atlas        *report.Atlas
	valueColours *report.Colouring
}

// Tell starts a story with the samples.
func Tell(r *result.Result, reporting bool) *Story {
	s := &Story{Result: r, Reporting: reporting, names: map[string]naming{}}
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

// SayFirst is SayAll for the answer, which the summary leads with.
func (s *Story) SayFirst(label string, lines ...string) {
	for _, line := range lines {
		if slices.ContainsFunc(s.head, func(earlier [2]string) bool { return earlier[0] == label }) {
			label = ""
		}
		s.head.Add(label, "%s", line)
	}
}

// Lead gives an answer, in the summary and in the report.
func (s *Story) Lead(text string) {
	s.SayFirst("Answer", text)
	s.Answer(report.Lead(text))
}

// caution qualifies the answer, in both.
func (s *Story) caution(text string) {
	s.SayFirst("Answer", text)
	s.Answer(report.Caution(text))
}

// Answer adds to the report's first section. Where there is a main map, each
// [report.Paragraph] is put off until after the first page.
func (s *Story) Answer(blocks ...report.Block) { s.answer = append(s.answer, blocks...) }

// AddMaps adds figures to the end of the answer.
func (s *Story) AddMaps(figures ...report.Figure) { s.maps = append(s.maps, figures...) }

// Section adds a section after the answer.
func (s *Story) Section(title string, blocks ...report.Block) {
	s.sections = append(s.sections, report.Section{Title: title, Blocks: blocks})
}

// Length writes one with its unit.
func Length(length float64, units geo.Units) string {
	return report.Number(length) + " " + units.Length()
}

// Area writes an area of the working CRS in hectares, or in square metres if it
// is tiny, or in square map units if there is no CRS.
func (s *Story) Area(area float64) string { return s.areaWriter()(area) }

// areaWriter asks the CRS only once, however many areas are written.
func (s *Story) areaWriter() func(area float64) string {
	factor, known := s.Site.Units().SquareMetres()
	return func(area float64) string {
		switch square := area * factor; {
		case !known:
			return report.Number(area) + " square map units"
		case square > 0 && square < 100:
			return report.Number(square) + " m²"
		default:
			return report.Number(square/1e4) + " ha"
		}
	}
}

// GuideColour is that of lines that are there to compare with.
const GuideColour = "#777777"

// Colour returns the i-th of a series of distinct colours.
func Colour(i int) string { return report.Palette[i%len(report.Palette)] }

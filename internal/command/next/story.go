package next

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

func tell(r *result.Result, p proposal, reporting bool) *present.Story {
	s := present.Tell(r, reporting)
	s.TellModel()
	now, then := inWords(s, p)
	s.SayFirst("Now", now+".")
	s.SayFirst("Next", then+".")
	if reporting {
		s.Answer(report.Lead(now+". "+then+"."),
			report.Paragraph("The expected areas are averages over the values that the new samples may have, with each "+p.noun+
				" put on its likelier side of the limit."))
		if p.isSettled() {
			s.Next("Check that the limit is in the unit of the values. If it is, no more samples are needed for it.")
		} else {
			s.Next("Take the samples in "+outNextTable.Path+", in their order: any first few of them are a good plan too.", "Add the results to the samples, and run predict again.")
		}
		table := s.ShowPlan(mapOf(s, p), "new sample", columnsOf(s, p)...)
		table.Caption, table.Rest = "In the order of choice.", outNextTable.Path
		s.Section("New samples", curveOf(s, p), table)
	}
	return s
}

// inWords gives the doubt without and with the new samples, as sentences that lack their full stops.
func inWords(s *present.Story, p proposal) (now, then string) {
	n, limits := len(p.places), list.Map(s.Question.Thresholds, func(l level.Level) string { return s.Analyte.WithUnit(l.Text) })
	before, after := p.misclassified[0], p.misclassified[n]
	now = fmt.Sprintf("Of the %s of %ss, %s are expected on the wrong side of %s", s.Area(p.area()), p.noun, s.Area(before), strings.Join(limits, " or "))
	if len(limits) > 1 {
		now += ", counted once for each limit"
	}
	then = fmt.Sprintf("With %s that falls to %s", note.Count(n, "new sample"), s.Area(after))
	if p.isSettled() {
		now = fmt.Sprintf("Every %s is already clearly above or below %s", p.noun, strings.Join(limits, " and "))
		then = "New samples are not expected to change a decision"
	} else if then += ", which is " + report.Percent(1-after/before) + " less"; n > 2 && after < before {
		half := slices.IndexFunc(p.misclassified, func(area float64) bool { return area <= (before+after)/2 })
		then += fmt.Sprintf(". Half of that gain takes %s", note.Count(half, "sample"))
	}
	return now, then
}

func mapOf(s *present.Story, p proposal) report.Map {
	title := "chance of exceeding " + s.Analyte.WithUnit(s.Question.Thresholds[0].Text)
	land := report.Layer{Colours: s.ChanceColours(title)}
	for i, b := range p.blocks {
		support := b.Target.Support
		if p.cells != nil {
			square, centre := p.squares[p.rows[i]], support.Centre()
			width, height := support.Size()
			side := float64(max(square.Cols, square.Rows))
			support = engine.Cell(centre[0], centre[1], width*side, height*side)
		}
		land.Geometries, land.Values = append(land.Geometries, support.Polygons()), append(land.Values, b.Exceedance[0])
	}
	chosen := report.Layer{Geometries: p.places, Colour: report.Palette[0], Label: "new samples", Radius: 3.5, Square: true}
	if len(p.places) <= 50 {
		for k := range p.places {
			chosen.Texts = append(chosen.Texts, fmt.Sprint(k+1))
		}
	}
	return s.BareMap("Where to sample", "The new samples, over what the existing ones say. A rank is shown where there is room.", land, s.SampleLayer(), chosen)
}

func curveOf(s *present.Story, p proposal) report.Chart {
	factor, known := s.Site.Units().SquareMetres()
	unit := "square map units"
	if known {
		factor, unit = factor/1e4, "ha"
	}
	curve := report.Series{Style: report.Line}
	for k, area := range p.misclassified {
		curve.X, curve.Y = append(curve.X, float64(k)), append(curve.Y, factor*area)
	}
	return report.Chart{
		Title: "What more samples gain", Caption: "Where the curve flattens, a further sample buys little.", Series: []report.Series{curve},
		X: report.Axis{Label: "New samples"}, Y: report.Axis{Label: "Expected misclassified area (" + unit + ")", Include: []float64{0}},
	}
}

func columnsOf(s *present.Story, p proposal) []report.Column {
	columns := []report.Column{
		report.NumberColumn("Misclassified after it", p.misclassified[1:], s.Area),
		report.NumberColumn("Gain", list.Map(list.Indices(len(p.places)), p.gain), s.Area),
	}
	if p.parcels != nil {
		columns = append(columns, report.Column{Header: "Parcel", Rows: len(p.places), Text: func(k int) string { return p.parcelName(p.owners[k]) }})
	}
	return columns
}

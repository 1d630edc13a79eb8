package present

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// cellTeller tells of the maps of cells.
type cellTeller struct{ *Story }

func (s cellTeller) sayCells() {
	c := s.Cells
	s.Say("Cells", "%d of %d x %d, size %.6g, predicted by %s; from %s to %s",
		c.Tally.Predicted, c.Grid.Cols, c.Grid.Rows, c.Grid.CellWidth, c.Tally.Method, report.Number(c.Stats.Min), report.Number(c.Stats.Max))
	if s.sayOfCells(); c.Contours == nil {
		return
	}
	if len(c.Contours.Lines) == 0 {
		s.Say(output.Contours.Label, "none")
	} else {
		s.Say(output.Contours.Label, "%s at %s", note.Count(len(c.Contours.Lines), "line"), note.Numbers(c.Contours.Levels))
	}
	for k, threshold := range s.Question.Thresholds {
		s.Say("Zone", "the prediction is over %s on %s", s.Analyte.WithUnit(threshold.Text), s.zoneSize(k))
	}
}

func (s cellTeller) zoneSize(k int) string {
	c := s.Cells.Contours
	if len(c.Zones[k]) == 0 {
		return "no part of the map"
	}
	return fmt.Sprintf("%s, in %s", s.Area(c.ZoneAreas[k]), note.Count(len(c.Zones[k]), "polygon"))
}

// sayOfCells gives their answer. Where there are parcels, the decision is made on them.
func (s cellTeller) sayOfCells() {
	var sentences []string
	if d := s.Cells.Digest; d != nil {
		for k, areas := range d.Areas {
			text := fmt.Sprintf("Cell by cell against the limit of %s, the area shown to be over is %s, uncertain %s and clean %s.", s.limitText(k), s.Area(areas.Exceeds), s.Area(areas.Uncertain), s.Area(areas.Clean))
			if sentences = append(sentences, text); areas.Withheld > 0 {
				s.Answer(report.Paragraph(fmt.Sprintf("Against %s, the uncertain cells include %s that the samples do not show to be clean, although its chance of exceeding is low.", s.limitText(k), s.Area(areas.Withheld))))
			}
		}
	}
	stats, leads := s.Cells.Stats, max(1, len(sentences))
	sentences = append(sentences, fmt.Sprintf("Predicted %s runs from %s to %s over the map's %s.",
		s.Analyte.Name, report.Number(stats.Min), s.Analyte.WithUnit(report.Number(stats.Max)), note.Count(stats.Count, "cell")))
	for i, text := range sentences {
		if s.Site.Parcels == nil && i < leads {
			s.Lead(text)
		} else {
			s.Answer(report.Paragraph(text))
		}
	}
}

func (s cellTeller) showCells() {
	d, caption := s.Cells.Digest, ""
	if d.Step > 1 {
		caption = fmt.Sprintf("One cell in %d × %[1]d is drawn; the GeoTIFF has all.", d.Step)
	}
	for k, chance := range d.Exceedance {
		if s.main == nil {
			s.adviseOnCells()
		}
		s.show("Cells against the limit of "+s.limitText(k), strings.TrimSpace(s.classMeaning("")+" "+caption), "", Raster(d.Classes[k], classColours()), nil)
		s.show("Chance of exceeding "+s.limitText(k), caption, "", Raster(chance, s.ChanceColours("chance of exceeding")), nil)
	}
	prediction := Raster(d.Prediction, s.ValueColours())
	if s.show("Prediction", caption, "", prediction, nil); s.Cells.Contours != nil {
		s.showContours(prediction)
	}
	if spread := d.StandardError; spread.Values != nil {
		s.show("Standard error of the prediction", caption, "", Raster(spread, report.Graduated("standard error of "+s.ValueLabel(), report.VarianceRamp, spread.Values)), nil)
	}
}

// showContours draws the zones, and the lines over the prediction.
func (s cellTeller) showContours(prediction report.Layer) {
	c := s.Cells.Contours
	// The ground is 0 wherever there is a prediction, and a zone is 1.
	ground := report.Layer{
		Grid: prediction.Grid, Values: list.Map(prediction.Values, func(v float64) float64 { return 0 * v }),
		Colours: report.Classed("prediction", report.ProbabilityRamp, "not over", "over"),
	}
	for k, threshold := range s.Question.Thresholds {
		s.Answer(report.Paragraph(fmt.Sprintf("The prediction itself is over %s on %s. The true area may differ widely from that.", s.Analyte.WithUnit(threshold.Text), s.zoneSize(k))))
		zone := report.Layer{Geometries: c.Zones[k], Values: slices.Repeat([]float64{1}, len(c.Zones[k])), Colours: ground.Colours}
		if len(zone.Values) > 0 {
			s.AddMaps(s.SiteMap("Zone predicted over "+s.Analyte.WithUnit(threshold.Text), "", ground, zone))
		}
	}
	if len(c.Lines) > 0 {
		s.AddMaps(s.BareMap("Contours", "Lines at "+note.Numbers(c.Levels)+".", prediction, report.Layer{Geometries: list.Map(c.Lines, thereAndBack)}))
	}
}

// thereAndBack returns a polygon without area whose outline is the line.
func thereAndBack(g orb.Geometry) orb.Geometry {
	line, _ := g.(orb.LineString)
	if len(line) == 0 {
		return nil
	}
	back := line.Clone()
	back.Reverse()
	return orb.MultiPolygon{{orb.Ring(slices.Concat(line, back[1:]))}}
}

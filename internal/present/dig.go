package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

const digMeaning = "The least to dig is down to the bottom of the deepest layer that is over the limit. The most is down to that of the deepest layer that is not shown to be clean. " +
	"Both include any clean soil on top. A layer is judged by its average, and is clean only near boreholes that were sampled down to its bottom."

// TellOverallDig returns the summary's lines and the report's sections on the deepest dig over several analytes.
func TellOverallDig(site *survey.Site, d *result.Dig, layers []depth.Layer, reporting bool) (Summary, []report.Section) {
	s := Tell(&result.Result{Site: site}, reporting)
	if s.tellDig(d, "all limits", layers); !reporting || s.answer == nil {
		return s.lines, nil
	}
	s.Answer(report.Paragraph(digMeaning), report.Panel{Figures: s.maps})
	return s.lines, append([]report.Section{{Title: "How deep to dig", Blocks: s.answer}}, s.sections...)
}

func (s *Story) tellDig(d *result.Dig, against string, layers []depth.Layer) {
	const deeper = "Contamination may go deeper there, and is not in these volumes."
	var lines []string
	say := func(block report.Block) {
		lines = append(lines, fmt.Sprint(block))
		s.Answer(block)
	}
	deepest := depth.Text(layers[len(layers)-1].Depth)
	if d.Parcels != nil {
		t := d.Tally(s.Site.Units())
		say(report.Lead(fmt.Sprintf("Against %s, down to %.6g m, dig at least %s m³ from %s, and at most %s m³ from %d.",
			against, d.Bottom, report.Number(t.LeastVolume), note.Count(t.Least, "parcel"), report.Number(t.MostVolume), t.Most)))
		if t.Open > 0 {
			say(report.Caution(fmt.Sprintf("The bottom was not found under %s: the layer from %s is not shown to be clean, or a sample below it is over. %s", note.Count(t.Open, "parcel"), deepest, deeper)))
		}
	}
	if c := d.Cells; c != nil {
		squareMetres, _ := s.Site.Units().SquareMetres()
		// Where there are parcels, the decision is made on them.
		if text := fmt.Sprintf("Cell by cell against %s, down to %.6g m, dig at most %s m³ on the map's %s.", against, d.Bottom, report.Number(squareMetres*c.Volume), s.Area(c.Area)); d.Parcels == nil {
			say(report.Lead(text))
		} else {
			say(report.Paragraph(text))
		}
		if c.Open > 0 {
			say(report.Caution(fmt.Sprintf("The bottom was not found under %s of the map: the layer from %s is not shown to be clean. %s", s.Area(c.Open), deepest, deeper)))
		}
	}
	s.SayAll("Dig", lines)
	if s.Reporting {
		s.showDig(d, against, layers)
	}
}

func (s *Story) showDig(d *result.Dig, against string, layers []depth.Layer) {
	bottoms, labels, ramp := []float64{0}, []string{"nothing"}, report.Ramp{report.DecisionRamp[0]}
	for i, layer := range layers {
		bottoms, labels = append(bottoms, layer.Bottom), append(labels, fmt.Sprintf("%.6g m", layer.Bottom))
		ramp = append(ramp, report.ValueRamp.At(float64(i+1)/float64(len(layers))))
	}
	labels[len(layers)] += " or more"
	colours := report.Classed("", ramp, labels...)
	rank := func(metres float64) float64 {
		k, _ := slices.BinarySearch(bottoms, metres-1e-4) // a map's numbers are rounded
		return float64(k) + 0*metres
	}
	add := func(title string, layer report.Layer) {
		if layer.Values, layer.Colours = list.Map(layer.Values, rank), colours; s.Analyte == nil {
			s.AddMaps(s.BareMap(title, "", layer))
		} else {
			s.AddMaps(s.SiteMap(title, "", layer))
		}
	}
	if d.Parcels != nil {
		add("Least to dig, against "+against, report.Layer{Geometries: d.Geometries, Values: list.Map(d.Parcels, verdict.Dig.Least)})
		add("Most to dig, against "+against, report.Layer{Geometries: d.Geometries, Values: list.Map(d.Parcels, verdict.Dig.Most)})
		s.Section("Parcels to dig, against "+against, s.digTable(d)...)
	}
	if d.Cells != nil {
		add("Most to dig cell by cell, against "+against, Raster(d.Cells.Picture, nil))
	}
}

func (s *Story) digTable(d *result.Dig) []report.Block {
	rows := slices.DeleteFunc(list.Indices(len(d.Parcels)), func(row int) bool { p := d.Parcels[row]; return math.IsNaN(p.Most()) || p.Most() == 0 && !p.Deeper })
	if len(rows) == 0 {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(d.Parcels[b].Least(), d.Parcels[a].Least()), cmp.Compare(d.Parcels[b].Most(), d.Parcels[a].Most()))
	})
	heading, name := Names(s.Site.Parcels.Layer)
	table := report.Table{Caption: "The deepest come first.", Header: []string{heading, "At least (m)", "At most (m)", "Bottom"}, Total: len(rows), Rest: output.ParcelsTable.Path}
	for _, row := range rows[:min(len(rows), report.MaxRows)] {
		p, bottom := d.Parcels[row], "not found"
		if p.FindsBottom(d.Bottom) {
			bottom = "found"
		}
		table.Rows = append(table.Rows, []string{name(row), fmt.Sprintf("%.6g", p.Least()), fmt.Sprintf("%.6g", p.Most()), bottom})
	}
	return []report.Block{table}
}

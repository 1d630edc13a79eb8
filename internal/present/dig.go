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
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

const digMeaning = "The least to dig is down to the bottom of the deepest layer that is over the limit. The most is down to that of the deepest layer that is not shown to be clean. " +
	"Both include any clean soil on top. A layer is judged by its average, and is clean only near boreholes that were sampled down to its bottom."

func (s depthTeller) tellDig(d *result.Dig, against string, layers []depth.Layer) {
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
	s.SayFirst("Dig", lines...)
	if s.Reporting {
		s.showDig(d, against, layers)
	}
}

func (s depthTeller) showDig(d *result.Dig, against string, layers []depth.Layer) {
	bottoms, labels, ramp := []float64{0}, []string{"nothing"}, report.Ramp{report.DecisionRamp[0]}
	for i, layer := range layers {
		bottoms, labels = append(bottoms, layer.Bottom), append(labels, fmt.Sprintf("%.6g m", layer.Bottom))
		ramp = append(ramp, report.ValueRamp.At(float64(i+1)/float64(len(layers))))
	}
	labels[len(layers)] += " or more"
	colours := report.Classed("depth to dig", ramp, labels...)
	rank := func(metres float64) float64 {
		k, _ := slices.BinarySearch(bottoms, metres-1e-4) // a map's numbers are rounded
		return float64(k) + 0*metres
	}
	show := func(title, noun string, layer report.Layer, flagged []int) {
		caption := ""
		if s.main == nil {
			caption = "Down to the bottom of the deepest layer that is not shown to be clean, with any clean soil on top of it."
		}
		layer.Values, layer.Colours = list.Map(layer.Values, rank), colours
		s.show(title+", against "+against, caption, noun, layer, flagged)
	}
	if d.Parcels != nil {
		s.addPlaces(parcelNoun, s.Site.Parcels.Layer, d.Geometries)
		rows := rowsToDig(d)
		if s.main == nil {
			s.adviseOnDig(d, rows)
		}
		least, most := list.Map(d.Parcels, verdict.Dig.Least), list.Map(d.Parcels, verdict.Dig.Most)
		show("Most to dig", parcelNoun, report.Layer{Geometries: d.Geometries, Values: most}, rows)
		show("Least to dig", parcelNoun, report.Layer{Geometries: d.Geometries, Values: least}, nil)
		columns := digColumns(d, least, most)
		s.Section("Parcels to dig, against "+against, s.placeTable(parcelNoun, "The deepest come first.", output.ParcelsTable.Path, rows, columns...)...)
		for i := 0; len(s.Digs) > 1 && i < len(columns); i++ {
			columns[i].Header += ", against " + s.Analyte.WithUnit(d.Limit.Text)
		}
		s.addFacts(parcelNoun, columns...)
	}
	if d.Cells != nil {
		if s.main == nil {
			s.Next("Dig to the depths on the map, or drill more boreholes first: the depths include all ground that is only uncertain.",
				"Where the map reaches the deepest layer, drill deeper to find clean ground.", "For depths and volumes plot by plot, give the plots with --parcels.")
		}
		show("Most to dig cell by cell", "", Raster(d.Cells.Picture, nil), nil)
	}
}

// rowsToDig lists the parcels that are not clean at every depth, the deepest first.
func rowsToDig(d *result.Dig) []int {
	rows := rowsWhere(list.Indices(len(d.Parcels)), func(row int) bool { p := d.Parcels[row]; return !math.IsNaN(p.Most()) && (p.Most() > 0 || p.Deeper) })
	slices.SortStableFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(d.Parcels[b].Least(), d.Parcels[a].Least()), cmp.Compare(d.Parcels[b].Most(), d.Parcels[a].Most()))
	})
	return rows
}

func digColumns(d *result.Dig, least, most []float64) []report.Column {
	return []report.Column{
		report.NumberColumn("Dig at least (m)", least, report.Number), report.NumberColumn("Dig at most (m)", most, report.Number),
		{Header: "Bottom", Rows: len(most), Text: func(row int) string {
			if d.Parcels[row].FindsBottom(d.Bottom) {
				return "found"
			}
			return "not found"
		}},
	}
}

func (s depthTeller) adviseOnDig(d *result.Dig, rows []int) {
	advise := func(format string, rows []int, passes func(verdict.Dig) bool) {
		if rows = rowsWhere(rows, func(row int) bool { return passes(d.Parcels[row]) }); len(rows) > 0 {
			s.Next(fmt.Sprintf(format, s.some(parcelNoun, rows)))
		}
	}
	advise("Dig %s, at least to the least depths in the table of parcels to dig.", rows, func(p verdict.Dig) bool { return p.Least() > 0 })
	advise("Take more samples in %s, or else dig to the depths on the map: some layer there is uncertain.", rows, func(p verdict.Dig) bool { return p.Most() > p.Least() })
	advise("Drill deeper in %s, where no clean ground was found below.", rows, func(p verdict.Dig) bool { return !p.FindsBottom(d.Bottom) })
	advise("Do not release %s, for which there is no verdict.", list.Indices(len(d.Parcels)), func(p verdict.Dig) bool { return math.IsNaN(p.Most()) })
	if s.next == nil {
		s.Next("No parcel needs digging in these layers.")
	}
}

package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// levelAxis has depths as negative numbers, so that down is down.
var levelAxis = report.Axis{Label: "level from the surface (m)", Include: []float64{0}}

// shading sorts a section's ground and samples into a few colours.
type shading struct {
	ramp   report.Ramp
	labels []string
	// ground and sample give an index of the ramp, or -1.
	ground func(value float64) int
	sample func(i int) int
	text   string
}

func (s depthTeller) sectionShading() shading {
	a := s.Analyte
	if s.Digs != nil {
		limit := s.Digs[0].Limit
		return shading{
			ramp: report.DecisionRamp, labels: decisions, ground: func(rank float64) int { return int(rank) },
			sample: func(i int) int {
				if over := a.Reported[i] > limit.Value; over && !a.NonDetect[i] {
					return 2
				} else if over || a.OverRange[i] {
					return 1
				}
				return 0
			},
			text: "The ground has its class against " + a.WithUnit(limit.Text) + ". Samples over that are red, and those under it blue.",
		}
	}
	sorted := slices.Sorted(slices.Values(a.Reported))
	breaks := slices.Compact(list.Map([]float64{0.2, 0.4, 0.6, 0.8}, func(q float64) float64 { return list.Quantile(sorted, q) }))
	index := func(value float64) int { k, _ := slices.BinarySearch(breaks, value); return k }
	labels := append(list.Map(breaks, func(b float64) string { return "up to " + report.Number(b) }), "higher")
	return shading{report.ValueRamp, labels, index, func(i int) int { return index(a.Reported[i]) }, "The prediction is pale and the samples are strong, in " + a.UnitName() + "."}
}

func (s depthTeller) showSection(section *result.Section) {
	shades, units := s.sectionShading(), s.Site.Units()
	chart := report.Chart{
		Title: "Section from A to B", X: report.Axis{Label: "distance from A (" + units.Length() + ")"}, Y: levelAxis,
		Caption: fmt.Sprintf("%s White ground is not mapped. Boreholes up to %s to either side are drawn, so one may differ from the ground on the line.", shades.text, Length(section.Reach, units)),
	}
	whole := depth.Span(list.Map(s.Layers, func(r *result.Result) engine.Depth { return r.Layer.Depth }))
	chart.Y.Include = []float64{0, -whole.Bottom}
	for shade, label := range shades.labels {
		chart.Series = append(chart.Series, report.Series{Label: label, Style: report.Band, Colour: shades.ramp[shade]})
		for k, values := range section.Values {
			if band := bandOf(section.Edges, s.Layers[k].Layer.Depth, func(step int) bool { return !math.IsNaN(values[step]) && shades.ground(values[step]) == shade }); band.X != nil {
				band.Colour = shades.ramp[shade]
				chart.Series = append(chart.Series, band)
			}
		}
	}
	chart.Series = append(chart.Series, s.boreholeSeries(section, shades)...)
	x, y := depth.Places(section.Boreholes)
	plan := s.SiteMap("Where the section lies", "", report.Layer{Geometries: []orb.Geometry{thereAndBack(orb.LineString{section.From, section.To})}})
	plan.Layers = append(plan.Layers, report.Layer{X: x, Y: y, Label: "on the section", Colour: Colour(1), Radius: 3},
		report.Layer{X: []float64{section.From[0], section.To[0]}, Y: []float64{section.From[1], section.To[1]}, Texts: []string{"A", "B"}})
	s.sections = slices.Insert(s.sections, 0, report.Section{Title: "Section along the site", Blocks: []report.Block{chart, report.Panel{Figures: []report.Figure{plan}}}})
}

// bandOf fills a layer along the steps that match, and has no thickness between them.
func bandOf(edges []float64, layer engine.Depth, matches func(step int) bool) report.Series {
	band := report.Series{Style: report.Band}
	for step := 0; step < len(edges)-1; step++ {
		first := step
		for step < len(edges)-1 && matches(step) {
			step++
		}
		if step > first {
			band.X = append(band.X, edges[first], edges[first], edges[step], edges[step])
			band.Y = append(band.Y, -layer.Top, -layer.Bottom, -layer.Bottom, -layer.Top)
		}
	}
	band.Upper = slices.Repeat([]float64{-layer.Top}, len(band.X))
	return band
}

// boreholeSeries draws a line down each borehole, and a dot in the middle of each sample.
func (s depthTeller) boreholeSeries(section *result.Section, shades shading) (series []report.Series) {
	dots := make([]report.Series, len(shades.labels))
	for k, hole := range section.Boreholes {
		at := section.Along[k]
		series = append(series, report.Series{Style: report.Line, X: []float64{at, at}, Y: []float64{0, -hole.Span.Bottom}, Colour: GuideColour})
		for _, i := range hole.Samples {
			shade := shades.sample(i)
			d := &dots[shade]
			d.X, d.Y, d.Colour = append(d.X, at), append(d.Y, -s.Analyte.Depths[i].Middle()), shades.ramp[shade]
		}
	}
	series[0].Label = "borehole"
	return append(series, dots...)
}

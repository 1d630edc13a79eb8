package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// ComapFigure draws each panel as points, or as its density if the comap has one.
func (s *Story) ComapFigure(c result.Comap, title, caption string) report.MapMatrix {
	figure := report.MapMatrix{Map: s.BareMap(title, caption), Columns: rangeLabels(c.Fields[0], c.Columns), Rows: rangeLabels(c.Fields[1], c.Rows)}
	if c.Outline != nil {
		figure.Layers = []report.Layer{{Geometries: c.Outline, Label: "outline", Colour: GuideColour}}
	}
	memberships := len(slices.Concat(c.Panels...))
	if memberships > len(c.X)-len(c.Missing) {
		figure.Caption += " The ranges overlap, so a point may be in several maps."
	}
	radius := min(2.4, max(0.6, 22/math.Sqrt(float64(memberships)/float64(len(c.Panels)))))
	layers := list.Map(c.Panels, func(members []int) report.Layer {
		return report.Layer{X: list.Pick(c.X, members), Y: list.Pick(c.Y, members), Colour: Colour(0), Radius: radius}
	})
	switch d := c.Density; {
	case d == nil:
	case len(d.Surfaces) == 0:
		figure.Caption += " The points are at one spot, so they have no density."
	default:
		colours := report.Between("Density of points, % of the highest in any map", append(report.Ramp{"#ffffff"}, report.ValueRamp...), 0, 100)
		layers = list.Map(d.Surfaces, func(p geo.Picture) report.Layer { return Raster(p, colours) })
		figure.Caption += fmt.Sprintf(" Each point is spread as a bell curve with a standard deviation of %s %s.", report.Number(d.Bandwidth), figure.Unit)
	}
	for p, members := range c.Panels {
		figure.Cells = append(figure.Cells, report.MatrixCell{Note: note.Count(len(members), "point"), Layer: layers[p]})
	}
	return figure
}

func rangeLabels(label string, ranges []explore.ComapRange) report.Ranges {
	labels := report.Ranges{Label: label}
	for _, g := range ranges {
		labels.Low, labels.High = append(labels.Low, g.Low), append(labels.High, g.High)
	}
	return labels
}

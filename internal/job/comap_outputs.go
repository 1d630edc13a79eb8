package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// placeFields give the number, column and row of panels, each counted from 1.
func (c *comap) placeFields(panels []int) []gisio.Field {
	field := func(name string, index func(int) int) gisio.Field {
		return gisio.IntegerField(name, mapped(panels, func(p int) int64 { return int64(index(p) + 1) }), nil)
	}
	return []gisio.Field{
		field("panel", func(p int) int { return p }),
		field("panel_col", func(p int) int { return p % len(c.Columns) }),
		field("panel_row", func(p int) int { return p / len(c.Columns) }),
	}
}

func (c *comap) panelFields() []gisio.Field {
	var panels []int
	var ranges [2][]explore.ComapRange
	for p := range c.Panels {
		panels = append(panels, p)
		ranges[0], ranges[1] = append(ranges[0], c.Columns[p%len(c.Columns)]), append(ranges[1], c.Rows[p/len(c.Columns)])
	}
	fields := append(c.placeFields(panels), gisio.IntegerField("points", mapped(c.Panels, func(members []int) int64 { return int64(len(members)) }), nil))
	for k, side := range []string{"col", "row"} {
		labels := rangeLabels(c.fields[k], ranges[k])
		fields = append(fields, gisio.TextField(side+"_field", slices.Repeat(c.fields[k:k+1], len(panels))),
			gisio.RealField(side+"_low", labels.Low), gisio.RealField(side+"_high", labels.High))
	}
	return fields
}

func (r *run) writeComapMembers(c *comap) error {
	var panels []int
	for p, members := range c.Panels {
		panels = append(panels, slices.Repeat([]int{p}, len(members))...)
	}
	layer, renames := r.site.samples.layer.Subset(slices.Concat(c.Panels...)).WithFields(c.placeFields(panels)...)
	for _, rename := range renames {
		r.warnf("%v has a field %q, which the result needs: it is written as %q", r.site.samples, rename.From, rename.To)
	}
	layer.CRS = r.site.samples.crs
	return r.stageLayer(outComap, layer)
}

func (r *run) presentComap(c *comap) error {
	if !r.reporting() {
		return nil
	}
	figure := r.comapFigure(c, c.fields[1]+" against "+c.fields[0], "Values are in the layer's own units.")
	if r.Text(optDraw) == "density" {
		c.shadeDensity(&figure)
	}
	r.answer(report.Lead(fmt.Sprintf("Each map shows the points whose %s is in the range below it, and whose %s is in the range to its left.", c.fields[0], c.fields[1])),
		report.Paragraph("Both are low at the bottom left and high at the top right. The other two corners show where they disagree. "+
			"A cluster that is in one map and not in the others marks a part of the site where the two fields relate in their own way."), figure)
	table := report.Table{Caption: "Equal values are never parted, so a range may hold more than its share.", Header: []string{"Field", "From", "To", "Points", "Added by ties"}}
	for k, ranges := range [][]explore.ComapRange{c.Columns, c.Rows} {
		for _, g := range ranges {
			table.Rows = append(table.Rows, []string{c.fields[k], fmt.Sprintf("%.6g", g.Low), fmt.Sprintf("%.6g", g.High), fmt.Sprint(g.Count), fmt.Sprint(g.Tied)})
		}
	}
	r.section("Ranges", table)
	return r.ctx.Err()
}

func rangeLabels(label string, ranges []explore.ComapRange) report.Ranges {
	return report.Ranges{
		Label: label, Low: mapped(ranges, func(g explore.ComapRange) float64 { return g.Low }), High: mapped(ranges, func(g explore.ComapRange) float64 { return g.High }),
	}
}

// comapFigure draws the panels as points.
func (r *run) comapFigure(c *comap, title, caption string) report.MapMatrix {
	figure := report.MapMatrix{Map: r.bareMap(title, caption), Columns: rangeLabels(c.fields[0], c.Columns), Rows: rangeLabels(c.fields[1], c.Rows)}
	if c.outline != nil {
		figure.Layers = []report.Layer{{Geometries: c.outline, Label: "outline", Colour: guideColour}}
	}
	memberships := len(slices.Concat(c.Panels...))
	if memberships > len(c.x)-len(c.Missing) {
		figure.Caption += " The ranges overlap, so a point may be in several maps."
	}
	radius := min(2.4, max(0.6, 22/math.Sqrt(float64(memberships)/float64(len(c.Panels)))))
	for _, members := range c.Panels {
		figure.Cells = append(figure.Cells, report.MatrixCell{
			Note: count(len(members), "point"), Layer: report.Layer{X: pick(c.x, members), Y: pick(c.y, members), Colour: report.Palette[0], Radius: radius},
		})
	}
	return figure
}

// shadeDensity puts density surfaces, on one colour scale, in the place of the figure's points.
func (c *comap) shadeDensity(figure *report.MapMatrix) {
	const cells = 120
	bandwidth, members := c.Bandwidth(c.x, c.y), slices.Concat(c.Panels...)
	bound := boundOf(pick(c.x, members), pick(c.y, members)).Pad(1.5 * bandwidth)
	g, err := grid.Around(bound, max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())/cells)
	if err != nil || !(bandwidth > 0) {
		figure.Caption += " The points are at one spot, so they have no density."
		return
	}
	var surfaces [][]float64
	for p := range c.Panels {
		surfaces = append(surfaces, c.Density(p, c.x, c.y, bandwidth, g))
	}
	peak := slices.Max(mapped(surfaces, slices.Max[[]float64]))
	colours := report.Between("Density of points, % of the highest in any map", append(report.Ramp{"#ffffff"}, report.ValueRamp...), 0, 100)
	for p, surface := range surfaces {
		figure.Cells[p].Layer = report.Layer{Grid: g, Values: mapped(surface, func(d float64) float64 { return 100 * d / peak }), Colours: colours}
	}
	figure.Caption += fmt.Sprintf(" Each point is spread as a bell curve with a standard deviation of %s %s.", report.Number(bandwidth), figure.Unit)
}

package job

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/report"
)

// present adds the contours, over the prediction, and the zones to the report.
func (t *tracing) present(prediction report.Layer) {
	if t == nil {
		return
	}
	// The ground is 0 wherever there is a prediction, and a zone is 1.
	ground := report.Layer{
		Grid: prediction.Grid, Values: mapped(prediction.Values, func(v float64) float64 { return 0 * v }),
		Colours: report.Classed("prediction", report.ProbabilityRamp, "not over", "over"),
	}
	for k, threshold := range t.run.levels(optThreshold) {
		t.answer(report.Paragraph(fmt.Sprintf("The prediction itself is over %s on %s. The true area may differ widely from that.",
			threshold.text, t.zoneSize(t.zones[k]))))
		zone := report.Layer{Geometries: t.zones[k], Values: slices.Repeat([]float64{1}, len(t.zones[k])), Colours: ground.Colours}
		if len(zone.Values) > 0 {
			t.findings.maps = append(t.findings.maps, t.siteMap("Zone predicted over "+threshold.text, "", ground, zone))
		}
	}
	if len(t.lines) > 0 {
		prediction.Colours = report.Stretched(t.valueLabel(), report.ValueRamp, prediction.Values)
		lines := report.Layer{Geometries: mapped(t.lines, thereAndBack)}
		t.findings.maps = append(t.findings.maps, t.bareMap("Contours", "Lines at "+levelList(t.levels)+".", prediction, lines))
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

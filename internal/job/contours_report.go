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
	prediction.Colours = report.Stretched(t.valueLabel(), report.ValueRamp, prediction.Values)
	show := func(title, caption string, outlines []orb.Geometry) {
		if len(outlines) > 0 {
			t.findings.maps = append(t.findings.maps, t.bareMap(title, caption, prediction, report.Layer{Geometries: outlines}))
		}
	}
	for k, threshold := range t.run.levels(optThreshold) {
		t.answer(report.Paragraph(fmt.Sprintf("The prediction itself is over %s on %s. A map is smoother than the ground, so the true area may differ widely.",
			threshold.text, t.zoneSize(t.zones[k]))))
		show("Zone predicted over "+threshold.text, "", t.zones[k])
	}
	show("Contours", "Lines at "+levelList(t.levels)+".", mapped(t.lines, thereAndBack))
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

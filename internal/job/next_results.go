package job

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// places returns the chosen points, in the working CRS.
func (g *ground) places(plan sampling.Plan) (places []orb.Geometry) {
	for _, c := range plan.Chosen {
		places = append(places, g.candidates[c].Support.Centre())
	}
	return places
}

// parcelName returns the first field of the parcel that holds a candidate, or
// else its place in the file.
func (g *ground) parcelName(candidate int) string {
	layer, row := g.parcels.layer, g.owners[candidate]
	if i := slices.IndexFunc(layer.Fields, func(f gisio.Field) bool { return !strings.EqualFold(f.Name, "wkt") }); i >= 0 {
		return cmp.Or(layer.Fields[i].Text(row), layer.Label(row))
	}
	return layer.Label(row)
}

// squareMetres converts areas of the working CRS. Without a CRS it leaves them.
func (r *run) squareMetres() (factor float64, known bool) {
	if _, metres := r.site.working.Unit(); !r.site.working.IsZero() && metres > 0 {
		return metres * metres, true
	}
	return 1, false
}

func (r *run) planLayer(g *ground, plan sampling.Plan) (layer *gisio.Layer, ranks []float64, err error) {
	chosen := &source{path: "the new samples", crs: r.site.working, layer: &gisio.Layer{Geometries: g.places(plan)}}
	layer = &gisio.Layer{CRS: r.site.samples.crs}
	if layer.Geometries, err = chosen.geometriesIn(layer.CRS); err != nil {
		return nil, nil, err
	}
	var order, rows []int64
	var names []string
	var left, gains []float64
	factor, _ := r.squareMetres()
	for k, c := range plan.Chosen {
		order, ranks = append(order, int64(k+1)), append(ranks, float64(k+1))
		left, gains = append(left, factor*plan.Misclassified[k+1]), append(gains, factor*(plan.Misclassified[k]-plan.Misclassified[k+1]))
		if g.parcels != nil {
			names, rows = append(names, g.parcelName(c)), append(rows, int64(g.owners[c]+1))
		}
	}
	layer.Fields = []gisio.Field{gisio.IntegerField("rank", order, nil)}
	if g.parcels != nil {
		layer.Fields = append(layer.Fields, gisio.TextField("parcel", names), gisio.IntegerField("parcel_row", rows, nil))
	}
	layer.Fields = append(layer.Fields, gisio.RealField("misclassified", left), gisio.RealField("gain", gains))
	return layer, ranks, nil
}

func (r *run) writePlan(g *ground, plan sampling.Plan) error {
	layer, ranks, err := r.planLayer(g, plan)
	if err != nil {
		return err
	}
	if err := cmp.Or(
		r.stageLayer(outNext, layer),
		r.stageFile(outNextTable, layer.WriteCSV),
		r.out.WriteFile(styleOf(outNext.File), qml.PointGraduated("rank", ranks)),
	); err != nil {
		return err
	}
	if !onEarth(layer.CRS) {
		r.warnf("no GPX file is written, since the samples have no CRS that gives longitudes and latitudes: give one with %v", optCRS)
		return nil
	}
	var waypoints []gisio.Waypoint
	for k, place := range g.places(plan) {
		w := gisio.Waypoint{At: place.(orb.Point), Name: fmt.Sprintf("N%03d", k+1), Description: r.record.Value}
		if g.parcels != nil {
			w.Description += ", parcel " + g.parcelName(plan.Chosen[k])
		}
		waypoints = append(waypoints, w)
	}
	return r.stageFile(outNextGPX, func(path string) error { return gisio.WriteGPX(path, r.site.working, waypoints) })
}

// onEarth is false without a CRS, and for a site's own grid.
func onEarth(crs gisio.CRS) bool {
	wgs84, err := gisio.ParseCRS("EPSG:4326")
	if err != nil || crs.IsZero() {
		return false
	}
	transformer, err := gisio.NewTransformer(crs, wgs84)
	if err == nil {
		transformer.Close()
	}
	return err == nil
}

// explainPlan writes the summary and the report's answer.
func (r *run) explainPlan(g *ground, plan sampling.Plan) {
	n, limits := len(plan.Chosen), r.Values[optThreshold]
	before, after := plan.Misclassified[0], plan.Misclassified[n]
	var total float64
	for _, b := range g.blocks {
		total += b.Area
	}
	now := fmt.Sprintf("Of the %s of %ss, %s are expected on the wrong side of %s", r.areaText(total), g.noun, r.areaText(before), strings.Join(limits, " or "))
	if len(limits) > 1 {
		now += ", counted once for each limit"
	}
	then := fmt.Sprintf("With %s that falls to %s", count(n, "new sample"), r.areaText(after))
	if before < 1e-6*total {
		now = fmt.Sprintf("Every %s is already clearly above or below %s", g.noun, strings.Join(limits, " and "))
		then = "New samples are not expected to change a decision"
		r.warnf("new samples are not expected to change any decision: check that %v is in the unit of the values", optThreshold)
	} else if then += ", which is " + report.Percent(1-after/before) + " less"; n > 2 && after < before {
		half := slices.IndexFunc(plan.Misclassified, func(area float64) bool { return area <= (before+after)/2 })
		then += fmt.Sprintf(". Half of that gain takes %s", count(half, "sample"))
	}
	r.say("Now", "%s.", now)
	r.say("Next", "%s.", then)
	if r.reporting() {
		r.answer(report.Lead(now+". "+then+"."), report.Panel{Figures: []report.Figure{r.planMap(g, plan), r.planCurve(plan)}},
			report.Paragraph("These are averages over the values that the new samples may have, with each "+g.noun+
				" put on its likelier side of the limit. Take the samples in order: any first few of them are a good plan too."))
		r.section("New samples", r.planTable(g, plan))
	}
}

func (r *run) planMap(g *ground, plan sampling.Plan) report.Map {
	title := "Probability of exceeding " + r.Values[optThreshold][0]
	land := report.Layer{Colours: report.Between(title, report.ProbabilityRamp, 0, 1)}
	for i, b := range g.blocks {
		support := b.Target.Support
		if g.cells != nil {
			square, centre := g.squares[g.rows[i]], support.Centre()
			width, height := support.Size()
			side := float64(max(square.Cols, square.Rows))
			support = engine.Cell(centre[0], centre[1], width*side, height*side)
		}
		land.Geometries, land.Values = append(land.Geometries, support.Polygons()), append(land.Values, b.Exceedance[0])
	}
	chosen := report.Layer{Geometries: g.places(plan), Colour: report.Palette[0], Label: "new samples", Radius: 4.5}
	if len(plan.Chosen) <= 50 {
		for k := range plan.Chosen {
			chosen.Texts = append(chosen.Texts, fmt.Sprint(k+1))
		}
	}
	return r.bareMap("Where to sample", "The new samples, over what the existing ones say. A rank is shown where there is room.", land, r.sampleLayer(), chosen)
}

func (r *run) planCurve(plan sampling.Plan) report.Chart {
	factor, known := r.squareMetres()
	unit := "square map units"
	if known {
		factor, unit = factor/1e4, "ha"
	}
	curve := report.Series{Style: report.Line}
	for k, area := range plan.Misclassified {
		curve.X, curve.Y = append(curve.X, float64(k)), append(curve.Y, factor*area)
	}
	return report.Chart{
		Title: "What more samples gain", Caption: "Where the curve flattens, a further sample buys little.", Series: []report.Series{curve},
		X: report.Axis{Label: "New samples"}, Y: report.Axis{Label: "Expected misclassified area (" + unit + ")", Include: []float64{0}},
	}
}

func (r *run) planTable(g *ground, plan sampling.Plan) report.Table {
	table := report.Table{Caption: "In the order of choice.", Header: []string{"Rank", "Gain", "Misclassified after it"}, Rest: outNextTable.File}
	if g.parcels != nil {
		table.Header = append(table.Header, "Parcel")
	}
	for k, c := range plan.Chosen {
		row := []string{fmt.Sprint(k + 1), r.areaText(plan.Misclassified[k] - plan.Misclassified[k+1]), r.areaText(plan.Misclassified[k+1])}
		if g.parcels != nil {
			row = append(row, g.parcelName(c))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

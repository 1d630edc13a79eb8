package job

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	optComapLayer = &option.Option{
		Name: optSamples.Name, Group: optSamples.Group, Kind: option.PointLayer, Placeholder: "LAYER", Positional: true, Required: true,
		Label: "Points", Help: "Any point layer or table, such as samples or the points.gpkg of validate.",
	}
	optFields = &option.Option{
		Name: "fields", Group: "Comap", Kind: option.Field, Parent: optSamples.Name, Placeholder: "A,B", Required: true, Repeats: true,
		Label: "Two fields", Help: "The two fields of numbers to divide the points by. The first sets the column of a point's map, and the second its row.",
	}
	optRanges = &option.Option{
		Name: "ranges", Group: "Comap", Kind: option.Integer, Placeholder: "N", Default: "3", Above: new(1.0), Below: new(7.0),
		Label: "Ranges", Help: "How many ranges to cut each field into. 3 gives nine maps.",
	}
	optOverlap = &option.Option{
		Name: "overlap", Group: "Comap", Kind: option.Number, Placeholder: "SHARE", Default: "0.5", Advanced: true, Below: new(1.0),
		Label: "Overlap", Help: "The share of its points that a range has in common with the next, from 0 to below 1.",
	}
	optDraw = &option.Option{
		Name: "draw", Group: "Comap", Kind: option.OneOf, Placeholder: "KIND", Default: "points",
		Label: "Draw", Help: "What each map shows.",
		Choices: []option.Choice{{Name: "points", Help: "A dot for each point."}, {Name: "density", Help: "How closely the points lie, which is clearer for many."}},
	}
	optOutline = &option.Option{
		Name: "outline", Group: "Comap", Kind: option.PolygonLayer, Placeholder: "POLYGONS",
		Label: "Outline", Help: "Polygons to draw on every map, such as the site's boundary.",
	}

	outComap       = Output{Name: "comap", Kind: "point_layer", File: "comap.gpkg", Label: "Points by panel", Help: "Each point once for every panel that it is in."}
	outComapPanels = Output{Name: "comap_panels", Kind: "table", File: "comap_panels.csv", Label: "Panels", Help: "The ranges and the number of points of each panel."}
)

var comapCommand = &Command{
	Name:    "comap",
	Label:   "Comap",
	Summary: "Show where two fields of a point layer are high or low together",
	Help: "Cuts two fields into overlapping ranges of equal count, and draws a small map of the points for each\n" +
		"pair of ranges. It works on samples, and on the errors and diagnostics that validate writes.",
	Examples: []Example{
		{"See where zinc and lead are high together", "comap samples.csv --fields zinc,lead --out comap"},
		{"See where the intervals of a validation are both honest and narrow", "comap check/points.gpkg --fields local_width,local_g --draw density --outline parcels.shp --out comap"},
	},
	Options: slices.Concat([]*option.Option{optComapLayer, optLayer, optWhere, optX, optY, optCRS, optFields, optRanges, optOverlap, optDraw, optOutline}, RunOptions),
	Outputs: append([]Output{outComap, outComapPanels}, recordOutputs...),
	run:     (*run).comap,
}

// comap is points in the working CRS, divided by two fields.
type comap struct {
	explore.Comap
	x, y []float64
	// fields name the columns' field and the rows'.
	fields  [2]string
	outline []orb.Geometry
}

func (r *run) comap() (err error) {
	if r.Number(optOverlap) < 0 {
		return engine.InputErrorf("%v is %s: it must be 0 or more", optOverlap, r.Text(optOverlap))
	}
	endReading := r.begin("read", 0, 0.3)
	c := new(comap)
	if err := r.readComapPlaces(c); err != nil {
		return err
	}
	values, err := r.readComapFields(c)
	if err != nil {
		return err
	}
	endReading()

	defer r.begin("comap", 0, 0.6)()
	if c.Comap, err = explore.NewComap(values[0], values[1], r.Int(optRanges), r.Number(optOverlap)); err != nil {
		return fmt.Errorf("%s, %v %s and %s: %w", r.site.samples.path, optFields, c.fields[0], c.fields[1], err)
	}
	r.accountForComap(c, values)
	if err := r.presentComap(c); err != nil {
		return err
	}
	return errors.Join(r.writeTable(outComapPanels, c.panelFields()), r.writeComapMembers(c))
}

func (r *run) readComapPlaces(c *comap) (err error) {
	s := new(site)
	if s.mask, err = r.readLayer(optOutline, gisio.ReadOptions{}); err != nil {
		return err
	}
	if s.samples, err = r.readSampleLayer(optComapLayer); err != nil {
		return err
	}
	r.site = s
	if err := r.settleCRS(s); err != nil {
		return err
	}
	points, err := s.samples.geometriesIn(s.working)
	for _, g := range points {
		p, located := g.(orb.Point)
		if !located {
			p = orb.Point{math.NaN(), math.NaN()}
		}
		c.x, c.y = append(c.x, p[0]), append(c.y, p[1])
	}
	if err != nil || s.mask == nil {
		return err
	}
	c.outline, err = s.mask.geometriesIn(s.working)
	bound := boundOf(c.x, c.y)
	if err == nil && !orb.Collection(slices.DeleteFunc(slices.Clone(c.outline), func(g orb.Geometry) bool { return g == nil })).Bound().Intersects(bound) {
		return engine.InputErrorf("%v %v lies wholly outside the points of %v. %s", optOutline, s.mask, s.samples, likelyCause(s.samples, s.mask))
	}
	return err
}

// readComapFields returns both fields, with NaN in rows that have no location.
func (r *run) readComapFields(c *comap) (values [2][]float64, err error) {
	layer := r.site.samples.layer
	var names []string
	for _, text := range r.Values[optFields] {
		// A field's own name may hold a comma.
		if slices.ContainsFunc(layer.Fields, func(f gisio.Field) bool { return f.Name == text }) {
			names = append(names, text)
		} else {
			names = append(names, strings.Split(text, ",")...)
		}
	}
	if len(names) != 2 {
		return values, engine.InputErrorf("%v names %s (%s): give exactly two, as in %[1]v zinc,lead", optFields, count(len(names), "field"), strings.Join(names, ", "))
	}
	for k, name := range names {
		field, err := layer.Measurements(name, 0)
		if err != nil {
			return values, err
		}
		r.warn(field.Warnings...)
		c.fields[k], values[k] = field.Field, slices.Clone(field.Values)
		nonDetects, overRange := 0, 0
		for row := range values[k] {
			if math.IsNaN(c.x[row]) {
				values[k][row] = math.NaN()
			} else if field.NonDetect != nil && field.NonDetect[row] {
				nonDetects++
			} else if field.OverRange[row] {
				overRange++
			}
		}
		if nonDetects > 0 {
			r.warnf("%s has %s, ranked at the detection limit", field.Field, count(nonDetects, "non-detect"))
		}
		if overRange > 0 {
			r.warnf("%s has %s over the measuring range, ranked at the limit", field.Field, count(overRange, "result"))
		}
	}
	if c.fields[0] == c.fields[1] {
		return values, engine.InputErrorf("%v names %s twice: give two different fields", optFields, c.fields[0])
	}
	return values, nil
}

// accountForComap records the rows that are in no panel, and the ranges that ties changed.
func (r *run) accountForComap(c *comap, values [2][]float64) {
	layer := r.site.samples.layer
	var skipped []string
	for _, row := range c.Missing {
		reason := "no value of " + c.fields[1]
		if math.IsNaN(c.x[row]) {
			reason = "no location"
		} else if math.IsNaN(values[0][row]) {
			reason = "no value of " + c.fields[0]
		}
		skipped = append(skipped, layer.Label(row)+" ("+reason+")")
		r.record.Skipped = append(r.record.Skipped, skippedRow{layer.Label(row), reason})
	}
	if len(skipped) > 0 {
		r.warnf("%v: skipped %s: %s", r.site.samples, count(len(skipped), "row"), firstFew(skipped))
	}
	r.record.SamplesRead, r.record.SamplesUsed = layer.Len(), layer.Len()-len(skipped)
	r.say("Points", "%d of %s used", r.record.SamplesUsed, count(layer.Len(), "row"))
	for k, ranges := range [][]explore.ComapRange{c.Columns, c.Rows} {
		texts := mapped(ranges, func(g explore.ComapRange) string { return fmt.Sprintf("%.6g to %.6g (%d)", g.Low, g.High, g.Count) })
		r.say([]string{"Columns", "Rows"}[k], "%s: %s", c.fields[k], strings.Join(texts, ", "))
		if len(ranges) < r.Int(optRanges) {
			r.warnf("%s has so many equal values that it gives %s, not %d", c.fields[k], count(len(ranges), "range"), r.Int(optRanges))
		}
		if tied := slices.Max(mapped(ranges, func(g explore.ComapRange) int { return g.Tied })); tied > 0 {
			r.choose("ties of "+c.fields[k], "kept together", fmt.Sprintf("equal values are never parted, so a range holds up to %s more than its share", count(tied, "point")))
		}
	}
	if methods, err := layer.Texts("method"); err == nil && len(slices.Compact(methods)) > 1 {
		r.warnf(`%v has several values of method, which are drawn together: to see one, add such as %v "method = '%s'"`, r.site.samples, optWhere, methods[0])
	}
}

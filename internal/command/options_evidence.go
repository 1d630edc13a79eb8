package command

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// The options of what else is known of a site.
var (
	OptDistanceTo = &option.Option{
		Name: "distance-to", Group: "Trend", Kind: option.ShapeLayer, Placeholder: "LAYER", Repeats: true,
		Label: "Sources", Help: "Points, lines or polygons, such as a stack, a road or a river, with the distance from which the value changes. How fast it does is fitted.",
	}
	OptSecondary = &option.Option{
		Name: "secondary", Group: "Other evidence", Kind: option.Field, Parent: "samples", Placeholder: "FIELD", Repeats: true, PerAnalyte: option.Adds, Advanced: true,
		Label: "Secondary measurements",
		Help:  "A field or analyte that goes with the value and was measured at more places, such as portable XRF readings. It may be biased, and in any unit. Rows that have only this are used.",
	}
	OptComposites = &option.Option{
		Name: "composites", Group: "Other evidence", Kind: option.PolygonLayer, Placeholder: "POLYGONS", Advanced: true,
		Label: "Composite samples", Help: "Further samples, each mixed from spots all over a polygon such as a garden, with the value under the same name. Needs --aliquots.",
	}
	OptAliquots = &option.Option{
		Name: "aliquots", Group: "Other evidence", Kind: option.NumberOrField, Parent: "samples", Placeholder: "N|FIELD", Advanced: true,
		Label: "Aliquots in a composite", Help: "How many spots each composite was mixed from: one number, or a field of the composites. With it, the samples themselves may be polygons.",
	}
)

// EvidenceOptions are taken by the commands that can use composites and secondary variables.
var EvidenceOptions = []*option.Option{OptSecondary, OptComposites, OptAliquots}

// covariateSources reads the options of the trend, with the numeric rasters and fields first.
func covariateSources(v option.Values) (sources []drift.Source, err error) {
	for _, o := range []*option.Option{OptCovariate, OptFactor} {
		for _, name := range v[o] {
			source := drift.Source{Name: name, Raster: option.IsFile(name), Classes: o == OptFactor}
			layer, field, zoned := option.CutField(name)
			switch _, suffix := gisio.SplitLayer(layer); {
			case zoned && o == OptCovariate:
				return nil, engine.InputErrorf("%v takes a raster or a field, not polygons: give their classes with %v, or the distance to them with %v", o, OptFactor, OptDistanceTo)
			case zoned && field != "":
				source = drift.Source{Name: layer, Layer: true, Classes: true, Field: field}
			case zoned || o == OptFactor && suffix != "":
				return nil, survey.LacksField(layer)
			}
			sources = append(sources, source)
		}
	}
	for _, name := range v[OptDistanceTo] {
		sources = append(sources, drift.Source{Name: name, Layer: true})
	}
	return sources, nil
}

// checkAliquots refuses what is wrong whatever the files.
func checkAliquots(v option.Values) error {
	text := strings.TrimSpace(v.Text(OptAliquots))
	if n, isNumber := option.ParseNumber(text); isNumber && (n < 1 || n > survey.MostAliquots || n != math.Trunc(n)) {
		return engine.InputErrorf("%v is %s: it must be a whole number from 1 to %d, or a field", OptAliquots, text, survey.MostAliquots)
	}
	if v.Has(OptComposites) && text == "" {
		return engine.InputErrorf("%v needs %v, since a composite of few spots says less of its area than one of many: give their number, or the field that has it", OptComposites, OptAliquots)
	}
	return nil
}

// takesPriors reports whether the command predicts, and by plain or constrained kriging only.
func (c *Command) takesPriors(v option.Values) bool {
	for _, name := range strings.Split(strings.Join(v[option.Find(c.Options, OptMethod.Name)], ","), ",") {
		if method, err := model.LookUp(strings.ToLower(strings.TrimSpace(name))); err != nil || !method.TakesDepth {
			return false
		}
	}
	return slices.Contains(c.Options, OptSecondary)
}

// secondaries returns the fields that help one analyte. Of several analytes, one may help the others.
func secondaries(own option.Values, site *survey.Site, alone bool) (names []string, err error) {
	value, _ := site.Resolve(own.Text(OptValue)) // it has been resolved before
	for _, name := range own[OptSecondary] {
		switch field, err := site.Table.Resolve(name); {
		case err != nil:
			return nil, engine.InputErrorf("%v: %w", OptSecondary, err)
		case field == value && alone:
			return nil, engine.InputErrorf("%v %s is the %v itself: name something else that was measured, such as a field instrument's readings", OptSecondary, name, OptValue)
		case slices.Contains(names, field):
			return nil, engine.InputErrorf("%v names %q twice: leave one out", OptSecondary, field)
		case field != value:
			names = append(names, field)
		}
	}
	return names, nil
}

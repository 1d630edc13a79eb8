package comap

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// points are the rows of the layer, in the working CRS.
type points struct {
	site    *survey.Site
	x, y    []float64
	outline []orb.Geometry
	// fields are named as the file has them. Their values are NaN in rows without a location.
	fields [2]string
	values [2][]float64
}

func (a analysis) read(log *note.Log) (p points, err error) {
	if p.site, err = survey.OpenPoints(a.site, log); err != nil {
		return p, err
	}
	places, err := p.site.Samples.In(p.site.CRS)
	if err != nil {
		return p, err
	}
	p.x, p.y = geo.Coordinates(places)
	if p.outline, err = outlineAround(p.site, geo.BoundOf(p.x, p.y)); err != nil {
		return p, err
	}
	layer := p.site.Samples.Layer
	names, err := twoNames(layer, a.fields)
	if err != nil {
		return p, err
	}
	for k, name := range names {
		if p.fields[k], p.values[k], err = readField(layer, name, p.x, log); err != nil {
			return p, err
		}
	}
	if p.fields[0] == p.fields[1] {
		return p, engine.InputErrorf("%v names %s twice: give two different fields", optFields, p.fields[0])
	}
	return p, nil
}

// outlineAround returns nil if the site has none.
func outlineAround(s *survey.Site, bound orb.Bound) ([]orb.Geometry, error) {
	if s.Mask == nil {
		return nil, nil
	}
	outline, err := s.Mask.In(s.CRS)
	if err != nil {
		return nil, err
	}
	located := slices.DeleteFunc(slices.Clone(outline), func(g orb.Geometry) bool { return g == nil })
	if !orb.Collection(located).Bound().Intersects(bound) {
		return nil, engine.InputErrorf("%v %v lies wholly outside the points of %v. %s", optOutline, s.Mask, s.Samples, survey.LikelyCause(s.Samples, s.Mask))
	}
	return outline, nil
}

func twoNames(layer *gisio.Layer, typed []string) (names []string, err error) {
	for _, text := range typed {
		// A field's own name may hold a comma.
		if slices.ContainsFunc(layer.Fields, func(f gisio.Field) bool { return f.Name == text }) {
			names = append(names, text)
		} else {
			names = append(names, strings.Split(text, ",")...)
		}
	}
	if len(names) != 2 {
		return nil, engine.InputErrorf("%v names %s (%s): give exactly two, as in %[1]v zinc,lead", optFields, note.Count(len(names), "field"), strings.Join(names, ", "))
	}
	return names, nil
}

// readField returns a field's own name, and its values with NaN wherever x is.
func readField(layer *gisio.Layer, name string, x []float64, log *note.Log) (string, []float64, error) {
	field, err := layer.Measurements(name, 0)
	if err != nil {
		return "", nil, err
	}
	log.Warn(field.Warnings...)
	values := slices.Clone(field.Values)
	nonDetects, overRange := 0, 0
	for row := range values {
		if math.IsNaN(x[row]) {
			values[row] = math.NaN()
		} else if field.NonDetect != nil && field.NonDetect[row] {
			nonDetects++
		} else if field.OverRange[row] {
			overRange++
		}
	}
	if nonDetects > 0 {
		log.Notef("%s has %s, ranked at the detection limit", field.Field, note.Count(nonDetects, "non-detect"))
	}
	if overRange > 0 {
		log.Notef("%s has %s over the measuring range, ranked at the limit", field.Field, note.Count(overRange, "result"))
	}
	return field.Field, values, nil
}

// count says why each of the missing rows is in no panel, and warns of them.
func (p points) count(missing []int, log *note.Log) survey.Counts {
	layer := p.site.Samples.Layer
	counts := survey.Counts{Read: layer.Len(), Used: layer.Len() - len(missing)}
	for _, row := range missing {
		reason := "no value of " + p.fields[1]
		if math.IsNaN(p.x[row]) {
			reason = "no location"
		} else if math.IsNaN(p.values[0][row]) {
			reason = "no value of " + p.fields[0]
		}
		counts.Skipped = append(counts.Skipped, survey.Skipped{Row: layer.Label(row), Reason: reason})
	}
	if len(missing) > 0 {
		rows := list.Map(counts.Skipped, func(s survey.Skipped) string { return s.Row + " (" + s.Reason + ")" })
		log.Warnf("%v: skipped %s: %s; complete them to use them", p.site.Samples, note.Count(len(rows), "row"), note.FirstFew(rows))
	}
	return counts
}

package job

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// settleCRS gives a CRS to the inputs that lack one, and chooses the working CRS.
func (r *run) settleCRS(s *site) error {
	r.lendCRS(s)
	if s.samples.crs.IsZero() {
		if looksLikeDegrees(s.samples.bound) && !r.declaredPlanar() {
			return engine.InputErrorf("%s has no CRS, and its coordinates (%s) look like degrees, which are no measure of distance: "+
				"add --crs EPSG:4326 for longitude and latitude, or --crs none if they are lengths", s.samples.path, formatBound(s.samples.bound))
		}
		r.choose("CRS", "none", "no input has one, so coordinates are taken as planar")
		return nil
	}
	if s.samples.crs.IsGeographic() && !withinDegrees(s.samples.bound) {
		return engine.InputErrorf("%s is taken to be in %v, but its coordinates (%s) are no longitudes and latitudes: "+
			"give its real CRS with --crs, or exchange --x and --y if they are swapped", s.samples.path, s.samples.crs, formatBound(s.samples.bound))
	}
	why, err := s.chooseWorkingCRS()
	if err != nil {
		return err
	}
	r.record.CRS = s.working.String()
	r.record.LengthUnit, _ = s.working.Unit()
	if !s.working.Equal(s.samples.crs) {
		r.choose("CRS", s.working.String(), why+"; unit of length: "+r.record.LengthUnit)
	}
	return nil
}

// lendCRS gives the inputs without a CRS that of the first input with one.
func (r *run) lendCRS(s *site) {
	all := append([]*source{s.samples}, s.others()...)
	first := slices.IndexFunc(all, func(input *source) bool { return !input.crs.IsZero() })
	if first < 0 {
		return
	}
	for _, input := range all {
		if !input.crs.IsZero() {
			continue
		}
		input.crs = all[first].crs
		// The trend warns of its own rasters.
		if !slices.Contains(s.rasters, input) {
			r.warnf("%v has no CRS and is taken to have that of %v, %v", input, all[first], input.crs)
		}
	}
}

// chooseWorkingCRS prefers the grid's CRS, in which cells are true rectangles.
func (s *site) chooseWorkingCRS() (why string, err error) {
	for _, own := range []*source{s.template, s.samples} {
		if own != nil && own.crs.FitForDistances() {
			s.working = own.crs
			return fmt.Sprintf("that of %v", own), nil
		}
	}
	why = fmt.Sprintf("distances cannot be measured in %v", s.samples.crs)
	for _, other := range s.others() {
		if _, metres := other.crs.Unit(); metres == 1 && other.crs.FitForDistances() {
			s.working = other.crs
			return fmt.Sprintf("that of %v, since %s", other, why), nil
		}
	}
	s.working, err = s.samples.crs.LocalProjection(s.samples.bound)
	return why, err
}

// turnedTo returns b on the same turn of the globe as target, whose longitudes
// may run from 0 to 360. Both are in crs.
func turnedTo(target, b orb.Bound, crs gisio.CRS) orb.Bound {
	if crs.IsGeographic() {
		turn := 360 * math.Round((target.Center()[0]-b.Center()[0])/360)
		b.Min[0], b.Max[0] = b.Min[0]+turn, b.Max[0]+turn
	}
	return b
}

func withinDegrees(b orb.Bound) bool {
	return b.Min[0] >= -180 && b.Max[0] <= 360 && b.Min[1] >= -90 && b.Max[1] <= 90
}

// looksLikeDegrees tells degrees from a site's own small grid, which starts
// near its origin.
func looksLikeDegrees(b orb.Bound) bool {
	side := max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1])
	return (withinDegrees(b) || withinDegrees(swapped(b))) && gap(b, orb.Bound{}) > side
}

func swapped(b orb.Bound) orb.Bound {
	return orb.Bound{Min: orb.Point{b.Min[1], b.Min[0]}, Max: orb.Point{b.Max[1], b.Max[0]}}
}

// gap is the distance between two bounds, or NaN if either is undefined.
func gap(a, b orb.Bound) float64 {
	return math.Hypot(max(0, a.Min[0]-b.Max[0], b.Min[0]-a.Max[0]), max(0, a.Min[1]-b.Max[1], b.Min[1]-a.Max[1]))
}

func diagonal(b orb.Bound) float64 { return math.Hypot(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) }

func formatBound(b orb.Bound) string {
	short := func(v float64) string {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64)
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return fmt.Sprintf("x %s to %s, y %s to %s", short(b.Min[0]), short(b.Max[0]), short(b.Min[1]), short(b.Max[1]))
}

// projectBound returns the bound, in another CRS, of a lattice of points over b.
// It is NaN if none of them can be converted.
func projectBound(b orb.Bound, from, to gisio.CRS) (orb.Bound, error) {
	if from.Equal(to) {
		return b, nil
	}
	transformer, err := gisio.NewTransformer(from, to)
	if err != nil {
		return b, err
	}
	defer transformer.Close()
	const steps = 16
	var x, y []float64
	for i := range (steps + 1) * (steps + 1) {
		x = append(x, b.Min[0]+(b.Max[0]-b.Min[0])*float64(i%(steps+1))/steps)
		y = append(y, b.Min[1]+(b.Max[1]-b.Min[1])*float64(i/(steps+1))/steps)
	}
	transformer.Transform(x, y)
	return boundOf(x, y), nil
}

// boundOf returns the bound of the finite points, which is NaN if there are none.
func boundOf(x, y []float64) orb.Bound {
	var points orb.MultiPoint
	for i := range x {
		if p := (orb.Point{x[i], y[i]}); isFinite(p) {
			points = append(points, p)
		}
	}
	if points == nil {
		return orb.Point{math.NaN(), math.NaN()}.Bound()
	}
	return points.Bound()
}

func (r *run) checkOverlaps(s *site) error {
	for _, other := range s.others() {
		if err := r.checkOverlap(s.samples, other); err != nil {
			return err
		}
	}
	return nil
}

// checkOverlap compares in the other input's CRS, since a worldwide raster has
// no bound in a local one. Targets may lie just beyond the samples; a covariate
// may not.
func (r *run) checkOverlap(samples, other *source) error {
	bound, err := projectBound(samples.bound, samples.crs, other.crs)
	if err != nil {
		return engine.InputErrorf("%s: %w", other.path, err)
	}
	distance := gap(turnedTo(other.bound, bound, other.crs), other.bound)
	isCovariate := other.option == optCovariate || other.option == optFactor
	switch {
	case distance == 0:
		return nil
	case !isCovariate && distance <= diagonal(bound)/2:
		r.warnf("%v lies wholly outside the sampled area, so its predictions are extrapolations", other)
		return nil
	}
	describe := func(s *source) string {
		if s.crs.IsZero() {
			return fmt.Sprintf("%v covers %s", s, formatBound(s.bound))
		}
		return fmt.Sprintf("%v covers %s in %v", s, formatBound(s.bound), s.crs)
	}
	return engine.InputErrorf("the samples and %v do not overlap: %s, and %s. %s", other.option, describe(samples), describe(other), likelyCause(samples, other))
}

func likelyCause(samples, other *source) string {
	if b, err := projectBound(swapped(samples.bound), samples.crs, other.crs); err == nil && gap(b, other.bound) == 0 {
		return "They would overlap with x and y swapped: exchange the samples' --x and --y"
	}
	switch {
	case looksLikeDegrees(samples.bound) && !samples.crs.IsGeographic():
		return "The samples' coordinates look like degrees: add --crs EPSG:4326 for longitude and latitude"
	case looksLikeDegrees(other.bound) && !other.crs.IsGeographic():
		return fmt.Sprintf("The coordinates of %v look like degrees: save it with its CRS", other)
	case gap(samples.bound, other.bound) == 0:
		return "Their coordinates agree but their CRSs differ, so one CRS is probably wrong: --crs sets that of the samples"
	}
	return "Check that both belong to this site and have the right CRS; --crs sets that of the samples"
}

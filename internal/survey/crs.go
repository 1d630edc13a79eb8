package survey

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// settleCRS gives a CRS to the inputs that lack one, and chooses the working CRS.
func (s *Site) settleCRS(log *note.Log) error {
	s.lendCRS(log)
	if s.Samples.CRS.IsZero() {
		if looksLikeDegrees(s.Samples.Bound) && !s.settings.Planar {
			return s.Samples.errorf("%s has no CRS, and its coordinates (%s) look like degrees, which are no measure of distance: "+
				"add --crs EPSG:4326 for longitude and latitude, or --crs none if they are lengths", s.Samples.Path, geo.Format(s.Samples.Bound))
		}
		log.Choose("CRS", "none", "no input has one, so coordinates are taken as planar")
		return nil
	}
	if s.Samples.CRS.IsGeographic() && !withinDegrees(s.Samples.Bound) {
		return s.Samples.errorf("%s is taken to be in %v, but its coordinates (%s) are no longitudes and latitudes: "+
			"give its real CRS with --crs, or exchange --x and --y if they are swapped", s.Samples.Path, s.Samples.CRS, geo.Format(s.Samples.Bound))
	}
	why, err := s.chooseWorkingCRS()
	if err != nil {
		return err
	}
	if unit, _ := s.CRS.Unit(); !s.CRS.Equal(s.Samples.CRS) {
		log.Choose("CRS", s.CRS.String(), why+"; unit of length: "+unit)
	}
	return nil
}

// lendCRS gives the inputs without a CRS that of the first input with one.
func (s *Site) lendCRS(log *note.Log) {
	all := append([]*Source{s.Samples}, s.others()...)
	first := slices.IndexFunc(all, func(input *Source) bool { return !input.CRS.IsZero() })
	if first < 0 {
		return
	}
	for _, input := range all {
		if !input.CRS.IsZero() {
			continue
		}
		input.CRS = all[first].CRS
		// The trend warns of its own rasters, and one file that is given twice has one CRS.
		if !slices.Contains(s.Rasters, input) && input.Path != all[first].Path {
			log.Warnf("%v has no CRS and is taken to have that of %v, %v: if that is wrong, give it its own", input, all[first], input.CRS)
		}
	}
}

// chooseWorkingCRS prefers the grid's CRS, in which cells are true rectangles.
func (s *Site) chooseWorkingCRS() (why string, err error) {
	for _, own := range []*Source{s.Template, s.Samples} {
		if own != nil && own.CRS.FitForDistances() {
			s.CRS = own.CRS
			return fmt.Sprintf("that of %v", own), nil
		}
	}
	why = fmt.Sprintf("distances cannot be measured in %v", s.Samples.CRS)
	for _, other := range s.others() {
		if _, metres := other.CRS.Unit(); metres == 1 && other.CRS.FitForDistances() {
			s.CRS = other.CRS
			return fmt.Sprintf("that of %v, since %s", other, why), nil
		}
	}
	s.CRS, err = s.Samples.CRS.LocalProjection(s.Samples.Bound)
	return why, err
}

func withinDegrees(b orb.Bound) bool {
	return b.Min[0] >= -180 && b.Max[0] <= 360 && b.Min[1] >= -90 && b.Max[1] <= 90
}

// looksLikeDegrees tells degrees from a site's own small grid, which starts
// near its origin.
func looksLikeDegrees(b orb.Bound) bool {
	side := max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1])
	return (withinDegrees(b) || withinDegrees(swapped(b))) && geo.Gap(b, orb.Bound{}) > side
}

func swapped(b orb.Bound) orb.Bound {
	return orb.Bound{Min: orb.Point{b.Min[1], b.Min[0]}, Max: orb.Point{b.Max[1], b.Max[0]}}
}

// CheckOverlap compares the samples with another input, in the other input's CRS, since a worldwide raster has
// no bound in a local one. Targets may lie just beyond the samples; a covariate
// may not.
func (s *Site) CheckOverlap(other *Source, log *note.Log) error {
	samples := s.Samples
	bound, err := geo.Project(samples.Bound, samples.CRS, other.CRS)
	if err != nil {
		return other.errorf("%s: %w", other.Path, err)
	}
	distance := geo.Gap(geo.TurnedTo(other.Bound, bound, other.CRS), other.Bound)
	switch {
	case distance == 0, other.mayLieApart && (distance <= farTimes*geo.Diagonal(bound) || geo.Diagonal(bound) == 0):
		return nil
	case !other.isCovariate && distance <= geo.Diagonal(bound)/2:
		log.Warnf("%v lies wholly outside the sampled area, so its predictions are extrapolations: check its CRS, or take samples there", other)
		return nil
	}
	describe := func(s *Source) string {
		if s.CRS.IsZero() {
			return fmt.Sprintf("%v covers %s", s, geo.Format(s.Bound))
		}
		return fmt.Sprintf("%v covers %s in %v", s, geo.Format(s.Bound), s.CRS)
	}
	return engine.InputErrorf("the samples and %v do not overlap: %s, and %s. %s", other.Option, describe(samples), describe(other), LikelyCause(samples, other))
}

// LikelyCause says why the samples and another input may not overlap, and what to do.
func LikelyCause(samples, other *Source) string {
	if b, err := geo.Project(swapped(samples.Bound), samples.CRS, other.CRS); err == nil && geo.Gap(b, other.Bound) == 0 {
		return "They would overlap with x and y swapped: exchange the samples' --x and --y"
	}
	switch {
	case looksLikeDegrees(samples.Bound) && !samples.CRS.IsGeographic():
		return "The samples' coordinates look like degrees: add --crs EPSG:4326 for longitude and latitude"
	case looksLikeDegrees(other.Bound) && !other.CRS.IsGeographic():
		return fmt.Sprintf("The coordinates of %v look like degrees: save it with its CRS", other)
	case geo.Gap(samples.Bound, other.Bound) == 0:
		return "Their coordinates agree but their CRSs differ, so one CRS is probably wrong: --crs sets that of the samples"
	}
	return "Check that both belong to this site and have the right CRS; --crs sets that of the samples"
}

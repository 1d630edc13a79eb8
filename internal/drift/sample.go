package drift

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Sampled holds the covariates at every row of the samples.
type Sampled struct {
	spec       Spec
	points     []orb.Point
	layer      *gisio.Layer
	composites []engine.Composite
	// sources are the rasters and the fields. Layers have a value everywhere.
	sources  []sampledSource
	warnings []string
}

type sampledSource struct {
	Source
	raster *rasterFile // nil for a field
	column
}

// Sample reads the covariates at points, which are in the working CRS and are
// NaN for rows without a location. Fields come from layer, which has a row for
// each point; it may be nil if no source is a field.
func Sample(spec Spec, layer *gisio.Layer, points []orb.Point) (*Sampled, error) {
	if spec.Degree < 0 || spec.Degree > 2 {
		return nil, engine.InputErrorf("--trend is %d: it must be 1 or 2", spec.Degree)
	}
	s := &Sampled{spec: spec, points: points, layer: layer}
	for _, source := range spec.Sources {
		if source.Layer {
			continue
		}
		sampled := sampledSource{Source: source}
		var warnings []string
		var err error
		if source.Raster {
			sampled.raster, warnings, err = describeRaster(source.Name, spec)
		} else {
			sampled.column, warnings, err = readColumn(layer, source)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source.Option(), err)
		}
		s.sources, s.warnings = append(s.sources, sampled), append(s.warnings, warnings...)
	}
	return s, s.readRasters()
}

// readRasters reads the rasters side by side, each through its own handle.
func (s *Sampled) readRasters() error {
	errs := make([]error, len(s.sources))
	var group sync.WaitGroup
	for i := range s.sources {
		if source := &s.sources[i]; source.Raster {
			group.Go(func() {
				var err error
				if source.values, err = source.raster.sample(s.spec.CRS, s.points); err != nil {
					errs[i] = fmt.Errorf("%s: %w", source.Option(), err)
				}
			})
		}
	}
	group.Wait()
	return cmp.Or(errs...)
}

// Missing returns the name of the first source without a value at a row, or ""
// if they all have one.
func (s *Sampled) Missing(row int) string {
	for _, source := range s.sources {
		if source.missing(row) {
			return source.Name
		}
	}
	return ""
}

// CheckOverlap returns an error if a raster has no value at most of the rows.
// It gives both extents and the likely cause.
func (s *Sampled) CheckOverlap(rows []int) error {
	for _, source := range s.sources {
		if source.raster == nil {
			continue
		}
		var points orb.MultiPoint
		missing := 0
		for _, row := range rows {
			if p := s.points[row]; !math.IsNaN(p[0] + p[1]) {
				points = append(points, p)
				if source.missing(row) {
					missing++
				}
			}
		}
		if 2*missing > len(points) {
			return note.Blame(source.raster.path, source.raster.overlapError(s.spec.CRS, points, missing))
		}
	}
	return nil
}

func (f *rasterFile) overlapError(working gisio.CRS, points orb.MultiPoint, missing int) error {
	toRaster, err := gisio.NewTransformer(working, f.crs)
	if err != nil {
		return err
	}
	defer toRaster.Close()
	var placed orb.MultiPoint
	inside, swapped := 0, 0
	for _, p := range toRaster.Geometry(points).(orb.MultiPoint) {
		if math.IsNaN(p[0] + p[1]) {
			continue
		}
		placed = append(placed, p)
		if f.bound.Contains(p) {
			inside++
		} else if f.bound.Contains(orb.Point{p[1], p[0]}) {
			swapped++
		}
	}
	cause := "check that it is the right raster, and the CRS of each (--crs sets the samples')"
	switch {
	case 2*inside > len(points):
		cause = "they lie on its nodata cells: fill those, or leave this covariate out"
	case 2*swapped > len(points):
		cause = "x and y seem to be swapped: exchange --x and --y"
	}
	samples := "cannot be converted"
	if len(placed) > 0 {
		samples = "span " + extentText(placed.Bound())
	}
	return engine.InputErrorf("%s has no value at %d of the %d samples. It spans %s (%s), where the samples %s; %s",
		f.path, missing, len(points), extentText(f.bound), f.crs, samples, cause)
}

func extentText(b orb.Bound) string {
	return fmt.Sprintf("x %.8g to %.8g, y %.8g to %.8g", b.Left(), b.Right(), b.Bottom(), b.Top())
}

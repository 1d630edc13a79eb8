package job

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// site is every spatial input of a run, and the CRS that they meet in.
type site struct {
	// All but samples may be nil.
	samples, parcels, points, mask *source
	// template is the raster that gives the grid, if one does.
	template *source
	// rasters are the covariates, numeric ones first.
	rasters []*source
	working gisio.CRS
}

// source is one spatial input.
type source struct {
	option *option.Option
	path   string
	// crs is the file's own, or the one that it is taken to have.
	crs   gisio.CRS
	bound orb.Bound
	// A source has a layer or a grid.
	layer *gisio.Layer
	grid  grid.Grid
}

func (s *source) String() string { return filepath.Base(s.path) }

// others returns the inputs besides the samples, in the order in which they
// lend their CRS.
func (s *site) others() []*source {
	var others []*source
	for _, other := range slices.Concat([]*source{s.template}, s.rasters, []*source{s.parcels, s.points, s.mask}) {
		if other != nil && !slices.Contains(others, other) {
			others = append(others, other)
		}
	}
	return others
}

// readSite reads the layers and the rasters' headers, chooses the working CRS,
// and checks that all lie in the same place.
func (r *run) readSite() (s *site, err error) {
	s = &site{}
	if s.samples, err = r.readSampleLayer(optSamples); err != nil {
		return nil, err
	}
	if s.parcels, err = r.readLayer(optParcels, gisio.ReadOptions{}); err != nil {
		return nil, err
	}
	if s.points, err = r.readPoints(); err != nil {
		return nil, err
	}
	if s.mask, err = r.readLayer(optMask, gisio.ReadOptions{}); err != nil {
		return nil, err
	}
	if err := r.readRasters(s); err != nil {
		return nil, err
	}
	if err := r.settleCRS(s); err != nil {
		return nil, err
	}
	return s, r.checkOverlaps(s)
}

// readSampleLayer reads the file that --layer, --where, --x, --y and --crs describe.
func (r *run) readSampleLayer(o *option.Option) (samples *source, err error) {
	options := gisio.ReadOptions{Layer: r.Text(optLayer), Where: r.Text(optWhere), X: r.Text(optX), Y: r.Text(optY)}
	if !r.declaredPlanar() {
		if options.CRS, err = gisio.ParseCRS(r.Text(optCRS)); err != nil {
			return nil, engine.InputErrorf("%v: %w", optCRS, err)
		}
	}
	if samples, err = r.readLayer(o, options); err == nil && r.declaredPlanar() {
		samples.crs = gisio.CRS{}
	}
	return samples, err
}

// declaredPlanar reports whether the user vouches for coordinates without a CRS.
func (r *run) declaredPlanar() bool { return strings.EqualFold(r.Text(optCRS), "none") }

// readPoints reads --at. A table whose coordinate columns have unusual names is
// taken to name them as the samples do.
func (r *run) readPoints() (*source, error) {
	points, err := r.readLayer(optAt, gisio.ReadOptions{})
	if err != nil && r.Text(optX) != "" {
		if points, again := r.readLayer(optAt, gisio.ReadOptions{X: r.Text(optX), Y: r.Text(optY)}); again == nil {
			return points, nil
		}
	}
	return points, err
}

// readLayer returns nil if the option is not given.
func (r *run) readLayer(o *option.Option, options gisio.ReadOptions) (*source, error) {
	if !r.Has(o) {
		return nil, nil
	}
	read := gisio.ReadPoints
	if o.Kind == option.PolygonLayer {
		read = gisio.ReadPolygons
	}
	layer, err := read(r.Text(o), options)
	if err != nil {
		return nil, err
	}
	bound, ok := layer.Bound()
	if !ok {
		return nil, engine.InputErrorf("%s has no row with a location: check the file given for %v", layer.Path, o)
	}
	r.warn(layer.Warnings...)
	return &source{option: o, path: layer.Path, crs: layer.CRS, bound: bound, layer: layer}, r.hashInputs(layer.Files...)
}

func (r *run) readRasters(s *site) error {
	for _, file := range r.Inputs([]*option.Option{optCovariate, optFactor, optLike}) {
		raster, err := readRaster(file)
		if err != nil {
			return err
		}
		if err := r.hashInputs(file.Path); err != nil {
			return err
		}
		if file.Option == optLike {
			s.template = raster
		} else {
			s.rasters = append(s.rasters, raster)
		}
	}
	if s.template == nil && !r.Has(optCell) && len(s.rasters) > 0 {
		s.template = s.rasters[0]
	}
	return nil
}

func readRaster(file option.File) (*source, error) {
	raster, err := gisio.OpenRaster(file.Path)
	if err != nil {
		return nil, err
	}
	defer raster.Close()
	s := &source{option: file.Option, path: file.Path, bound: raster.Bound()}
	if s.crs, err = raster.CRS(); err != nil {
		return nil, err
	}
	s.grid, err = raster.Grid()
	return s, err
}

// geometriesIn returns the layer's geometries in another CRS, with nil for any
// that cannot be converted.
func (s *source) geometriesIn(crs gisio.CRS) ([]orb.Geometry, error) {
	transformer, err := gisio.NewTransformer(s.crs, crs)
	if err != nil {
		return nil, engine.InputErrorf("%s: %w", s.path, err)
	}
	defer transformer.Close()
	geometries := slices.Clone(transformer.Geometries(s.layer.Geometries))
	for i, g := range geometries {
		if g != nil && !isFinite(g) {
			geometries[i] = nil
		}
	}
	return geometries, nil
}

func isFinite(g orb.Geometry) bool {
	finite := func(p orb.Point) bool { return p[0]*0+p[1]*0 == 0 }
	polygons, ok := g.(orb.MultiPolygon)
	if !ok {
		return finite(g.Bound().Min)
	}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			if slices.ContainsFunc(ring, func(p orb.Point) bool { return !finite(p) }) {
				return false
			}
		}
	}
	return true
}

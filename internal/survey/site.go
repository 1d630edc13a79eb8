// Package survey reads the input files into one Survey: every analyte's usable
// samples, with their censoring, on a site whose layers meet in one CRS.
package survey

import (
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Settings say which files make up a site, and how the samples' file is read.
type Settings struct {
	// Samples is a path. So are the others, unless they are "".
	Samples, Parcels, Points, Mask string
	// Locations, unless it is "", has the places that the samples' file lacks.
	Locations string
	// Composites, unless it is "", has further samples that are polygons. Aliquots is
	// a number or a field; without it no sample is a polygon.
	Composites, Aliquots string
	// Columns names the column of some roles, or "" for none.
	Columns map[lab.Role]string
	// InDepth reads the samples' depths. DepthUnit, which may be "", is that of those that state none.
	InDepth   bool
	DepthUnit string
	// KeepFar lets a sample lie far from all others.
	KeepFar bool
	// Read describes the samples' file.
	Read gisio.ReadOptions
	// Planar is set if the user vouches for coordinates without a CRS.
	Planar bool
	// Covariates has the numeric ones first. Degree is that of a trend across the site.
	Covariates []drift.Source
	Degree     int
	// Like is the raster that gives the grid. Without it the first covariate
	// raster does, unless OwnCells is set.
	Like     string
	OwnCells bool
	// Backdrop, unless it is "", is a picture for the report's maps.
	Backdrop string
}

// Site is every spatial input of a run, and the CRS that they meet in.
type Site struct {
	// All but Samples may be nil.
	Samples, Composites, Parcels, Points, Mask *Source
	// Template is the raster that gives the grid, if one does.
	Template *Source
	// Rasters are the covariates, numeric ones first.
	Rasters []*Source
	// Outlines are the covariates that are layers: zones, and what distances are measured to.
	Outlines []*Source
	// CRS is the working CRS.
	CRS gisio.CRS
	// Table is the samples' layer as a laboratory's table. It is nil for other points.
	Table *lab.Table
	// Files are all that were read, in their order.
	Files []string
	// Backdrop may be nil.
	Backdrop *Backdrop

	settings       Settings
	compositeTable *lab.Table
}

// Source is one spatial input.
type Source struct {
	// Option names the option that gave it.
	Option, Path string
	// CRS is the file's own, or the one that it is taken to have.
	CRS   gisio.CRS
	Bound orb.Bound
	// A source has a layer or a grid.
	Layer *gisio.Layer
	Grid  grid.Grid
	// Depths has those of the layer's rows, with NaN for none, or is nil in a flat run.
	Depths []engine.Depth

	isCovariate bool
	// mayLieApart is set for one that need only be near the samples.
	mayLieApart bool
	// labels is nil unless the rows come from several files.
	labels []string
}

func (s *Source) String() string { return filepath.Base(s.Path) }

// In returns the layer's geometries in another CRS, with nil for any that cannot be converted.
func (s *Source) In(crs gisio.CRS) ([]orb.Geometry, error) {
	geometries, err := geo.Convert(s.Layer.Geometries, s.CRS, crs)
	if err != nil {
		return nil, s.errorf("%s: %w", s.Path, err)
	}
	return geometries, nil
}

// errorf returns an error of input that the source is to blame for.
func (s *Source) errorf(format string, args ...any) error {
	return note.Blame(s.Path, engine.InputErrorf(format, args...))
}

// Units are those of the working CRS.
func (s *Site) Units() geo.Units { return geo.Units{CRS: s.CRS} }

// FieldCovariate names a covariate that is a field, or returns "".
func (s *Site) FieldCovariate() string {
	for _, c := range s.settings.Covariates {
		if c.IsField() {
			return c.Name
		}
	}
	return ""
}

// others returns the inputs besides the samples, in the order in which they
// lend their CRS.
func (s *Site) others() []*Source {
	var others []*Source
	for _, other := range slices.Concat([]*Source{s.Template}, s.Rasters, []*Source{s.Parcels, s.Points, s.Mask, s.Composites}, s.Outlines) {
		if other != nil && !slices.Contains(others, other) {
			others = append(others, other)
		}
	}
	return others
}

// Open reads the layers and the rasters' headers, chooses the working CRS, and
// checks that all lie in the same place.
func Open(settings Settings, log *note.Log) (s *Site, err error) {
	s = &Site{settings: settings}
	if err := s.readTable(log); err != nil {
		return nil, err
	}
	if s.Parcels, err = readLayer("--parcels", settings.Parcels, gisio.ReadPolygons, gisio.ReadOptions{}, log); err != nil {
		return nil, err
	}
	if s.Points, err = s.readPoints(log); err != nil {
		return nil, err
	}
	if s.Mask, err = readLayer("--mask", settings.Mask, gisio.ReadPolygons, gisio.ReadOptions{}, log); err != nil {
		return nil, err
	}
	if err := s.readDepths(log); err != nil {
		return nil, err
	}
	if err := s.readComposites(log); err != nil {
		return nil, err
	}
	s.Files = filesOf(s.Samples, s.Composites, s.Parcels, s.Points, s.Mask)
	if err := s.readOutlines(log); err != nil {
		return nil, err
	}
	if err := s.readRasters(); err != nil {
		return nil, err
	}
	if err := s.settleCRS(log); err != nil {
		return nil, err
	}
	if err := s.spanComposites(log); err != nil {
		return nil, err
	}
	for _, other := range s.others() {
		if err := s.CheckOverlap(other, log); err != nil {
			return nil, err
		}
	}
	if err := s.readBackdrop(log); err != nil {
		return nil, err
	}
	return s, s.indexOutlines(log)
}

// OpenPoints reads any layer of points, with the mask as an outline to draw around them.
func OpenPoints(settings Settings, log *note.Log) (s *Site, err error) {
	s = &Site{settings: settings}
	if s.Mask, err = readLayer("--outline", settings.Mask, gisio.ReadPolygons, gisio.ReadOptions{}, log); err != nil {
		return nil, err
	}
	if s.Samples, err = readLayer("LAYER", settings.Samples, gisio.ReadPoints, settings.Read, log); err != nil {
		return nil, err
	}
	if settings.Planar {
		s.Samples.CRS = gisio.CRS{}
	}
	s.Files = filesOf(s.Mask, s.Samples)
	if err := s.settleCRS(log); err != nil {
		return nil, err
	}
	return s, s.readBackdrop(log)
}

func filesOf(layers ...*Source) (files []string) {
	for _, s := range layers {
		if s != nil {
			files = append(files, s.Layer.Files...)
		}
	}
	return files
}

// readPoints reads --at. A table whose coordinate columns have unusual names is
// taken to name them as the samples do.
func (s *Site) readPoints(log *note.Log) (*Source, error) {
	points, err := readLayer("--at", s.settings.Points, gisio.ReadPoints, gisio.ReadOptions{}, log)
	if named := s.namedAxes(); err != nil && named.X != "" {
		if points, again := readLayer("--at", s.settings.Points, gisio.ReadPoints, named, log); again == nil {
			return points, nil
		}
	}
	return points, err
}

func (s *Site) namedAxes() gisio.ReadOptions {
	return gisio.ReadOptions{X: s.settings.Read.X, Y: s.settings.Read.Y}
}

// readLayer returns nil if there is no path.
func readLayer(option, path string, read func(string, gisio.ReadOptions) (*gisio.Layer, error), options gisio.ReadOptions, log *note.Log) (*Source, error) {
	if path == "" {
		return nil, nil
	}
	layer, err := read(path, options)
	if err != nil {
		return nil, note.Blame(path, err)
	}
	s := &Source{Option: option, Path: layer.Path, CRS: layer.CRS, Layer: layer}
	var located bool
	if s.Bound, located = layer.Bound(); !located {
		return nil, s.errorf("%s has no row with a location: check the file given for %v", layer.Path, option)
	}
	log.Add(layer.Warnings, layer.Notes)
	return s, nil
}

func (s *Site) readRasters() (err error) {
	for _, c := range s.settings.Covariates {
		if !c.Raster {
			continue
		}
		raster, err := s.readRaster(c.Option(), c.Name)
		if err != nil && c.Classes && holdsPolygons(c.Name) {
			return note.Blame(c.Name, LacksField(c.Name))
		} else if err != nil {
			return err
		}
		raster.isCovariate, s.Rasters = true, append(s.Rasters, raster)
	}
	if s.settings.Like != "" {
		s.Template, err = s.readRaster("--like", s.settings.Like)
	} else if !s.settings.OwnCells && len(s.Rasters) > 0 {
		s.Template = s.Rasters[0]
	}
	return err
}

func (s *Site) readRaster(option, path string) (_ *Source, err error) {
	defer func() { err = note.Blame(path, err) }()
	raster, err := gisio.OpenRaster(path)
	if err != nil {
		return nil, err
	}
	defer raster.Close()
	source := &Source{Option: option, Path: path, Bound: raster.Bound()}
	if source.CRS, err = raster.CRS(); err != nil {
		return nil, err
	}
	s.Files = append(s.Files, path)
	source.Grid, err = raster.Grid()
	return source, err
}

package target

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// GridSettings say which cells to map.
type GridSettings struct {
	// Like is set if the site's template was given for this purpose.
	Like bool
	// Cell is their size, or 0.
	Cell float64
	// Extent is in the samples' coordinates, or nil.
	Extent *orb.Bound
	// Points makes each cell stand for its centre.
	Points bool
	// Tile is the side of the squares that are computed together.
	Tile int
}

// Grid is the cells of the maps.
type Grid struct {
	drift.Cells
	Tile int
}

// ChooseGrid returns nil if the run makes no rasters.
func ChooseGrid(s *survey.Site, r GridSettings, log *note.Log) (*Grid, error) {
	asked := r.Like || r.Cell > 0 || r.Extent != nil || s.Parcels == nil && s.Points == nil
	field := s.FieldCovariate()
	switch {
	case field != "" && asked:
		return nil, engine.InputErrorf("the covariate %q is a field, so it has no value on a grid's cells: give it as a raster, or predict only on --parcels or --at that have the field", field)
	case field != "" && s.Template != nil:
		log.Notef("no maps are made, since the covariate %q is a field and has no value on a grid's cells", field)
		return nil, nil
	case !asked && s.Template == nil:
		if s.Mask != nil {
			log.Warnf("--mask is not used, since it applies to maps and none is made; add --cell to get them")
		}
		return nil, nil
	}
	m := &Grid{drift.Cells{CRS: s.CRS, Points: r.Points}, r.Tile}
	var err error
	if s.Template != nil {
		m.CRS = s.Template.CRS
		m.Grid, err = r.templateGrid(s, log)
	} else {
		m.Grid, err = r.coveringGrid(s, log)
	}
	if err != nil {
		return nil, err
	}
	m.limitTile(s, log)
	if s.Mask != nil {
		m.Mask, err = newMask(m, s.Mask)
	}
	return m, err
}

// extentIn returns --extent, which is in the samples' coordinates, in crs.
func (r GridSettings) extentIn(s *survey.Site, crs gisio.CRS, log *note.Log) (orb.Bound, error) {
	extent := &survey.Source{Option: "--extent", Path: "the extent", CRS: s.Samples.CRS, Bound: *r.Extent}
	if err := s.CheckOverlap(extent, log); err != nil {
		return orb.Bound{}, err
	}
	return geo.Project(extent.Bound, extent.CRS, crs)
}

// templateGrid returns a raster's grid, or its cells that reach into --extent.
func (r GridSettings) templateGrid(s *survey.Site, log *note.Log) (grid.Grid, error) {
	g := s.Template.Grid
	if !r.Like {
		log.Choose("grid", "that of "+s.Template.String(), "it is the first covariate raster")
	}
	if r.Extent == nil {
		return g, g.Check()
	}
	extent, err := r.extentIn(s, s.Template.CRS, log)
	if err != nil {
		return g, err
	}
	extent = geo.TurnedTo(g.Bound(), extent, s.Template.CRS)
	const slack = 1e-6 // of a cell, so that rounding adds no column
	col0, row0 := max(0, math.Floor((extent.Min[0]-g.Left)/g.CellWidth+slack)), max(0, math.Floor((g.Top-extent.Max[1])/g.CellHeight+slack))
	col1 := min(float64(g.Cols), math.Ceil((extent.Max[0]-g.Left)/g.CellWidth-slack))
	row1 := min(float64(g.Rows), math.Ceil((g.Top-extent.Min[1])/g.CellHeight-slack))
	if !(col0 < col1 && row0 < row1) {
		return g, engine.InputErrorf("--extent (%s) holds no cell of %v (%s): change it or leave it out", geo.Format(extent), s.Template, geo.Format(g.Bound()))
	}
	g.Left, g.Top, g.Cols, g.Rows = g.Left+col0*g.CellWidth, g.Top-row0*g.CellHeight, int(col1-col0), int(row1-row0)
	return g, g.Check()
}

// coveringGrid lays square cells over --extent, the mask, or the samples and parcels.
func (r GridSettings) coveringGrid(s *survey.Site, log *note.Log) (grid.Grid, error) {
	bound, covered, err := r.areaToCover(s, log)
	if err != nil {
		return grid.Grid{}, err
	}
	cell := r.Cell
	if r.Cell == 0 {
		cell = grid.RoundCell(bound)
		log.Choose("cell size", fmt.Sprint(cell), "a round size with about 500 cells across "+covered)
	}
	if r.Extent != nil {
		return grid.New(bound, cell, cell)
	}
	log.Choose("extent", covered, "no raster or --extent sets it")
	return grid.Around(bound, cell)
}

func (r GridSettings) areaToCover(s *survey.Site, log *note.Log) (bound orb.Bound, covered string, err error) {
	if r.Extent != nil {
		bound, err = r.extentIn(s, s.CRS, log)
		return bound, "the extent", err
	}
	if s.Mask != nil {
		bound, err = geo.Project(s.Mask.Bound, s.Mask.CRS, s.CRS)
		return bound, "the mask", err
	}
	if bound, err = geo.Project(s.Samples.Bound, s.Samples.CRS, s.CRS); err != nil || s.Parcels == nil {
		return bound, "the samples", err
	}
	parcels, err := geo.Project(s.Parcels.Bound, s.Parcels.CRS, s.CRS)
	return bound.Union(parcels), "the samples and parcels", err
}

func newMask(m *Grid, mask *survey.Source) (*grid.Mask, error) {
	geometries, err := mask.In(m.CRS)
	if err != nil {
		return nil, err
	}
	var all orb.MultiPolygon
	for _, g := range geometries {
		if polygons, ok := g.(orb.MultiPolygon); ok {
			turn := geo.TurnedTo(m.Grid.Bound(), polygons.Bound(), m.CRS).Left() - polygons.Bound().Left()
			all = append(all, project.MultiPolygon(polygons.Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] + turn, p[1]} })...)
		}
	}
	if all == nil || !all.Bound().Intersects(m.Grid.Bound()) {
		return nil, engine.InputErrorf("the grid and --mask do not overlap: the grid covers %s, and %v %s. Check that both belong to this site",
			geo.Format(m.Grid.Bound()), mask, geo.Format(all.Bound()))
	}
	return grid.NewMask(m.Grid, all), nil
}

// limitTile keeps tiles small where a covariate on another lattice cuts each
// cell into pieces, which take up to 2 kB a cell.
func (m *Grid) limitTile(s *survey.Site, log *note.Log) {
	const largest = 128
	cut := !m.Points && slices.ContainsFunc(s.Rasters, func(raster *survey.Source) bool { return raster.Grid != m.Grid })
	if cut && m.Tile > largest {
		log.Notef("--tile is lowered to %d to save memory, since a covariate is on another grid than the map's", largest)
		m.Tile = largest
	}
}

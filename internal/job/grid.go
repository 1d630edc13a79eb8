package job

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
	"github.com/geokrige/geokrige-gis/internal/option"
)

// checkGridOptions refuses options that contradict each other.
func (r *run) checkGridOptions() error {
	if r.Has(optLike) && r.Has(optCell) {
		return engine.InputErrorf("%v and %v both set the grid: leave one out", optLike, optCell)
	}
	return nil
}

// chooseGrid returns nil if the run makes no rasters.
func (r *run) chooseGrid(s *site) (*drift.Cells, error) {
	asked := r.Has(optLike) || r.Has(optCell) || r.Has(optExtent) || s.parcels == nil && s.points == nil
	field := r.fieldCovariate()
	switch {
	case field != "" && asked:
		return nil, engine.InputErrorf("the covariate %q is a field, so it has no value on a grid's cells: give it as a raster, or predict only on --parcels or --at that have the field", field)
	case field != "" && s.template != nil:
		r.warnf("no maps are made, since the covariate %q is a field and has no value on a grid's cells", field)
		return nil, nil
	case !asked && s.template == nil:
		if s.mask != nil {
			r.warnf("%v is not used, since it applies to maps and none is made; add %v to get them", optMask, optCell)
		}
		return nil, nil
	}
	m := &drift.Cells{CRS: s.working, Points: r.Text(optSupport) == "point"}
	var err error
	if s.template != nil {
		m.CRS = s.template.crs
		m.Grid, err = r.templateGrid(s)
	} else {
		m.Grid, err = r.coveringGrid(s)
	}
	if err != nil {
		return nil, err
	}
	r.limitTile(s, m)
	if s.mask != nil {
		m.Mask, err = newMask(m, s.mask)
	}
	return m, err
}

// limitTile keeps tiles small where a covariate on another lattice cuts each
// cell into pieces, which take up to 2 kB a cell.
func (r *run) limitTile(s *site, m *drift.Cells) {
	const largest = 128
	cut := !m.Points && slices.ContainsFunc(s.rasters, func(raster *source) bool { return raster.grid != m.Grid })
	if cut && r.Int(optTile) > largest {
		r.warnf("%v is lowered to %d to save memory, since a covariate is on another grid than the map's", optTile, largest)
		r.Values[optTile] = []string{fmt.Sprint(largest)}
	}
}

// fieldCovariate names a covariate that is a field, or returns "".
func (r *run) fieldCovariate() string {
	for _, o := range []*option.Option{optCovariate, optFactor} {
		for _, value := range r.Values[o] {
			if !option.IsFile(value) {
				return value
			}
		}
	}
	return ""
}

// extentIn returns --extent, which is in the samples' coordinates, in crs.
func (r *run) extentIn(s *site, crs gisio.CRS) (orb.Bound, error) {
	e := r.Extent(optExtent)
	extent := &source{option: optExtent, path: "the extent", crs: s.samples.crs, bound: orb.Bound{Min: orb.Point{e[0], e[1]}, Max: orb.Point{e[2], e[3]}}}
	if err := r.checkOverlap(s.samples, extent); err != nil {
		return orb.Bound{}, err
	}
	return projectBound(extent.bound, extent.crs, crs)
}

// templateGrid returns a raster's grid, or its cells that reach into --extent.
func (r *run) templateGrid(s *site) (grid.Grid, error) {
	g := s.template.grid
	if !r.Has(optLike) {
		r.choose("grid", "that of "+s.template.String(), "it is the first covariate raster")
	}
	if !r.Has(optExtent) {
		return g, g.Check()
	}
	extent, err := r.extentIn(s, s.template.crs)
	if err != nil {
		return g, err
	}
	extent = turnedTo(g.Bound(), extent, s.template.crs)
	const slack = 1e-6 // of a cell, so that rounding adds no column
	col0, row0 := max(0, math.Floor((extent.Min[0]-g.Left)/g.CellWidth+slack)), max(0, math.Floor((g.Top-extent.Max[1])/g.CellHeight+slack))
	col1 := min(float64(g.Cols), math.Ceil((extent.Max[0]-g.Left)/g.CellWidth-slack))
	row1 := min(float64(g.Rows), math.Ceil((g.Top-extent.Min[1])/g.CellHeight-slack))
	if !(col0 < col1 && row0 < row1) {
		return g, engine.InputErrorf("%v (%s) holds no cell of %v (%s): change it or leave it out", optExtent, formatBound(extent), s.template, formatBound(g.Bound()))
	}
	g.Left, g.Top, g.Cols, g.Rows = g.Left+col0*g.CellWidth, g.Top-row0*g.CellHeight, int(col1-col0), int(row1-row0)
	return g, g.Check()
}

// coveringGrid lays square cells over --extent, the mask, or the samples and parcels.
func (r *run) coveringGrid(s *site) (grid.Grid, error) {
	bound, covered, err := r.areaToCover(s)
	if err != nil {
		return grid.Grid{}, err
	}
	cell := r.Number(optCell)
	if !r.Has(optCell) {
		cell = grid.RoundCell(bound)
		r.choose("cell size", fmt.Sprint(cell), "a round size with about 500 cells across "+covered)
	}
	if r.Has(optExtent) {
		return grid.New(bound, cell, cell)
	}
	r.choose("extent", covered, "no raster or --extent sets it")
	return grid.Around(bound, cell)
}

func (r *run) areaToCover(s *site) (bound orb.Bound, covered string, err error) {
	if r.Has(optExtent) {
		bound, err = r.extentIn(s, s.working)
		return bound, "the extent", err
	}
	if s.mask != nil {
		bound, err = projectBound(s.mask.bound, s.mask.crs, s.working)
		return bound, "the mask", err
	}
	if bound, err = projectBound(s.samples.bound, s.samples.crs, s.working); err != nil || s.parcels == nil {
		return bound, "the samples", err
	}
	parcels, err := projectBound(s.parcels.bound, s.parcels.crs, s.working)
	return bound.Union(parcels), "the samples and parcels", err
}

func newMask(m *drift.Cells, mask *source) (*grid.Mask, error) {
	geometries, err := mask.geometriesIn(m.CRS)
	if err != nil {
		return nil, err
	}
	var all orb.MultiPolygon
	for _, g := range geometries {
		if polygons, ok := g.(orb.MultiPolygon); ok {
			turn := turnedTo(m.Grid.Bound(), polygons.Bound(), m.CRS).Left() - polygons.Bound().Left()
			all = append(all, project.MultiPolygon(polygons.Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] + turn, p[1]} })...)
		}
	}
	if all == nil || !all.Bound().Intersects(m.Grid.Bound()) {
		return nil, engine.InputErrorf("the grid and %v do not overlap: the grid covers %s, and %v %s. Check that both belong to this site",
			optMask, formatBound(m.Grid.Bound()), mask, formatBound(all.Bound()))
	}
	return grid.NewMask(m.Grid, all), nil
}

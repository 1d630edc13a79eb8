package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// CellAreas returns the area of a cell in each row. A grid that is not in the
// working CRS is in degrees or a cylindrical projection, where a row's cells are equal.
func CellAreas(g grid.Grid, crs, working gisio.CRS) ([]float64, error) {
	areas := slices.Repeat([]float64{g.CellWidth * g.CellHeight}, g.Rows)
	if crs.Equal(working) {
		return areas, nil
	}
	transformer, err := gisio.NewTransformer(crs, working)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	cells := make([]orb.Geometry, g.Rows)
	for row := range cells {
		c := g.Centre(g.Cols/2, row)
		cell := orb.Bound{Min: orb.Point{c[0] - g.CellWidth/2, c[1] - g.CellHeight/2}, Max: orb.Point{c[0] + g.CellWidth/2, c[1] + g.CellHeight/2}}
		cells[row] = orb.MultiPolygon{cell.ToPolygon()}
	}
	for row, cell := range transformer.Geometries(cells) {
		areas[row] = planar.Area(cell)
	}
	return areas, nil
}

// Picture is a small raster, row by row, with NaN where it is empty.
type Picture struct {
	Grid   grid.Grid
	Values []float64
}

// At returns the value under a point, and NaN outside the picture.
func (p Picture) At(place orb.Point) float64 {
	g := p.Grid
	col, row := (place[0]-g.Left)/g.CellWidth, (g.Top-place[1])/g.CellHeight
	if col >= 0 && col < float64(g.Cols) && row >= 0 && row < float64(g.Rows) {
		return p.Values[int(row)*g.Cols+int(col)]
	}
	return math.NaN()
}

// Warp returns pictures of one grid in crs as pictures in the working CRS.
func Warp(pictures []Picture, crs, working gisio.CRS) ([]Picture, error) {
	if crs.Equal(working) {
		return pictures, nil
	}
	from := pictures[0].Grid
	bound, err := Project(from.Bound(), crs, working)
	if err != nil {
		return nil, err
	}
	const cellsAcross = 700
	to, err := grid.Around(bound, Diagonal(bound)/cellsAcross)
	if err != nil {
		return nil, err
	}
	transformer, err := gisio.NewTransformer(working, crs)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	x, y := make([]float64, to.Len()), make([]float64, to.Len())
	for i := range x {
		centre := to.Centre(i%to.Cols, i/to.Cols)
		x[i], y[i] = centre[0], centre[1]
	}
	transformer.Transform(x, y)
	warped := list.Map(pictures, func(Picture) Picture { return Picture{to, slices.Repeat([]float64{math.NaN()}, to.Len())} })
	for i := range x {
		p := TurnedTo(from.Bound(), orb.Point{x[i], y[i]}.Bound(), crs).Min
		for k, picture := range pictures {
			warped[k].Values[i] = picture.At(p)
		}
	}
	return warped, nil
}

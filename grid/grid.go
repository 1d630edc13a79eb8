// Package grid is the geometry of rasters: cells, the tiles that they are
// computed in, and how polygons cover them. It knows no files.
package grid

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

// The largest grid that [Grid.Check] accepts.
const (
	maxCells = 4_000_000_000
	maxSide  = 1_000_000
)

// Grid is a north-up lattice of equal cells. Column 0 is the westernmost and
// row 0 the northernmost.
type Grid struct {
	// Left and Top are the outer corner of the first cell.
	Left, Top             float64
	CellWidth, CellHeight float64
	Cols, Rows            int
}

// New returns the grid that starts at the top left corner of extent and has
// just enough cells to cover it.
func New(extent orb.Bound, cellWidth, cellHeight float64) (Grid, error) {
	if err := checkCell(cellWidth, cellHeight); err != nil {
		return Grid{}, err
	}
	width, height := extent.Right()-extent.Left(), extent.Top()-extent.Bottom()
	if !positive(width) || !positive(height) {
		return Grid{}, engine.InputErrorf("the extent %.10g,%.10g,%.10g,%.10g has no area: give XMIN,YMIN,XMAX,YMAX, with each maximum above its minimum",
			extent.Left(), extent.Bottom(), extent.Right(), extent.Top())
	}
	// The slack keeps rounding, as in 0.3/0.1, from adding a column.
	const slack = 1e-6
	cols, rows := max(1, math.Ceil(width/cellWidth-slack)), max(1, math.Ceil(height/cellHeight-slack))
	if err := checkCount(cols, rows, cellWidth); err != nil {
		return Grid{}, err
	}
	return Grid{extent.Left(), extent.Top(), cellWidth, cellHeight, int(cols), int(rows)}, nil
}

// Around returns a grid of square cells that holds every point of bound, with
// its edges on multiples of the cell size.
func Around(bound orb.Bound, cell float64) (Grid, error) {
	if err := checkCell(cell, cell); err != nil {
		return Grid{}, err
	}
	left, top := math.Floor(bound.Left()/cell)*cell, math.Ceil(bound.Top()/cell)*cell
	if left > bound.Left() {
		left -= cell
	}
	if top < bound.Top() {
		top += cell
	}
	cols, rows := math.Floor((bound.Right()-left)/cell)+1, math.Floor((top-bound.Bottom())/cell)+1
	if err := checkCount(cols, rows, cell); err != nil {
		return Grid{}, err
	}
	return Grid{left, top, cell, cell, int(cols), int(rows)}, nil
}

// RoundCell returns the cell size, 1, 2, 2.5 or 5 times a power of ten, that
// comes closest to 500 cells along the longer side of bound. It returns 1 for
// a bound that is a single point.
func RoundCell(bound orb.Bound) float64 {
	ideal := max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom()) / 500
	if !positive(ideal) {
		return 1
	}
	power := math.Pow10(int(math.Floor(math.Log10(ideal))))
	best := power
	for _, step := range []float64{2, 2.5, 5, 10} {
		if math.Abs(math.Log(step*power/ideal)) < math.Abs(math.Log(best/ideal)) {
			best = step * power
		}
	}
	return best
}

// Check returns an error unless the grid has a finite corner, a positive cell
// size, at least one cell, and at most 4·10⁹ cells, 10⁶ to a side.
func (g Grid) Check() error {
	if err := checkCell(g.CellWidth, g.CellHeight); err != nil {
		return err
	}
	if sum := g.Left + g.Top; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return engine.InputErrorf("the grid's corner is %v, %v: it must be two finite numbers", g.Left, g.Top)
	}
	return checkCount(float64(g.Cols), float64(g.Rows), g.CellWidth)
}

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 0) }

func checkCell(width, height float64) error {
	for _, size := range []float64{width, height} {
		if !positive(size) {
			return engine.InputErrorf("the cell size is %v: it must be a number above 0", size)
		}
	}
	return nil
}

// checkCount takes floats because a mistyped cell size overflows an int.
func checkCount(cols, rows, cell float64) error {
	if !(cols >= 1 && rows >= 1) {
		return engine.InputErrorf("the grid has no cells: check its extent")
	}
	if cells := cols * rows; cells > maxCells || max(cols, rows) > maxSide {
		return engine.InputErrorf("a cell size of %g gives %.12g x %.12g = %.3g cells, up to %s on disk for each raster; "+
			"the limit is %d cells, and %d a side: check the unit of the cell size, or choose larger cells or a smaller extent",
			cell, cols, rows, cells, byteSize(4*cells), int64(maxCells), maxSide)
	}
	return nil
}

func byteSize(size float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for ; size >= 999.5 && len(units) > 1; units = units[1:] {
		size /= 1000
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

// Len returns the number of cells.
func (g Grid) Len() int { return g.Cols * g.Rows }

// Bound returns the outer edges of the grid.
func (g Grid) Bound() orb.Bound {
	return orb.Bound{
		Min: orb.Point{g.Left, g.Top - float64(g.Rows)*g.CellHeight},
		Max: orb.Point{g.Left + float64(g.Cols)*g.CellWidth, g.Top},
	}
}

// Centre returns the centre of a cell.
func (g Grid) Centre(col, row int) orb.Point {
	return orb.Point{g.Left + (float64(col)+0.5)*g.CellWidth, g.Top - (float64(row)+0.5)*g.CellHeight}
}

// position returns p in cells from the top left corner.
func (g Grid) position(p orb.Point) (col, row float64) {
	return (p[0] - g.Left) / g.CellWidth, (g.Top - p[1]) / g.CellHeight
}

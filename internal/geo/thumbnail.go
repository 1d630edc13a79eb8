package geo

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/grid"
)

// thumbnailSide is the most cells along a side of a thumbnail.
const thumbnailSide = 700

// Thumbnail keeps every Step-th cell of a raster whose tiles stream past.
type Thumbnail struct {
	Picture
	Step  int
	whole grid.Grid
}

// NewThumbnail returns a thumbnail of g that is all NaN.
func NewThumbnail(g grid.Grid) *Thumbnail {
	step := (max(g.Cols, g.Rows) + thumbnailSide - 1) / thumbnailSide
	small := g
	small.Cols, small.Rows = (g.Cols+step-1)/step, (g.Rows+step-1)/step
	small.CellWidth *= float64(g.Cols) / float64(small.Cols)
	small.CellHeight *= float64(g.Rows) / float64(small.Rows)
	return &Thumbnail{Picture{small, slices.Repeat([]float64{math.NaN()}, small.Len())}, step, g}
}

// Add takes a tile's values, row by row. A nil Thumbnail ignores them.
func (t *Thumbnail) Add(tile grid.Tile, values []float32) {
	if t == nil {
		return
	}
	// Each small cell takes the cell under its centre.
	under := func(i, small, whole int) int { return (2*i + 1) * whole / (2 * small) }
	for row := tile.Row * t.Grid.Rows / t.whole.Rows; row < t.Grid.Rows; row++ {
		r := under(row, t.Grid.Rows, t.whole.Rows) - tile.Row
		if r >= tile.Rows {
			break
		}
		for col := tile.Col * t.Grid.Cols / t.whole.Cols; r >= 0 && col < t.Grid.Cols; col++ {
			c := under(col, t.Grid.Cols, t.whole.Cols) - tile.Col
			if c >= tile.Cols {
				break
			}
			if c >= 0 {
				t.Values[row*t.Grid.Cols+col] = float64(values[r*tile.Cols+c])
			}
		}
	}
}

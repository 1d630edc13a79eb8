package grid

import "iter"

// Tile is a rectangle of cells. Values on a tile are stored row by row from
// its top left cell.
type Tile struct {
	// Col and Row locate the top left cell.
	Col, Row   int
	Cols, Rows int
}

// Len returns the number of cells.
func (t Tile) Len() int { return t.Cols * t.Rows }

// Intersect returns the cells that are in both tiles, or the zero Tile.
func (t Tile) Intersect(u Tile) Tile {
	col, row := max(t.Col, u.Col), max(t.Row, u.Row)
	cols, rows := min(t.Col+t.Cols, u.Col+u.Cols)-col, min(t.Row+t.Rows, u.Row+u.Rows)-row
	if cols <= 0 || rows <= 0 {
		return Tile{}
	}
	return Tile{col, row, cols, rows}
}

// Split yields, row by row, the tiles of size x size cells that cover t. Those
// at the right and bottom edges are cut to fit. A size below 1 counts as 1.
func (t Tile) Split(size int) iter.Seq[Tile] {
	size = max(1, min(size, max(t.Cols, t.Rows)))
	return func(yield func(Tile) bool) {
		for row := t.Row; row < t.Row+t.Rows; row += size {
			for col := t.Col; col < t.Col+t.Cols; col += size {
				if !yield(t.Intersect(Tile{col, row, size, size})) {
					return
				}
			}
		}
	}
}

// Whole returns the tile of all cells.
func (g Grid) Whole() Tile { return Tile{Cols: g.Cols, Rows: g.Rows} }

// Tiles yields the tiles that cover the grid, as [Tile.Split] does.
func (g Grid) Tiles(size int) iter.Seq[Tile] { return g.Whole().Split(size) }

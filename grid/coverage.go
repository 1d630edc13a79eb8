package grid

import (
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Overlap is the part of one cell that lies in some polygons.
type Overlap struct {
	Col, Row int
	// Fraction is the part of the cell's area, above 0 and at most 1.
	Fraction float64
	Centroid orb.Point
}

// Coverage computes how polygons cover cells. It is scratch space for one
// goroutine, and its zero value is ready for use.
type Coverage struct {
	tile  Tile
	cells []cellSums
}

// cellSums holds integrals over the area to the right of the edges that cross
// a cell, in the cell's own coordinates u and v, which run from 0 to 1.
type cellSums struct {
	// The integrals of 1, u and v within the cell.
	area, u, v float64
	// The integrals of 1 and v within each cell further right.
	areaBeyond, vBeyond float64
}

// negligible is the fraction of a cell below which an overlap is rounding error.
const negligible = 1e-12

// Overlaps yields, row by row, the exact overlap of valid polygons with each
// cell of the tile that they reach. Rings may run either way. The time taken
// grows with the tile's size plus the number of vertices.
func (c *Coverage) Overlaps(g Grid, t Tile, polygons orb.MultiPolygon) iter.Seq[Overlap] {
	return func(yield func(Overlap) bool) {
		c.tile = t
		c.cells = slices.Grow(c.cells[:0], t.Len())[:t.Len()]
		clear(c.cells)
		for e := range g.edges(polygons) {
			c.addEdge(e)
		}
		for row := range t.Rows {
			var areaLeft, vLeft float64
			for col, s := range c.cells[row*t.Cols:][:t.Cols] {
				area, u, v := areaLeft+s.area, areaLeft/2+s.u, vLeft+s.v
				areaLeft, vLeft = areaLeft+s.areaBeyond, vLeft+s.vBeyond
				if area < negligible {
					continue
				}
				x := g.Left + (float64(t.Col+col)+clamp(u/area, 0, 1))*g.CellWidth
				y := g.Top - (float64(t.Row+row)+clamp(v/area, 0, 1))*g.CellHeight
				if !yield(Overlap{t.Col + col, t.Row + row, min(area, 1), orb.Point{x, y}}) {
					return
				}
			}
		}
	}
}

// addEdge cuts an edge into rows.
func (c *Coverage) addEdge(e edge) {
	left, top, rows := float64(c.tile.Col), float64(c.tile.Row), float64(c.tile.Rows)
	first, end := int(clamp(e.y0-top, 0, rows)), int(math.Ceil(clamp(e.y1-top, 0, rows)))
	for row := first; row < end; row++ {
		y := top + float64(row)
		y0, y1 := max(e.y0, y), min(e.y1, y+1)
		cells := c.cells[row*c.tile.Cols:][:c.tile.Cols]
		addToRow(cells, e.xAt(y0)-left, y0-y, e.xAt(y1)-left, y1-y, e.winding)
	}
}

// addToRow cuts a segment that lies in one row into columns. Whatever is left
// of the row acts as if it lay on the row's left side.
func addToRow(cells []cellSums, x0, v0, x1, v1, winding float64) {
	if x0 > x1 {
		x0, v0, x1, v1, winding = x1, v1, x0, v0, -winding
	}
	x, v := x0, v0
	for x < float64(len(cells)) {
		col := math.Floor(max(x, -1))
		nextX, nextV := x1, v1
		if col+1 < x1 {
			nextX, nextV = col+1, v0+(v1-v0)*(col+1-x0)/(x1-x0)
		}
		if col < 0 {
			cells[0].add(0, v, 0, nextV, winding)
		} else {
			cells[int(col)].add(x-col, v, nextX-col, nextV, winding)
		}
		if nextX == x1 {
			return
		}
		x, v = nextX, nextV
	}
}

// add integrates (1-u) dv, (1-u²)/2 dv and v(1-u) dv along a segment.
func (s *cellSums) add(u0, v0, u1, v1, winding float64) {
	dv, u, v := winding*(v1-v0), (u0+u1)/2, (v0+v1)/2
	s.area += dv * (1 - u)
	s.u += dv * (1 - u*u - (u1-u0)*(u1-u0)/12) / 2
	s.v += dv * (v*(1-u) - (u1-u0)*(v1-v0)/12)
	s.areaBeyond += dv
	s.vBeyond += dv * v
}

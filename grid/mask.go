package grid

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Mask tells which cells have their centre in any of some polygons. It is
// immutable and safe for concurrent use.
type Mask struct {
	// bands lists the edges that cross each run of bandRows rows.
	bands [][]edge
}

const bandRows = 64

// NewMask indexes valid polygons, which may overlap one another. A centre on a
// boundary between two polygons counts as inside.
func NewMask(g Grid, polygons orb.MultiPolygon) *Mask {
	m := &Mask{bands: make([][]edge, (g.Rows+bandRows-1)/bandRows)}
	for e := range g.edges(polygons) {
		first, end := nextCentre(e.y0, 0, g.Rows), nextCentre(e.y1, 0, g.Rows)
		for band := first / bandRows; first < end && band*bandRows < end; band++ {
			m.bands[band] = append(m.bands[band], e)
		}
	}
	return m
}

// nextCentre returns the first cell from low to high whose centre is at or
// beyond position.
func nextCentre(position float64, low, high int) int {
	return int(clamp(math.Ceil(position-0.5), float64(low), float64(high)))
}

// Inside returns whether each cell of a tile of the grid is in the mask. It
// reuses buffer, which may be nil. A nil Mask holds every cell.
func (m *Mask) Inside(t Tile, buffer []bool) []bool {
	inside := slices.Grow(buffer[:0], t.Len())[:t.Len()]
	if m == nil {
		for i := range inside {
			inside[i] = true
		}
		return inside
	}
	// steps holds the change in winding number just left of each centre.
	stride := t.Cols + 1
	steps := make([]int32, stride*min(t.Rows, bandRows))
	for top := t.Row; top < t.Row+t.Rows; {
		band := top / bandRows
		bottom := min((band+1)*bandRows, t.Row+t.Rows)
		clear(steps)
		for _, e := range m.bands[band] {
			for row, end := nextCentre(e.y0, top, bottom), nextCentre(e.y1, top, bottom); row < end; row++ {
				col := nextCentre(e.xAt(float64(row)+0.5), t.Col, t.Col+t.Cols)
				steps[(row-top)*stride+col-t.Col] += int32(e.winding)
			}
		}
		for row := top; row < bottom; row++ {
			var winding int32
			for col, step := range steps[(row-top)*stride:][:t.Cols] {
				winding += step
				inside[(row-t.Row)*t.Cols+col] = winding > 0
			}
		}
		top = bottom
	}
	return inside
}

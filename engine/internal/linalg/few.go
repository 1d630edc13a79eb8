package linalg

import (
	"sync"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// fewVectors is as many as [multiplyFew] does quicker than a backend, which
// first copies the whole triangle.
const fewVectors = 32

var fewPanels = sync.Pool{New: func() any { return new([]float64) }}

// multiplyFew is [MulLower] that packs the vectors, and reads the triangle in place.
func multiplyFew(l []float64, n int, b []float64, m int) {
	if m <= 2 {
		for i := range m {
			applyToRow(multiply, view{l, n}, b[i*n:(i+1)*n])
		}
		return
	}
	panels := fewPanels.Get().(*[]float64)
	defer fewPanels.Put(panels)
	*panels = reuse.Resize(*panels, roundUp(m, tileCols)*n)
	for j := 0; j < m; j += tileCols {
		pack((*panels)[j*n:][:tileCols*n], view{b, n}, true, 0, j, min(tileCols, m-j))
	}
	var tile [tileRows * tileCols]float64
	var corner [tileRows * tileRows]float64
	// The last strip of rows overlaps the one before.
	for next := 0; next < n; next += tileRows {
		top := min(next, n-tileRows)
		for r := range tileRows {
			copy(corner[r*tileRows:][:r+1], l[(top+r)*n+top:])
		}
		for j := 0; j < m; j += tileCols {
			panel := (*panels)[j*n:]
			simd.MultiplyTile(tile[:], tileCols, corner[:], tileRows, panel[top*tileCols:][:tileRows*tileCols], 1, false)
			if top > 0 {
				simd.MultiplyTile(tile[:], tileCols, l[top*n:], n, panel[:top*tileCols], 1, true)
			}
			for q := range min(tileCols, m-j) {
				to := (*[tileRows]float64)(b[(j+q)*n+top:])
				for r := range to {
					to[r] = tile[r*tileCols+q]
				}
			}
		}
	}
}

package linalg

import (
	"sync"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	tileRows, tileCols = simd.TileRows, simd.TileCols
	// A block of B has this depth and width, to stay in the second-level cache
	// while a strip of A, of tileRows rows, stays in the first.
	blockDepth, blockWidth = 256, 192
	// fewRows is as many as are quicker done one by one than repaid by packing.
	fewRows = 3
)

// scratch is the packed operands of one call.
type scratch struct {
	panels [blockDepth * blockWidth]float64
	strip  [tileRows * blockDepth]float64
	edge   [tileRows * tileCols]float64
	steps  [blockWidth / tileCols]simd.Substitution
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// product is alpha·A·B, with the sizes and flags of [Gemm].
type product struct {
	m, n, k        int
	alpha          float64
	a, b, c        view
	transA, transB bool
	// lower leaves c alone right of its diagonal.
	lower bool
}

// add adds the product to c.
func (p product) add() {
	if !p.transA && !p.lower && (p.m <= fewRows || p.transB && p.n <= fewRows) {
		p.addByRows()
		return
	}
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	for front := 0; front < p.k; front += blockDepth {
		depth := min(blockDepth, p.k-front)
		for left := 0; left < p.n; left += blockWidth {
			right := min(left+blockWidth, p.n)
			for j := left; j < right; j += tileCols {
				pack(s.panels[(j-left)*depth:][:depth*tileCols], p.b, p.transB, front, j, min(tileCols, right-j))
			}
			p.addBlock(s, front, depth, left, right)
		}
	}
}

func (p *product) addByRows() {
	for i := range p.m {
		a, c := p.a.row(i, p.k), p.c.row(i, p.n)
		for j := 0; j < p.n && p.transB; j++ {
			c[j] += p.alpha * simd.Dot(a, p.b.row(j, p.k))
		}
		for q := 0; q < p.k && !p.transB; q++ {
			simd.Axpy(c, p.alpha*a[q], p.b.row(q, p.n))
		}
	}
}

// addBlock multiplies all rows of A with the packed block of B.
func (p *product) addBlock(s *scratch, front, depth, left, right int) {
	for i := 0; i < p.m; i += tileRows {
		rows, end := min(tileRows, p.m-i), right
		if p.lower {
			end = min(end, i+rows)
		}
		if end <= left {
			continue
		}
		a := p.strip(s, i, rows, front, depth)
		for j := left; j < end; j += tileCols {
			panel, c := s.panels[(j-left)*depth:][:depth*tileCols], p.c.from(i, j)
			if rows == tileRows && j+tileCols <= end && (!p.lower || j+tileCols <= i+1) {
				simd.MultiplyTile(c.data, c.stride, a.data, a.stride, panel, p.alpha, true)
				continue
			}
			simd.MultiplyTile(s.edge[:], tileCols, a.data, a.stride, panel, p.alpha, false)
			for r := range rows {
				cols := min(tileCols, end-j)
				if p.lower {
					cols = max(0, min(cols, i+r+1-j))
				}
				for q, v := range s.edge[r*tileCols:][:cols] {
					c.data[r*c.stride+q] += v
				}
			}
		}
	}
}

// strip returns tileRows rows of A, in place if it has them as rows.
func (p *product) strip(s *scratch, top, rows, front, depth int) view {
	if rows == tileRows && !p.transA {
		return p.a.from(top, front)
	}
	strip := view{s.strip[:tileRows*depth], depth}
	clear(strip.data[rows*depth:])
	for r := 0; r < rows && !p.transA; r++ {
		copy(strip.row(r, depth), p.a.from(top+r, front).data)
	}
	for q := 0; q < depth && p.transA; q++ {
		for r, v := range p.a.from(front+q, top).data[:rows] {
			strip.data[r*depth+q] = v
		}
	}
	return strip
}

// pack fills a panel with the block of a matrix that starts at (top, left) and
// has cols columns. The rest of each row is 0.
func pack(panel []float64, from view, transposed bool, top, left, cols int) {
	depth := len(panel) / tileCols
	if cols < tileCols {
		clear(panel)
	}
	switch {
	case depth == 0:
	case !transposed && cols == tileCols:
		for q := range depth {
			row := [tileCols]float64(from.data[(top+q)*from.stride+left:])
			*(*[tileCols]float64)(panel[q*tileCols:]) = row
		}
	case !transposed:
		for q := range depth {
			copy(panel[q*tileCols:][:cols], from.from(top+q, left).data)
		}
	default:
		stored, j := from.from(left, top), 0
		for ; j+4 <= cols; j += 4 {
			a, b, c, d := stored.row(j, depth), stored.row(j+1, depth), stored.row(j+2, depth), stored.row(j+3, depth)
			for q := range depth {
				to := (*[4]float64)(panel[q*tileCols+j:])
				to[0], to[1], to[2], to[3] = a[q], b[q], c[q], d[q]
			}
		}
		for ; j < cols; j++ {
			for q, v := range stored.row(j, depth) {
				panel[q*tileCols+j] = v
			}
		}
	}
}

package simd

// A tile is the part of a matrix that the kernels of large products keep in
// registers. Its rows lie ldc apart.
const (
	TileRows = 6
	TileCols = 8
)

// MultiplyTile sets the tile c to alpha·A·P or, with add, adds that to it. The
// panel P has rows of TileCols, one after the other. A has TileRows rows, lda
// apart, and a column for each row of P. It may overlap c.
func MultiplyTile(c []float64, ldc int, a []float64, lda int, panel []float64, alpha float64, add bool) {
	c, a = c[:(TileRows-1)*ldc+TileCols], a[:(TileRows-1)*lda+len(panel)/TileCols]
	if vector {
		multiplyTileAVX2(c, ldc, a, lda, panel, alpha, add)
		return
	}
	multiplyTileGo(c, ldc, a, lda, panel, alpha, add)
}

// Substitution is a triangular system of TileCols unknowns, x·T = v, made ready
// to solve. Row p holds T's row p over its diagonal entry, with 0 on the diagonal
// and outside the triangle. The last row holds the diagonal's reciprocals.
type Substitution [(TileCols + 1) * TileCols]float64

// SubstituteTile replaces each row v of the tile c by x. T is upper triangular
// or, with backward, lower.
func SubstituteTile(c []float64, ldc int, s *Substitution, backward bool) {
	c = c[:(TileRows-1)*ldc+TileCols]
	switch {
	case !vector:
		substituteTileGo(c, ldc, s, backward)
	case backward:
		backwardTileAVX2(c, ldc, (*[72]float64)(s))
	default:
		forwardTileAVX2(c, ldc, (*[72]float64)(s))
	}
}

// multiplyTileGo takes two rows and four columns at a time, whose sums the
// compiler can keep in registers.
func multiplyTileGo(c []float64, ldc int, a []float64, lda int, panel []float64, alpha float64, add bool) {
	var sums [TileRows][TileCols]float64
	depth := len(panel) / TileCols
	for i := 0; i < TileRows; i += 2 {
		top, bottom := a[i*lda:][:depth], a[(i+1)*lda:][:depth]
		for j := 0; j < TileCols; j += 4 {
			var t0, t1, t2, t3, b0, b1, b2, b3 float64
			for p, x := range top {
				y, row := bottom[p], (*[4]float64)(panel[p*TileCols+j:])
				t0, b0 = t0+x*row[0], b0+y*row[0]
				t1, b1 = t1+x*row[1], b1+y*row[1]
				t2, b2 = t2+x*row[2], b2+y*row[2]
				t3, b3 = t3+x*row[3], b3+y*row[3]
			}
			*(*[4]float64)(sums[i][j:]), *(*[4]float64)(sums[i+1][j:]) = [4]float64{t0, t1, t2, t3}, [4]float64{b0, b1, b2, b3}
		}
	}
	for i := range sums {
		row := c[i*ldc:][:TileCols]
		if !add {
			clear(row)
		}
		axpyGo(row, alpha, sums[i][:])
	}
}

func substituteTileGo(c []float64, ldc int, s *Substitution, backward bool) {
	for i := range TileRows {
		row := c[i*ldc:][:TileCols]
		for turn := range TileCols {
			p, from, to := turn, turn+1, TileCols
			if backward {
				p, from, to = TileCols-1-turn, 0, TileCols-1-turn
			}
			axpyGo(row[from:to], -row[p], s[p*TileCols+from:p*TileCols+to])
			row[p] *= s[TileCols*TileCols+p]
		}
	}
}

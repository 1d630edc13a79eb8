package linalg

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// builtIn is the arithmetic of a system without a BLAS. It reduces everything to
// the tiles of package simd, on the caller's own goroutine.
type builtIn struct{}

var _ backend = builtIn{}

const builtInName = "built-in"

func (builtIn) name() string { return builtInName }

// view is a matrix, or a block of one, from its first entry on.
type view struct {
	data   []float64
	stride int
}

func (v view) from(i, j int) view { return view{v.data[i*v.stride+j:], v.stride} }

func (v view) row(i, length int) []float64 { return v.data[i*v.stride:][:length] }

// half splits a size near its middle, on the edge of a tile.
func half(n int) int { return roundUp(n/2, simd.TileCols) }

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

func (builtIn) gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	for i := 0; i < m && beta != 1; i++ {
		scale(c[i*ldc:][:n], beta)
	}
	product{m: m, n: n, k: k, alpha: alpha, a: view{a, lda}, b: view{b, ldb}, c: view{c, ldc}, transA: transA, transB: transB}.add()
}

func (builtIn) gram(a []float64, m, n int, c []float64) {
	for i := range m {
		clear(c[i*m:][:i+1])
	}
	product{m: m, n: m, k: n, alpha: 1, a: view{a, n}, b: view{a, n}, c: view{c, m}, transB: true, lower: true}.add()
}

func (builtIn) triangular(op operation, l []float64, n int, b []float64, m int) {
	applyTriangle(op, view{l, n}, n, view{b, n}, m)
}

func (builtIn) cholesky(a []float64, n int) bool { return factorise(view{a, n}, n) }

func factorise(a view, n int) bool {
	const small = 24
	if n > small {
		h := half(n)
		if !factorise(a, h) {
			return false
		}
		below, rest := a.from(h, 0), a.from(h, h)
		applyTriangle(solve, a, h, below, n-h)
		product{m: n - h, n: n - h, k: h, alpha: -1, a: below, b: below, c: rest, transB: true, lower: true}.add()
		return factorise(rest, n-h)
	}
	// Column by column, so that each entry need not wait for the one before.
	for j := range n {
		top := a.row(j, j+1)
		pivot := top[j] - simd.Dot(top[:j], top)
		if !(pivot > 0) {
			return false
		}
		top[j] = math.Sqrt(pivot)
		for i := j + 1; i < n; i++ {
			row := a.row(i, j+1)
			row[j] = (row[j] - simd.Dot(top[:j], row)) / top[j]
		}
	}
	return true
}

// band returns how many rows of an inverse to work on at once, and room for them.
func band(n int) (rows int, room view) {
	const whole = 24 // rows and columns of whole tiles
	rows = min(roundUp(n/6+1, whole), 8*whole)
	return rows, view{make([]float64, min(rows, n)*n), n}
}

// invertLower uses that row i of L⁻¹ solves x·L = eᵢ, and needs no row of L below i.
func (builtIn) invertLower(data []float64, n int) {
	l := view{data, n}
	rows, x := band(n)
	for top := (n - 1) / rows * rows; top >= 0; top -= rows {
		end := min(top+rows, n)
		for i := top; i < end; i++ {
			row := x.row(i-top, end)
			clear(row)
			row[i] = 1
		}
		applyTriangle(solveTransposed, l, end, x, end-top)
		for i := top; i < end; i++ {
			copy(l.row(i, i+1), x.row(i-top, i+1))
		}
	}
}

// invertFromCholesky forms X'X from X = L⁻¹. Row i of it needs no row of X above i.
func (b builtIn) invertFromCholesky(data []float64, n int) {
	b.invertLower(data, n)
	x := view{data, n}
	rows, sum := band(n)
	_, own := band(n) // the band's rows of X, with zeros right of the diagonal
	for top := 0; top < n; top += rows {
		end := min(top+rows, n)
		for i := top; i < end; i++ {
			clear(sum.row(i-top, end))
			clear(own.row(i-top, end))
			copy(own.row(i-top, i+1), x.row(i, i+1))
		}
		p := product{m: end - top, n: end, k: end - top, alpha: 1, a: own.from(0, top), b: own, c: sum, transA: true}
		p.add()
		if end < n {
			p.k, p.a, p.b = n-end, x.from(end, top), x.from(end, 0)
			p.add()
		}
		for i := top; i < end; i++ {
			copy(x.row(i, i+1), sum.row(i-top, i+1))
		}
	}
}

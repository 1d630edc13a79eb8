// Package linalg factorises and multiplies dense matrices, through OpenBLAS or
// Accelerate where one is found and passes a self-check, and otherwise through
// arithmetic of its own.
//
// Matrices are row-major slices. Of a triangular or symmetric n×n argument only
// the lower triangle is read. Every function is safe for concurrent use on
// separate outputs, and gives the same bits however many goroutines run. A size
// of zero does nothing; a slice too short for its sizes is a bug, and panics.
package linalg

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Cholesky replaces the lower triangle of a by L, where a = LL', and leaves the
// upper triangle alone. It reports false, leaving a spoilt, unless a is finite
// and positive definite.
func Cholesky(a []float64, n int) bool {
	if n == 0 {
		return true
	}
	need(a, n, n, n)
	if !chosen().cholesky(a, n) {
		return false
	}
	// Not every LAPACK stops at a NaN, but any NaN reaches the diagonal.
	for i := range n {
		if d := a[i*n+i]; !(d > 0) || math.IsInf(d, 0) {
			return false
		}
	}
	return true
}

// InvertLower replaces the Cholesky factor l by its inverse, and leaves the
// upper triangle alone.
func InvertLower(l []float64, n int) {
	if n > 0 {
		need(l, n, n, n)
		chosen().invertLower(l, n)
	}
}

// InvertFromCholesky replaces the Cholesky factor l by both triangles of (LL')⁻¹.
func InvertFromCholesky(l []float64, n int) {
	if n > 0 {
		need(l, n, n, n)
		chosen().invertFromCholesky(l, n)
		mirror(l, n)
	}
}

// SolveLower replaces each of the m rows v of b, of length n, by L⁻¹v.
func SolveLower(l []float64, n int, b []float64, m int) { triangular(solve, l, n, b, m) }

// SolveLowerTransposed replaces each of the m rows v of b, of length n, by L⁻ᵀv.
func SolveLowerTransposed(l []float64, n int, b []float64, m int) {
	triangular(solveTransposed, l, n, b, m)
}

// Whiten replaces each of the m rows v of b by L⁻¹v, where l holds L or, if
// inverted is set, L⁻¹.
func Whiten(l []float64, n int, inverted bool, b []float64, m int) {
	if inverted {
		MulLower(l, n, b, m)
	} else {
		SolveLower(l, n, b, m)
	}
}

// MulLower replaces each of the m rows v of b, of length n, by Lv.
func MulLower(l []float64, n int, b []float64, m int) { triangular(multiply, l, n, b, m) }

func triangular(op operation, l []float64, n int, b []float64, m int) {
	if n > 0 && m > 0 {
		need(l, n, n, n)
		need(b, m, n, n)
		if op == multiply && m <= fewVectors && n >= 4*max(m, tileRows) && simd.Vectorised() {
			multiplyFew(l, n, b, m)
			return
		}
		chosen().triangular(op, l, n, b, m)
	}
}

// Gemm sets the m×n matrix c to alpha·A·B + beta·c. A is m×k and B is k×n; each
// is stored transposed where its flag says so. lda, ldb and ldc are the
// distances between stored rows. With beta = 0, c is not read; with k = 0, c is
// only scaled.
func Gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	if m == 0 || n == 0 {
		return
	}
	need(c, m, n, ldc)
	if k == 0 {
		for i := range m {
			scale(c[i*ldc:][:n], beta)
		}
		return
	}
	if transA {
		need(a, k, m, lda)
	} else {
		need(a, m, k, lda)
	}
	if transB {
		need(b, n, k, ldb)
	} else {
		need(b, k, n, ldb)
	}
	chosen().gemm(transA, transB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Gram sets both triangles of the m×m matrix c to the dot products of the m
// rows of a, each of length n.
func Gram(a []float64, m, n int, c []float64) {
	if m == 0 {
		return
	}
	need(c, m, m, m)
	if n == 0 {
		clear(c[:m*m])
		return
	}
	// A library takes longer to set up for so few rows than they take.
	const few = 24
	if need(a, m, n, n); m > few {
		chosen().gram(a, m, n, c)
	}
	for i := 0; i < m && m <= few; i++ {
		for j := range i + 1 {
			c[i*m+j] = simd.Dot(a[i*n:(i+1)*n], a[j*n:])
		}
	}
	mirror(c, m)
}

// need keeps C from reading or writing past a slice.
func need(a []float64, rows, columns, stride int) {
	if rows < 0 || columns < 0 || stride < columns || max(rows, stride) > math.MaxInt32 || len(a) < (rows-1)*stride+columns {
		panic("linalg: a matrix does not match its sizes")
	}
}

func scale(row []float64, factor float64) {
	if factor == 0 {
		clear(row)
		return
	}
	for j := range row {
		row[j] *= factor
	}
}

// mirror copies the lower triangle to the upper, in blocks that fit the cache.
func mirror(a []float64, n int) {
	const block = 32
	for top := 0; top < n; top += block {
		for left := 0; left <= top; left += block {
			for i := top; i < min(top+block, n); i++ {
				for j := left; j < min(left+block, i); j++ {
					a[j*n+i] = a[i*n+j]
				}
			}
		}
	}
}

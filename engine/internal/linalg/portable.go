package linalg

import (
	"gonum.org/v1/gonum/blas"
	goblas "gonum.org/v1/gonum/blas/gonum"
	golapack "gonum.org/v1/gonum/lapack/gonum"
)

// portable is gonum's arithmetic: slow, and the measure of the others.
type portable struct {
	blas   goblas.Implementation
	lapack golapack.Implementation
}

func (portable) name() string { return "gonum" }

func (p portable) cholesky(a []float64, n int) bool { return p.lapack.Dpotrf(blas.Lower, n, a, n) }

func (p portable) invertLower(l []float64, n int) {
	p.lapack.Dtrtri(blas.Lower, blas.NonUnit, n, l, n)
}

func (p portable) invertFromCholesky(l []float64, n int) { p.lapack.Dpotri(blas.Lower, n, l, n) }

func (p portable) triangular(op operation, l []float64, n int, b []float64, m int) {
	// The vectors are rows, so L acts from the right, transposed.
	routine := p.blas.Dtrsm
	if op == multiply {
		routine = p.blas.Dtrmm
	}
	routine(blas.Right, blas.Lower, transpose(op != solveTransposed), blas.NonUnit, m, n, 1, l, n, b, n)
}

func (p portable) gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	p.blas.Dgemm(transpose(transA), transpose(transB), m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

func (p portable) gram(a []float64, m, n int, c []float64) {
	p.blas.Dsyrk(blas.Lower, blas.NoTrans, m, n, 1, a, n, 0, c, m)
}

func transpose(yes bool) blas.Transpose {
	if yes {
		return blas.Trans
	}
	return blas.NoTrans
}

//go:build cgo

package linalg

/*
#cgo pkg-config: openblas
#include <stddef.h>
#include <cblas.h>

// LAPACK is column-major, so our lower triangle is its upper one. The last
// arguments are the lengths that Fortran expects for each string.
extern void dpotrf_(const char *, const blasint *, double *, const blasint *, blasint *, size_t);
extern void dpotri_(const char *, const blasint *, double *, const blasint *, blasint *, size_t);
extern void dtrtri_(const char *, const char *, const blasint *, double *, const blasint *, blasint *, size_t, size_t);

static blasint cholesky(double *a, blasint n) {
	blasint info = 0;
	dpotrf_("U", &n, a, &n, &info, 1);
	return info;
}

static void invert_from_cholesky(double *a, blasint n) {
	blasint info = 0;
	dpotri_("U", &n, a, &n, &info, 1);
}

static void invert_lower(double *a, blasint n) {
	blasint info = 0;
	dtrtri_("U", "N", &n, a, &n, &info, 1, 1);
}
*/
import "C"

import (
	"fmt"
	"strings"
)

// openBLAS runs each call on the caller's own thread.
type openBLAS struct {
	version string
	// seats limits the calls in flight: OpenBLAS has a fixed number of work
	// buffers, and ends the process when they run out.
	seats chan struct{}
}

func native() backend {
	C.openblas_set_num_threads(1)
	config := strings.Fields(C.GoString(C.openblas_get_config()))
	// A build without threads names no limit, and may not be re-entrant.
	seats := 1
	for _, word := range config {
		var threads int
		if _, err := fmt.Sscanf(word, "MAX_THREADS=%d", &threads); err == nil {
			seats = max(threads, 1)
		}
	}
	version := strings.Join(config[:min(2, len(config))], " ") + " (" + C.GoString(C.openblas_get_corename()) + ")"
	return openBLAS{version, make(chan struct{}, seats)}
}

func (o openBLAS) enter() { o.seats <- struct{}{} }
func (o openBLAS) leave() { <-o.seats }

func (o openBLAS) name() string { return o.version }

func (o openBLAS) cholesky(a []float64, n int) bool {
	o.enter()
	defer o.leave()
	return C.cholesky(first(a), C.blasint(n)) == 0
}

func (o openBLAS) invertLower(l []float64, n int) {
	o.enter()
	defer o.leave()
	C.invert_lower(first(l), C.blasint(n))
}

func (o openBLAS) invertFromCholesky(l []float64, n int) {
	o.enter()
	defer o.leave()
	C.invert_from_cholesky(first(l), C.blasint(n))
}

func (o openBLAS) triangular(op operation, l []float64, n int, b []float64, m int) {
	o.enter()
	defer o.leave()
	trans, rows, size := cblasTranspose(op != solveTransposed), C.blasint(m), C.blasint(n)
	switch {
	case op == multiply:
		C.cblas_dtrmm(C.CblasRowMajor, C.CblasRight, C.CblasLower, trans, C.CblasNonUnit, rows, size, 1, first(l), size, first(b), size)
	case m == 1:
		// dtrsm would first copy the whole triangle.
		C.cblas_dtrsv(C.CblasRowMajor, C.CblasLower, cblasTranspose(op == solveTransposed), C.CblasNonUnit, size, first(l), size, first(b), 1)
	default:
		C.cblas_dtrsm(C.CblasRowMajor, C.CblasRight, C.CblasLower, trans, C.CblasNonUnit, rows, size, 1, first(l), size, first(b), size)
	}
}

func (o openBLAS) gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	o.enter()
	defer o.leave()
	C.cblas_dgemm(C.CblasRowMajor, cblasTranspose(transA), cblasTranspose(transB), C.blasint(m), C.blasint(n), C.blasint(k),
		C.double(alpha), first(a), C.blasint(lda), first(b), C.blasint(ldb), C.double(beta), first(c), C.blasint(ldc))
}

func (o openBLAS) gram(a []float64, m, n int, c []float64) {
	o.enter()
	defer o.leave()
	C.cblas_dsyrk(C.CblasRowMajor, C.CblasLower, C.CblasNoTrans, C.blasint(m), C.blasint(n), 1, first(a), C.blasint(n), 0, first(c), C.blasint(m))
}

func first(a []float64) *C.double { return (*C.double)(&a[0]) }

func cblasTranspose(yes bool) C.enum_CBLAS_TRANSPOSE {
	if yes {
		return C.CblasTrans
	}
	return C.CblasNoTrans
}

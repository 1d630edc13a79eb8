package linalg

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
)

// backend does the arithmetic. Its callers have checked that all sizes are
// positive and match the slices. Symmetric results fill the lower triangle.
type backend interface {
	name() string
	cholesky(a []float64, n int) bool
	invertLower(l []float64, n int)
	invertFromCholesky(l []float64, n int)
	triangular(op operation, l []float64, n int, b []float64, m int)
	gemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int)
	gram(a []float64, m, n int, c []float64)
}

// operation is what a triangular matrix does to a vector.
type operation int

const (
	solve operation = iota
	solveTransposed
	multiply
)

var choice = sync.OnceValues(func() (backend, string) {
	candidate, warning := load()
	b, fault := choose(candidate)
	return b, cmp.Or(fault, warning)
})

func chosen() backend {
	b, _ := choice()
	return b
}

// Backend names the arithmetic in use. The warning is empty unless a library
// was set aside for giving wrong results, or the one that the user named is of no use.
func Backend() (name, warning string) {
	b, warning := choice()
	return b.name(), warning
}

// choose returns the first that agrees with gonum, of the candidate, if there is
// one, and the built-in arithmetic. Some OpenBLAS builds pick a faulty kernel on
// processors newer than themselves.
func choose(candidate backend) (b backend, warning string) {
	want := exercise(portable{})
	if candidate != nil {
		routine := firstWrong(exercise(candidate), want)
		if routine == "" {
			return candidate, ""
		}
		warning = fmt.Sprintf("%s computes a wrong %s on this processor, so slower built-in arithmetic is used: "+
			"update OpenBLAS, or set OPENBLAS_CORETYPE to an older processor such as Haswell", candidate.name(), routine)
	}
	if routine := firstWrong(exercise(builtIn{}), want); routine != "" {
		return portable{}, fmt.Sprintf("the built-in arithmetic computes a wrong %s on this processor, so gonum's, which is far slower, is used: "+
			"install a current OpenBLAS", routine)
	}
	return builtIn{}, warning
}

func firstWrong(got, want []outcome) (routine string) {
	for i := range want {
		if !slices.EqualFunc(got[i].values, want[i].values, func(a, b float64) bool { return math.Abs(a-b) <= 1e-10*(1+math.Abs(b)) }) {
			return want[i].name
		}
	}
	return ""
}

type outcome struct {
	name   string
	values []float64
}

// exercise runs every routine once. The sizes are odd, to reach the kernels'
// edges; n³ is past the million below which OpenBLAS has separate small-matrix
// kernels, and wide is past the depth of one packed panel.
func exercise(b backend) []outcome {
	const n, m, wide = 103, 29, 401
	data := make([]float64, n*wide)
	for i := range data {
		data[i] = float64(uint32(i*i+i)*2654435761>>16)/65536 - 0.5
	}
	var outcomes []outcome
	run := func(name string, start []float64, f func(a []float64)) []float64 {
		a := slices.Clone(start)
		f(a)
		outcomes = append(outcomes, outcome{name, a})
		return a
	}
	run("product", data[:n*n], func(c []float64) { b.gemm(false, false, n, n, n, 1, data, wide, data, n, 0.5, c, n) })
	run("product", data[:m*n], func(c []float64) { b.gemm(false, true, m, n, wide, 1, data, wide, data, wide, 0, c, n) })
	run("product", data[:m*m], func(c []float64) { b.gemm(true, false, m, m, m, -1, data, n, data, wide, 1, c, m) })
	square := run("symmetric product", make([]float64, n*n), func(c []float64) { b.gram(data, n, n, c) })
	l := run("factorisation", square, func(a []float64) {
		for i := range n {
			a[i*n+i] += 10
		}
		if !b.cholesky(a, n) {
			a[0] = math.NaN()
		}
	})
	for _, op := range []operation{solve, solveTransposed, multiply} {
		run("triangular product", data[:m*n], func(v []float64) { b.triangular(op, l, n, v, m) })
	}
	run("triangular product", data[:n], func(v []float64) { b.triangular(solve, l, n, v, 1) })
	run("inverse", l, func(a []float64) { b.invertFromCholesky(a, n) })
	return outcomes
}

package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// backends returns the built-in arithmetic, and the library if one is in use.
func backends() []backend { return slices.Compact([]backend{builtIn{}, chosen()}) }

// asGonum runs f on copies of start, and wants gonum's answer, with NaN left
// exactly where gonum leaves it: outside the matrix or its triangle.
func asGonum(t *testing.T, what string, start []float64, f func(b backend, out []float64)) []float64 {
	t.Helper()
	want := slices.Clone(start)
	f(portable{}, want)
	for _, b := range backends() {
		got := slices.Clone(start)
		f(b, got)
		for i := range want {
			untouched := math.IsNaN(start[i]) && math.IsNaN(want[i]) && math.IsNaN(got[i])
			if !untouched && !(math.Abs(got[i]-want[i]) <= 1e-11*(1+math.Abs(want[i]))) {
				t.Fatalf("%s by %s: entry %d is %v, want %v", what, b.name(), i, got[i], want[i])
			}
		}
	}
	return want
}

// padded returns a random matrix with two NaNs after each row but the last.
func padded(rows, columns int, transposed bool) (a []float64, stride int) {
	if transposed {
		rows, columns = columns, rows
	}
	stride = columns + 2
	a = random(rows*stride - 2)
	for i := range a {
		if i%stride >= columns {
			a[i] = math.NaN()
		}
	}
	return slices.Clip(a), stride
}

func TestProductsOfEveryShapeEqualGonums(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	size := func() int {
		edges := []int{0, 0, tileRows, tileCols, 40, blockWidth, blockDepth}
		return max(1, edges[rng.IntN(len(edges))]+rng.IntN(7)-2)
	}
	for trial := range 300 {
		m, n, k, transA, transB := size(), size(), size(), trial&1 != 0, trial&2 != 0
		a, lda := padded(m, k, transA)
		b, ldb := padded(k, n, transB)
		c, ldc := padded(m, n, false)
		asGonum(t, fmt.Sprint("product ", m, n, k, transA, transB), c, func(o backend, c []float64) {
			o.gemm(transA, transB, m, n, k, -0.5, a, lda, b, ldb, float64(trial%3), c, ldc)
		})
	}
}

func TestTrianglesOfEverySizeEqualGonums(t *testing.T) {
	for _, n := range []int{1, 2, 5, 7, 8, 9, 16, 23, 24, 25, 31, 49, 97, blockWidth - 1, blockWidth, blockWidth + 1, 2*blockWidth + 11} {
		rows := random(n * (n + 70))
		a := asGonum(t, fmt.Sprint("Gram ", n), withUpper(make([]float64, n*n), n, math.NaN()), func(o backend, c []float64) { o.gram(rows, n, n+70, c) })
		l := asGonum(t, fmt.Sprint("Cholesky ", n), a, func(o backend, a []float64) {
			if !o.cholesky(a, n) {
				t.Fatalf("%s found no factor at size %d", o.name(), n)
			}
		})
		asGonum(t, fmt.Sprint("L⁻¹ ", n), l, func(o backend, l []float64) { o.invertLower(l, n) })
		asGonum(t, fmt.Sprint("inverse ", n), l, func(o backend, l []float64) { o.invertFromCholesky(l, n) })
		for _, m := range []int{1, fewRows, fewRows + 1, tileRows, 17} {
			for _, op := range []operation{solve, solveTransposed, multiply} {
				asGonum(t, fmt.Sprint("operation ", op, n, m), random(m*n), func(o backend, v []float64) { o.triangular(op, l, n, v, m) })
			}
		}
	}
}

// A Gaussian variogram with next to no nugget gives such a matrix. Substitution
// keeps LL' at rounding error, which multiplying by inverted blocks would not.
func TestNearlySingularMatrixIsFactorisedToRoundingError(t *testing.T) {
	const n = 250
	a := make([]float64, n*n)
	for i := range a {
		a[i] = math.Exp(-math.Pow(float64(i/n-i%n)/30, 2))
	}
	for i := range n {
		a[i*n+i] += 1e-11
	}
	for _, b := range backends() {
		l := slices.Clone(a)
		if !b.cholesky(l, n) {
			t.Fatalf("%s found no factor", b.name())
		}
		l = withUpper(l, n, 0)
		for i, v := range timesTransposed(l, l, n, n, n) {
			if !(math.Abs(v-a[i]) < 1e-14) {
				t.Fatalf("%s: entry %d of LL' is off by %g", b.name(), i, v-a[i])
			}
		}
		spoilt := slices.Clone(a)
		if spoilt[n*n-1] = 0.5; b.cholesky(spoilt, n) {
			t.Errorf("%s factorised a matrix whose last pivot is negative", b.name())
		}
	}
}

// BenchmarkBackends reports the best rate of each, which other load disturbs least.
func BenchmarkBackends(b *testing.B) {
	const m = 256
	for _, n := range []int{150, 1000} {
		a, v := make([]float64, n*n), random(m*n)
		Gram(random(2*n*n), n, 2*n, a)
		l, out := slices.Clone(a), make([]float64, max(m, n)*n)
		Cholesky(l, n)
		for _, work := range []struct {
			name  string
			flops int
			start []float64
			run   func(backend)
		}{
			{"product", 2 * m * n * n, nil, func(o backend) { o.gemm(false, true, m, n, n, 1, v, n, a, n, 0, out, n) }},
			{"solve", m * n * n, v, func(o backend) { o.triangular(solve, l, n, out, m) }},
			{"multiply", m * n * n, v, func(o backend) { o.triangular(multiply, l, n, out, m) }},
			{"cholesky", n * n * n / 3, a, func(o backend) { o.cholesky(out, n) }},
			{"inverse", 2 * n * n * n / 3, l, func(o backend) { o.invertFromCholesky(out, n) }},
		} {
			for _, o := range append(backends(), portable{}) {
				b.Run(fmt.Sprintf("%s/%d/%.8s", work.name, n, o.name()), func(b *testing.B) {
					best := math.Inf(1)
					for b.Loop() {
						copy(out, work.start)
						start := time.Now()
						work.run(o)
						best = min(best, time.Since(start).Seconds())
					}
					b.ReportMetric(float64(work.flops)/best/1e9, "GFLOP/s")
				})
			}
		}
	}
}

package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
)

func random(size int) []float64 {
	rng := rand.New(rand.NewPCG(1, uint64(size)))
	a := make([]float64, size)
	for i := range a {
		a[i] = rng.NormFloat64()
	}
	return a
}

// timesTransposed is the schoolbook AB' of an m×k and an n×k matrix.
func timesTransposed(a, b []float64, m, n, k int) []float64 {
	c := make([]float64, m*n)
	for i := range m {
		for j := range n {
			for p := range k {
				c[i*n+j] += a[i*k+p] * b[j*k+p]
			}
		}
	}
	return c
}

func transposed(a []float64, rows, columns int) []float64 {
	t := make([]float64, len(a))
	for i, v := range a {
		t[i%columns*rows+i/columns] = v
	}
	return t
}

func withUpper(a []float64, n int, value float64) []float64 {
	a = slices.Clone(a)
	for i := range a {
		if i%n > i/n {
			a[i] = value
		}
	}
	return a
}

func definite(n int) []float64 {
	root := random(n * n)
	a := timesTransposed(root, root, n, n, n)
	for i := range n {
		a[i*n+i] += float64(n)
	}
	return a
}

func same(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) < 1e-9) {
			t.Fatalf("%s: entry %d of %d is %v, want %v", what, i, len(want), got[i], want[i])
		}
	}
}

func TestTriangularRoutinesMeetTheirDefinitions(t *testing.T) {
	for _, n := range []int{0, 1, 2, 7, 70, 150} {
		a := definite(n)
		l := withUpper(a, n, math.NaN())
		if !Cholesky(l, n) {
			t.Fatalf("no factor at size %d", n)
		}
		clean := withUpper(l, n, 0)
		same(t, "Cholesky", timesTransposed(clean, clean, n, n, n), a)
		for _, m := range []int{0, 1, 5, 17, 40} {
			v := random(m * n)
			b := slices.Clone(v)
			MulLower(l, n, b, m)
			same(t, "MulLower", b, timesTransposed(v, clean, m, n, n))
			SolveLower(l, n, b, m)
			same(t, "SolveLower", b, v)
			SolveLowerTransposed(l, n, b, m)
			same(t, "SolveLowerTransposed", timesTransposed(b, transposed(clean, n, n), m, n, n), v)
		}
		identity := make([]float64, n*n)
		for i := range n {
			identity[i*n+i] = 1
		}
		inverse := slices.Clone(l)
		InvertLower(inverse, n)
		same(t, "InvertLower", timesTransposed(withUpper(inverse, n, 0), transposed(clean, n, n), n, n, n), identity)
		InvertFromCholesky(l, n)
		same(t, "InvertFromCholesky", timesTransposed(l, a, n, n, n), identity)
	}
}

func TestProducts(t *testing.T) {
	const m, n = 13, 70
	for _, k := range []int{0, 1, 90} {
		a, b := random(m*k), random(n*k)
		want := timesTransposed(a, b, m, n, k)
		c := slices.Repeat([]float64{math.NaN()}, m*n)
		Gemm(false, true, m, n, k, 1, a, k, b, k, 0, c, n)
		same(t, "AB'", c, want)
		Gemm(true, false, m, n, k, 2, transposed(a, m, k), m, transposed(b, n, k), n, -1, c, n)
		same(t, "2A'B − C", c, want)
		Gram(a, m, k, c)
		same(t, "Gram", c, timesTransposed(a, a, m, m, k))
	}
}

func TestCholeskyRefuses(t *testing.T) {
	for _, a := range [][]float64{{1, 0, 2, 1}, {1, 0, 1, 1}, {1, 0, math.NaN(), 1}, {math.Inf(1), 0, 0, 1}} {
		if Cholesky(slices.Clone(a), 2) {
			t.Errorf("%v was factorised", a)
		}
	}
}

func TestManyGoroutinesGetTheSameBits(t *testing.T) {
	const n = 120
	a := definite(n)
	want := slices.Clone(a)
	Cholesky(want, n)
	var group sync.WaitGroup
	for range 300 {
		group.Go(func() {
			if got := slices.Clone(a); !Cholesky(got, n) || !slices.Equal(got, want) {
				t.Error("the factors differ")
			}
		})
	}
	group.Wait()
}

type faulty struct{ portable }

func (f faulty) gram(a []float64, m, n int, c []float64) {
	f.portable.gram(a, m, n, c)
	c[m*m-1] += 1e-6
}

func TestSelfCheck(t *testing.T) {
	if b, warning := choose(faulty{}); b != (builtIn{}) || !strings.Contains(warning, "wrong symmetric product") {
		t.Errorf("a faulty library gave %T and the warning %q", b, warning)
	}
	if _, warning := choose(portable{}); warning != "" {
		t.Errorf("a sound library gave the warning %q", warning)
	}
	if b, warning := choose(nil); b != (builtIn{}) || warning != "" {
		t.Errorf("no library gave %T and the warning %q", b, warning)
	}
	if name, warning := Backend(); warning != "" {
		t.Errorf("%s is in use: %s", name, warning)
	}
	t.Log(Backend())
}

func BenchmarkSelfCheck(b *testing.B) {
	for b.Loop() {
		choose(chosen())
	}
}

func BenchmarkInverse500(b *testing.B) {
	a := definite(500)
	for b.Loop() {
		l := slices.Clone(a)
		Cholesky(l, 500)
		InvertFromCholesky(l, 500)
	}
}

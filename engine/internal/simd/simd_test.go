package simd

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

// fenced returns n random numbers below limit, with NaN on both sides of them.
func fenced(rng *rand.Rand, n int, limit float64) (inner, whole []float64) {
	whole = slices.Repeat([]float64{math.NaN()}, n+16)
	inner = whole[8 : 8+n]
	for i := range inner {
		inner[i] = limit * math.Pow(rng.Float64(), 3)
	}
	return inner, whole
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), got[i], want[i])
		}
	}
}

// needVector keeps a twin from passing by comparison with itself.
func needVector(t *testing.T) {
	t.Helper()
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || runtime.GOARCH != "amd64" || os.Getenv("GEOKRIGE_VECTOR") == "go":
		t.Skip("the vector kernels cannot run here")
	case Path() == "go":
		t.Fatal("the processor has AVX2, but the kernels are not in use")
	}
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	needVector(t)
	rng := rand.New(rand.NewPCG(1, 1))
	c, m := Cubic{1, -0.5, 0.25, 0.1}, &Metric{0.3, -0.2, 0.7, 0.9}
	f := func(u float64) float64 { return math.Exp(-math.Sqrt(u)) }
	table := NewTable(f)
	for n := range 70 {
		u, _ := fenced(rng, n, 120)
		v, _ := fenced(rng, n, 3)
		rows, _ := fenced(rng, 3*70+n, 1)
		for name, pair := range map[string][2]func(dst []float64){
			"Distances":         {func(d []float64) { Distances(d, u, v, 1, 2, m) }, func(d []float64) { distancesGo(d, u, v, 1, 2, m) }},
			"AddDecay":          {func(d []float64) { AddDecay(d, u, c) }, func(d []float64) { addDecayGo(d, u, &c) }},
			"AddBell":           {func(d []float64) { AddBell(d, u, c) }, func(d []float64) { addBellGo(d, u, &c) }},
			"AddCompact":        {func(d []float64) { AddCompact(d, v, c) }, func(d []float64) { addCompactGo(d, v, &c) }},
			"Axpy":              {func(d []float64) { Axpy(d, 0.3, u) }, func(d []float64) { axpyGo(d, 0.3, u) }},
			"Distances in AVX2": {func(d []float64) { distancesAVX2(d, u, v, 1, 2, (*[4]float64)(m)) }, func(d []float64) { distancesGo(d, u, v, 1, 2, m) }},
			"AddDecay in AVX2":  {func(d []float64) { addDecayAVX2(d, u, (*[4]float64)(&c)) }, func(d []float64) { addDecayGo(d, u, &c) }},
			"AddBell in AVX2":   {func(d []float64) { addBellAVX2(d, u, (*[4]float64)(&c)) }, func(d []float64) { addBellGo(d, u, &c) }},
			"AddLines": {func(d []float64) { AddLines(d, v, -0.5, 4, rows[:9], rows[9:], 0.3, 0.7) }, func(d []float64) {
				addLinesGo(d, v, rows[:9], rows[9:], 8-1e-15, &[4]float64{-0.5, 4, 0.3, 0.7})
			}},
			"MultiplyComplex": {func(d []float64) { MultiplyComplex(d[:n&^1], v, rows) }, func(d []float64) { multiplyComplexGo(d[:n&^1], v, rows) }},
			"SubtractRows":    {func(d []float64) { SubtractRows(d, c[:], rows, 70) }, func(d []float64) { subtractRowsGo(d, c[:], rows, 70) }},
			"Table.Add": {func(d []float64) { table.Add(d, u, 2) }, func(d []float64) {
				for i := range d {
					d[i] += 2 * table.At(u[i])
				}
			}},
		} {
			inner, got := fenced(rng, n, 1)
			want := slices.Clone(got)
			pair[0](inner)
			pair[1](want[8 : 8+n])
			agree(t, name, inner, want[8:8+n], 2e-15)
			if slices.ContainsFunc(slices.Concat(got[:8], got[8+n:]), func(v float64) bool { return !math.IsNaN(v) }) {
				t.Fatalf("%s wrote outside its %d elements", name, n)
			}
		}
		agree(t, "Dot", []float64{Dot(u, v)}, []float64{dotGo(u, v)}, 1e-14)
	}
}

func TestCovariancesAreExactAtBothEnds(t *testing.T) {
	got := make([]float64, 3)
	Distances(got, []float64{1, 4, 1e100}, []float64{2, 6, 2}, 1, 2, &Metric{1, 0, 0, 1})
	agree(t, "distances", got, []float64{0, 5, 1e100}, 0)
	clear(got)
	AddDecay(got, []float64{0, 100, math.Inf(1)}, Cubic{1, 1})
	agree(t, "decay", got, []float64{1, 0, 0}, 0)
}

func TestTableFollowsItsFunction(t *testing.T) {
	f := func(u float64) float64 { return math.Exp(-math.Sqrt(u)) }
	table := NewTable(f)
	u := []float64{0, 1, 2, 1e30, math.Inf(1)}
	for v := 1e-14; v < 1e9; v *= 1.013 {
		u = append(u, v)
	}
	got, want := make([]float64, len(u)), make([]float64, len(u))
	table.Add(got, u, 1)
	for i, v := range u {
		want[i] = f(v)
	}
	agree(t, "table", got, want, 1e-12)
}

func TestEliminateEqualsItsTwin(t *testing.T) {
	needVector(t)
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		width := 4 + 4*rng.IntN(20)
		rows := rng.IntN(width + 1)
		pivots := rng.IntN(rows + 1)
		got, whole := fenced(rng, rows*width, 1)
		for j := range rows {
			got[j*width+j] += float64(width)
		}
		want := slices.Clone(got)
		if !Eliminate(got, width, rows, pivots, 0) || !eliminateGo(want, width, rows, pivots, 0) {
			t.Fatal("a dominant diagonal was refused")
		}
		for j := range rows {
			agree(t, "Eliminate", got[j*width+j:(j+1)*width], want[j*width+j:(j+1)*width], 1e-14)
		}
		if !math.IsNaN(whole[7]) || !math.IsNaN(whole[8+len(got)]) {
			t.Fatal("Eliminate wrote outside the matrix")
		}
	}
}

func TestEliminateRefusesABadPivot(t *testing.T) {
	for _, pivot := range []float64{1, 0.5, math.NaN()} {
		if Eliminate([]float64{1, 1, 0, 0, 1, pivot, 0, 0}, 4, 2, 2, 0) {
			t.Errorf("a second diagonal entry of %v was accepted", pivot)
		}
	}
}

func BenchmarkThousandCovariances(b *testing.B) {
	u, _ := fenced(rand.New(rand.NewPCG(3, 3)), 1000, 10)
	dst, table := make([]float64, len(u)), NewTable(math.Sqrt)
	for name, kernel := range map[string]func(){
		"Distances": func() { Distances(dst, u, u, 1, 2, &Metric{1, 0, 0, 1}) },
		"AddDecay":  func() { AddDecay(dst, u, Cubic{1}) },
		"Table":     func() { table.Add(dst, u, 1) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel()
			}
		})
	}
}

// The generator spills into registers 16 to 31 without a word, and those
// exist only with AVX-512.
func TestAVX2KernelsUseSixteenRegisters(t *testing.T) {
	source, err := os.ReadFile("avx2_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if high := regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Find(source); high != nil {
		t.Errorf("a kernel uses %s", high)
	}
}

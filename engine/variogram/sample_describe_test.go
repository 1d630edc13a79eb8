package variogram

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func describe(t testing.TB, s engine.Samples, view View) Description {
	t.Helper()
	d, err := Describe(t.Context(), s, view)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestDirectionsAndCovariogramMatchGstat(t *testing.T) {
	_, survey := readColumns(t, "survey.csv")
	s := engine.Samples{X: survey["x"], Y: survey["y"], Z: survey["z"]}
	four := describe(t, s, View{Lag: 80, Cutoff: 480, Azimuths: []float64{0, 45, 90, 135}})
	narrow := describe(t, s, View{Lag: 80, Cutoff: 480, Azimuths: []float64{30, 170}, Tolerance: 10})
	s.Covariates = []engine.Covariate{{Name: "w", Values: survey["w"]}, {Name: "w again", Values: survey["w"]}}
	residuals := describe(t, s, View{Lag: 80, Cutoff: 480, Azimuths: []float64{20, 80, 140}})

	cases, want := readColumns(t, "sample.csv")
	bins := slices.Concat(slices.Concat(four.Directions, narrow.Directions, residuals.Directions)...)
	if len(bins) != len(cases) {
		t.Fatalf("%d bins, want %d", len(bins), len(cases))
	}
	for i, b := range bins {
		agree(t, cases[i], []float64{float64(b.Pairs), b.Distance, b.Gamma, b.Robust}, []float64{want["pairs"][i], want["distance"][i], want["gamma"][i], want["robust"][i]}, 1e-12)
	}
	_, want = readColumns(t, "covariogram.csv")
	for i, covariance := range want["covariance"] {
		agree(t, "covariance", []float64{four.Bins[i].Covariance}, []float64{covariance}, 1e-12)
	}
	if !math.IsNaN(residuals.Bins[0].Relative) {
		t.Error("residuals have a relative variogram")
	}
}

// rippled is a survey of a square of side 1000, far from the origin.
func rippled(n int) (s engine.Samples) {
	random := rand.New(rand.NewPCG(3, 4))
	for range n {
		x, y := 1000*random.Float64(), 1000*random.Float64()
		s.X, s.Y, s.Z = append(s.X, 5e5+x), append(s.Y, 6e6+y), append(s.Z, 10+math.Sin((x+2*y)/150)+random.Float64())
	}
	return s
}

func TestDescribeMatchesALoopOverAllPairs(t *testing.T) {
	s := rippled(300)
	d := describe(t, s, View{Lag: 50, Cutoff: 150, MapCells: 3, Cloud: 1e5})
	var mean, variance float64
	for _, z := range s.Z {
		mean += z / 300
	}
	var bins [3]struct{ n, squares, values, products float64 }
	cells, cloud := map[[2]float64][2]float64{}, map[[2]int]float64{}
	for i, a := range s.Z { // each pair comes in both orders
		variance += (a - mean) * (a - mean) / 300
		for j, b := range s.Z {
			dx, dy, half := s.X[j]-s.X[i], s.Y[j]-s.Y[i], (a-b)*(a-b)/2
			if h := math.Hypot(dx, dy); h > 0 && h <= 150 {
				bin, at := &bins[int(h/50)], [2]float64{50 * math.Round(dx/50), 50 * math.Round(dy/50)}
				bin.n, bin.squares, bin.values, bin.products = bin.n+1, bin.squares+half, bin.values+a, bin.products+(a-mean)*(b-mean)
				cells[at], cloud[[2]int{min(i, j), max(i, j)}] = [2]float64{cells[at][0] + 1, cells[at][1] + half}, half
			}
		}
	}
	for k, w := range bins {
		b := d.Bins[k]
		agree(t, "bin", []float64{float64(b.Pairs), b.Gamma, b.Relative, b.Correlation},
			[]float64{w.n / 2, w.squares / w.n, w.squares * w.n / (w.values * w.values), w.products / w.n / variance}, 1e-12)
	}
	for _, c := range d.Map {
		if w := cells[[2]float64{c.East, c.North}]; w[0] > 0 {
			agree(t, "map", []float64{c.Gamma}, []float64{w[1] / w[0]}, 1e-12)
		} else if c.Pairs != 0 || !math.IsNaN(c.Gamma) {
			t.Errorf("a cell out of reach is %+v", c)
		}
	}
	agree(t, "sizes", []float64{float64(len(d.Cloud)), float64(len(d.Map)), d.Share}, []float64{float64(len(cloud)), 49, 1}, 0)
	for _, p := range d.Cloud {
		agree(t, "cloud", []float64{p.Gamma}, []float64{cloud[[2]int{p.First, p.Second}]}, 1e-12)
	}
}

func TestAShareOfThePairsStandsForAll(t *testing.T) {
	lattice := rippled(2500)
	for i := range lattice.Z {
		lattice.X[i], lattice.Y[i] = float64(i%50*20), float64(i/50*20)
		lattice.Z[i] += 3 * math.Sin(lattice.Y[i]/100)
	}
	for _, s := range []engine.Samples{rippled(2500), lattice} {
		view := View{Lag: 100, Cutoff: 400, MapCells: 4, Cloud: 500, MaxPairs: 200_000, Threads: 1}
		all, part := describe(t, s, View{Lag: 100, Cutoff: 400}), describe(t, s, view)
		if all.Share != 1 || !(part.Share <= 0.2) || len(part.Cloud) != 500 {
			t.Fatalf("the shares are %v and %v, and the cloud has %d pairs", all.Share, part.Share, len(part.Cloud))
		}
		for k, b := range part.Bins { // 8,000 pairs or more give a standard error of 1.5%
			agree(t, "ratios", []float64{float64(b.Pairs) / part.Share / float64(all.Bins[k].Pairs), b.Gamma / all.Bins[k].Gamma}, []float64{1, 1}, 0.05)
		}
		view.Threads = 3
		again := describe(t, s, view)
		if again.View = part.View; fmt.Sprint(again) != fmt.Sprint(part) {
			t.Error("the threads change the result")
		}
	}
}

func TestDescribeRefusesBadViews(t *testing.T) {
	for _, view := range []View{{Cutoff: -1}, {Cutoff: math.Inf(1)}, {Azimuths: []float64{math.NaN()}}, {Tolerance: -1}, {MapCells: -1}, {MaxPairs: -1}} {
		if _, err := Describe(t.Context(), rippled(5), view); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%+v gives %v", view, err)
		}
	}
}

func BenchmarkDescribe(b *testing.B) {
	s := rippled(100_000)
	for b.Loop() {
		b.ReportMetric(describe(b, s, View{Azimuths: []float64{0, 45, 90, 135}, MapCells: 20, Cloud: 5000, Threads: 1}).Share, "share")
	}
}

package explore

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func succeeds(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wavySurvey covers a square of side 100.
func wavySurvey(n int, seed uint64) (s engine.Samples) {
	random := rand.New(rand.NewPCG(seed, 7))
	for range n {
		x, y := 100*random.Float64(), 100*random.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, 20+x/10+2*math.Sin(y/15)+random.NormFloat64())
	}
	return s
}

func TestSummaryByHand(t *testing.T) {
	// The quartiles are those of R's quantile(c(1, 2, 4, 8, 16, 32)).
	z := []float64{8, 1, 32, 4, 2, 16}
	s := Summarise(z, nil)
	within(t, "Q1", s.Q1, 2.5, 1e-12)
	within(t, "median", s.Median, 6, 1e-12)
	within(t, "Q3", s.Q3, 14, 1e-12)
	within(t, "skewness", s.Skewness, stat.Moment(3, z, nil)/math.Pow(stat.Moment(2, z, nil), 1.5), 1e-12)
	within(t, "median with a weightless value", Summarise(append(z, 5), []float64{1, 1, 1, 1, 1, 1, 1e-12}).Median, 6, 1e-9)
	// Weights 3 and 1 make a window of 2.5 from 0.75, of which 0.25 is on the 10.
	within(t, "weighted median", Summarise([]float64{0, 10}, []float64{3, 1}).Median, 1, 1e-12)
	if s := Summarise([]float64{0.1, 0.1, 0.1}, []float64{1, 7, 3}); s != (Summary{Mean: 0.1, Q1: 0.1, Median: 0.1, Q3: 0.1}) {
		t.Errorf("equal values give %+v", s)
	}
}

func TestBreaks(t *testing.T) {
	z := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 100}
	mean, sd := stat.PopMeanStdDev(z, nil)
	for scheme, want := range map[Scheme][]float64{
		EqualClasses: {25, 50, 75}, TrimmedClasses: {1, 5, 9}, QuantileClasses: {2.5, 5, 7.5}, DeviationClasses: {mean, mean + sd},
	} {
		if got := scheme.Breaks(z, 4); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s: got %v, want %v", scheme, got, want)
		}
		if got := scheme.Breaks([]float64{3, 3, 3}, 4); len(got) > 0 {
			t.Errorf("%s divides equal values at %v", scheme, got)
		}
	}
}

func TestVoronoiAgreesWithTheNearestSite(t *testing.T) {
	const n, far = 64, 5e6
	random := rand.New(rand.NewPCG(3, 4))
	for name, place := range map[string]func(i float64) (x, y float64){
		"random":  func(float64) (x, y float64) { return 100 * random.Float64(), 100 * random.Float64() },
		"lattice": func(i float64) (x, y float64) { return 10.1 * math.Mod(i, 8), 10.1 * math.Floor(i/8) },
		"line":    func(i float64) (x, y float64) { return 1.3 * i, 0.7 * i },
		"circle":  func(i float64) (x, y float64) { return 50 + 40*math.Cos(i*math.Pi/32), 50 + 40*math.Sin(i*math.Pi/32) },
		"clusters": func(i float64) (x, y float64) {
			return 10 + 70*math.Mod(i, 2) + random.Float64(), 50 + random.Float64()
		},
	} {
		x, y := make([]float64, n), make([]float64, n)
		for i := range x {
			x[i], y[i] = place(float64(i))
			x[i], y[i] = x[i]+far, y[i]+far
		}
		cells, err := Voronoi(t.Context(), x, y, orb.Bound{Min: orb.Point{far, far}, Max: orb.Point{far + 100, far + 100}}, 2)
		succeeds(t, err)
		var total float64
		for _, cell := range cells {
			total += planar.Area(cell)
		}
		within(t, name+": total area", total, 1e4, 1e-5)
		for range 2000 {
			p, nearest := orb.Point{far + 100*random.Float64(), far + 100*random.Float64()}, 0
			for i := range x {
				if math.Hypot(x[i]-p[0], y[i]-p[1]) < math.Hypot(x[nearest]-p[0], y[nearest]-p[1]) {
					nearest = i
				}
			}
			if !planar.RingContains(cells[nearest], p) {
				t.Fatalf("%s: %v is not in the cell of its nearest site", name, p)
			}
		}
	}
}

func TestOutlineGivesHalfASpacing(t *testing.T) {
	var x, y []float64
	for i := range 50 {
		x, y = append(x, float64(i%10*4)), append(y, float64(i/10*4))
	}
	within(t, "lattice's west edge", Outline(x, y).Bound().Left(), -2, 1e-9)
	within(t, "line's north edge", Outline(x[:10], y[:10]).Bound().Top(), 2, 1e-9)
}

func TestWeightedAgreesWithAPlainScan(t *testing.T) {
	s, places := wavySurvey(300, 1), wavySurvey(200, 2)
	formulas := map[gwr.Kernel]func(t float64) float64{
		gwr.Boxcar:      func(t float64) float64 { return max(0, math.Copysign(1, 1-t)) },
		gwr.Bisquare:    func(t float64) float64 { return math.Pow(max(0, 1-t*t), 2) },
		gwr.Tricube:     func(t float64) float64 { return math.Pow(max(0, 1-t*t*t), 3) },
		gwr.Gaussian:    func(t float64) float64 { return math.Exp(-t * t / 2) },
		gwr.Exponential: func(t float64) float64 { return math.Exp(-t) },
	}
	for kernel, formula := range formulas {
		for _, bandwidth := range []gwr.Bandwidth{{Distance: 20}, {Neighbours: 30}, {Percent: 10}} {
			w, err := NewWeighted(s, kernel, bandwidth)
			succeeds(t, err)
			for k, got := range w.At(places.X, places.Y) {
				var distances, weights, inside []float64
				for i := range s.X {
					distances = append(distances, math.Hypot(s.X[i]-places.X[k], s.Y[i]-places.Y[k]))
				}
				b := bandwidth.Distance
				if b == 0 {
					b = slices.Sorted(slices.Values(distances))[29]
				}
				for i, d := range distances {
					if weights = append(weights, formula(d/b)); d <= b {
						inside = append(inside, s.Z[i])
					}
				}
				mean, sd := stat.PopMeanStdDev(s.Z, weights)
				if kernel == gwr.Boxcar {
					mean, sd = stat.PopMeanStdDev(inside, nil)
					within(t, "box-car median", got.Median, sortedMedian(inside), 1e-10)
					within(t, "box-car IQR", got.IQR(), plainQuantile(inside, 0.75)-plainQuantile(inside, 0.25), 1e-10)
				}
				tolerance := 1e-10
				if tapers[kernel].reach > 1 {
					tolerance = 1e-5 // weights below 1e-7 are cut
				}
				within(t, string(kernel)+" mean", got.Mean, mean, tolerance)
				within(t, string(kernel)+" SD", got.SD, sd, tolerance)
				within(t, string(kernel)+" CV", got.CV(), sd/mean, tolerance)
				if alone := w.At(places.X[k:k+1], places.Y[k:k+1])[0]; alone != got {
					t.Fatalf("%s: %v alone, and %v among others", kernel, alone, got)
				}
			}
		}
	}
}

func TestDensityIntegratesToTheCount(t *testing.T) {
	const side, step = 300, 1.0
	var x, y []float64
	for i := range side * side {
		x, y = append(x, -100+step*float64(i%side)), append(y, -100+step*float64(i/side))
	}
	for _, kernel := range gwr.Kernels() {
		w, err := NewWeighted(wavySurvey(40, 1), kernel, gwr.Bandwidth{Neighbours: 2})
		succeeds(t, err)
		var total float64
		for _, l := range w.At(x, y) {
			total += l.Density * step * step
		}
		within(t, string(kernel), total, 40, 0.2)
	}
}

func TestPlantedOutliersAreFoundAndFewOthers(t *testing.T) {
	const surveys = 20
	falseAlarms := 0
	for seed := range uint64(surveys) {
		s := wavySurvey(400, seed)
		s.Z[0], s.Z[1] = s.Z[0]+12, s.Z[1]-12
		c, err := Contrasts(t.Context(), s, 1)
		succeeds(t, err)
		if !(c.Score[0] >= c.Limit) || !(c.Score[1] <= -c.Limit) {
			t.Errorf("seed %d: planted outliers score %v against %v", seed, c.Score[:2], c.Limit)
		}
		for _, score := range c.Score[2:] {
			if !(math.Abs(score) <= c.Limit) {
				falseAlarms++
			}
		}
	}
	if falseAlarms > 3 { // one is expected
		t.Errorf("%d false alarms in %d surveys", falseAlarms, surveys)
	}
	flat := wavySurvey(50, 1)
	clear(flat.Z)
	flat.Z[7] = 1
	c, err := Contrasts(t.Context(), flat, 1)
	succeeds(t, err)
	if !(c.Score[7] >= c.Limit) || c.Score[8] != 0 {
		t.Errorf("a spike on a flat field scores %v", c.Score)
	}
}

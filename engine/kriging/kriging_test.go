package kriging_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Values from gstat 2.1-0's krige() on the same numbers.
func TestSmallSurveyEqualsGstat(t *testing.T) {
	s := engine.Samples{
		X: []float64{10, 85, 40, 160, 120, 200, 65, 180}, Y: []float64{20, 5, 90, 60, 140, 170, 190, 10},
		Z:          []float64{3.1, 4.4, 2.9, 6.2, 5.1, 7.7, 3.0, 5.9},
		Covariates: []engine.Covariate{{Name: "c", Values: []float64{1, 3, 2, 5, 4, 7, 2, 6}}},
	}
	noisy := s
	noisy.ErrorVariance = slices.Repeat([]float64{0.2}, 8)
	target := engine.Target{Support: engine.Point(100, 80), Covariates: []float64{3.5}}
	check := func(m *kriging.Model, value, variance float64) {
		t.Helper()
		p := predict(m, target)[0]
		near(t, "value", p.Value, value, 1e-9)
		near(t, "variance", p.Variance, variance, 1e-9)
	}
	check(fit(t, s, "nugget(0.1)+gau(0.8,70)", kriging.Options{}), 4.68503492902, 0.502878419498)
	check(fit(t, s, "nugget(0.1)+sph(0.3,90)+matern(0.5,40,nu=2.5,azimuth=120,ratio=0.4)", kriging.Options{Neighbours: 6}), 4.56303036651, 0.653417688384)
	check(fit(t, noisy, "nugget(0.1)+exp(0.8,70)", kriging.Options{}), 4.60301915398, 0.662167754789)

	m := fit(t, s, "nugget(0.1)+exp(0.8,70)", kriging.Options{})
	beta, _ := m.Coefficients()
	near(t, "trend", predict(m.Trend(), target)[0].Value, 4.57615318024, 1e-9)
	near(t, "trend from the coefficients", beta[0]+3.5*beta[1], predict(m.Trend(), target)[0].Value, 1e-12)
}

func Example() {
	samples := engine.Samples{X: []float64{0, 100, 0, 100}, Y: []float64{0, 0, 100, 100}, Z: []float64{1, 2, 3, 6}}
	v := variogram.Model{Nugget: 0.5, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 4, Range: 80}}}
	model, err := kriging.Fit(samples, v, kriging.Options{})
	if err != nil {
		panic(err)
	}
	out := make([]engine.Prediction, 1)
	model.NewWorker().Predict([]engine.Target{{Support: engine.Cell(50, 50, 40, 40)}}, out)
	fmt.Printf("%.1f, above 3 with probability %.1f\n", out[0].Value, out[0].Distribution.Exceedance(3))
	// Output: 3.0, above 3 with probability 0.5
}

var specs = []string{
	"nugget(0.1)+exp(1,200)", "exp(1,40)", "nugget(0.2)+sph(1,300,azimuth=30,ratio=0.6)", "nugget(0.02)+gau(1,150)",
	"nugget(0.1)+matern(0.5,80,nu=1)+matern(0.5,200,nu=2.5)",
}

func fit(t testing.TB, s engine.Samples, text string, opts kriging.Options) *kriging.Model {
	t.Helper()
	spec, err := variogram.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	v, _ := spec.Model()
	m, err := kriging.Fit(s, v, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func predict(p engine.Predictor, targets ...engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	return out
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %v, want %v ± %.2g", what, got, want, tolerance)
	}
}

func same(t *testing.T, what string, got, want engine.Prediction, tolerance float64) {
	t.Helper()
	near(t, what+": value", got.Value, want.Value, tolerance)
	near(t, what+": variance", got.Variance, want.Variance, tolerance)
}

// survey scatters samples over a square. Its covariate is linear, so a block's
// mean of it is its value at the centroid.
func survey(n int, side float64) engine.Samples {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	s := engine.Samples{Covariates: []engine.Covariate{{Name: "slope"}}}
	for range n {
		x, y := side*rng.Float64(), side*rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, 5+math.Sin(x/90)+y/side+0.3*rng.NormFloat64())
		s.Covariates[0].Values = append(s.Covariates[0].Values, x+2*y)
	}
	return s
}

func on(s engine.Support) engine.Target {
	return engine.Target{Support: s, Covariates: []float64{s.Centre()[0] + 2*s.Centre()[1]}}
}

func parcel(points ...orb.Point) engine.Support {
	return engine.Parcel(orb.MultiPolygon{{append(points, points[0])}})
}

func lattice(across int, step, size float64) (targets []engine.Target) {
	for k := range across * across {
		targets = append(targets, on(engine.Cell(300+step*float64(k%across), 300+step*float64(k/across), size, size)))
	}
	return targets
}

func TestExactAtSamplesUnlessTheyHaveErrors(t *testing.T) {
	s := survey(60, 1000)
	noisy := s
	noisy.ErrorVariance = slices.Repeat([]float64{0.3}, s.Len())
	for _, spec := range specs {
		for _, opts := range []kriging.Options{{}, {Neighbours: 12}} {
			exact, smooth := fit(t, s, spec, opts), fit(t, noisy, spec, opts)
			for i, z := range s.Z {
				at := on(engine.Point(s.X[i], s.Y[i]))
				p := predict(exact, at)[0]
				same(t, spec, p, engine.Gaussian(z, 0), 1e-10)
				if v := predict(smooth, at)[0].Variance; !(p.Variance >= 0) || p.Status != 0 || !(v > 0 && v < 0.3) {
					t.Fatalf("%s: variance %v (%v) at a sample, and %v with errors of 0.3", spec, p.Variance, p.Status, v)
				}
			}
		}
	}
}

func TestVariancesAreOrdered(t *testing.T) {
	s, mean := survey(60, 1000), 5.5
	s.Covariates = nil
	targets := append(lattice(6, 70, 30), on(engine.Point(1, 2)), on(parcel(orb.Point{100, 100}, orb.Point{300, 120}, orb.Point{150, 260})))
	for _, spec := range specs {
		m := fit(t, s, spec, kriging.Options{})
		sk, ck, gls := predict(fit(t, s, spec, kriging.Options{Mean: &mean}), targets...), predict(m.Constrained(), targets...), predict(m.Trend(), targets...)
		for i, ok := range predict(m, targets...) {
			if !(sk[i].Variance <= ok.Variance) || !(ok.Variance <= ck[i].Variance) || !(ok.Variance <= gls[i].Variance) || ck[i].Distribution != ok.Distribution {
				t.Errorf("%s, target %d: sk %v, ok %v, ck %v, gls %v", spec, i, sk[i].Variance, ok.Variance, ck[i].Variance, gls[i].Variance)
			}
		}
	}
}

func TestUnitsAndOriginDoNotMatter(t *testing.T) {
	s := survey(80, 1000)
	moved := s.Subset(rand.New(rand.NewPCG(1, 1)).Perm(80))
	for i := range moved.Z {
		moved.X[i], moved.Y[i], moved.Z[i] = 1e7-moved.Y[i], 1e7+moved.X[i], 1e3*moved.Z[i]
		moved.Covariates[0].Values[i] = 1e-6*moved.Covariates[0].Values[i] + 4
	}
	for _, opts := range []kriging.Options{{}, {Neighbours: 20}} {
		a, b := fit(t, s, "nugget(0.1)+exp(1,200)", opts), fit(t, moved, "nugget(1e5)+exp(1e6,200)", opts)
		for _, target := range lattice(5, 90, 25) {
			c := target.Support.Centre()
			p := predict(b.Constrained(), engine.Target{Support: engine.Cell(1e7-c[1], 1e7+c[0], 25, 25), Covariates: []float64{1e-6*target.Covariates[0] + 4}})[0]
			same(t, "turned and rescaled", engine.Gaussian(p.Value/1e3, p.Variance/1e6), predict(a.Constrained(), target)[0], 1e-8)
		}
	}
}

func TestBlocksAreMeansOfTheirParts(t *testing.T) {
	s := survey(60, 1000)
	a, b, c, d := orb.Point{s.X[0], s.Y[0]}, orb.Point{s.X[0] + 210, s.Y[0] - 30}, orb.Point{s.X[0] + 160, s.Y[0] + 190}, orb.Point{s.X[0] - 20, s.Y[0] + 90}
	whole, first, second := parcel(a, b, c, d), parcel(a, b, c), parcel(a, d, c)
	for _, spec := range specs {
		m := fit(t, s, spec, kriging.Options{})
		cell := engine.Cell(400, 500, 30, 20)
		p := predict(m, on(whole), on(first), on(second), on(cell), on(engine.Parcel(cell.Polygons())), on(engine.Cell(400, 500, 1e-4, 1e-4)), on(engine.Point(400, 500)))
		near(t, spec+": whole", p[0].Value, (p[1].Value*first.Area()+p[2].Value*second.Area())/whole.Area(), 2e-6)
		same(t, spec+": cell and parcel", p[3], p[4], 1e-5)
		same(t, spec+": tiny block and point signal", p[5], engine.Gaussian(p[6].Value, p[6].Variance-m.Variogram().Nugget), 1e-5)
	}
}

// nearestTo returns the samples within no distance, and the k next nearest.
func nearestTo(s engine.Samples, k int, distance func(orb.Point) float64) engine.Samples {
	order := make([]int, s.Len())
	for i := range order {
		if order[i] = i; distance(orb.Point{s.X[i], s.Y[i]}) == 0 {
			k++
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		return int(math.Copysign(1, distance(orb.Point{s.X[i], s.Y[i]})-distance(orb.Point{s.X[j], s.Y[j]})))
	})
	return s.Subset(order[:k])
}

func TestLocalKrigingEqualsGlobalKrigingOfTheNeighbours(t *testing.T) {
	s := survey(300, 1000)
	s.ErrorVariance = make([]float64, s.Len())
	s.ErrorVariance[7] = 0.4
	for i, spec := range specs {
		k := []int{16, 33, 3, 48, 20}[i]
		var fallbacks kriging.Fallbacks
		m := fit(t, s, spec, kriging.Options{Neighbours: k, Fallbacks: &fallbacks})
		targets := append(lattice(14, 6, float64(i%2)*6), on(parcel(orb.Point{100, 100}, orb.Point{500, 120}, orb.Point{150, 260})))
		w, out := m.Constrained().NewWorker(), make([]engine.Prediction, len(targets))
		w.Predict(targets, out)
		if _, ran := kriging.FastPaths(w); !ran || len(fallbacks.Counts()) > 0 {
			t.Errorf("%s: the patch solver ran: %v, with the fallbacks %v", spec, ran, fallbacks.Counts())
		}
		for j, got := range out {
			support := targets[j].Support
			subset := nearestTo(s, k, func(p orb.Point) float64 {
				if !support.IsParcel() {
					return planar.Distance(p, support.Centre())
				} else if planar.MultiPolygonContains(support.Polygons(), p) {
					return 0
				}
				return planar.DistanceFrom(support.Polygons(), p)
			})
			same(t, fmt.Sprint(spec, ", target ", j), got, predict(fit(t, subset, spec, kriging.Options{}).Constrained(), targets[j])[0], 1e-7)
		}
	}
}

func TestCovariateConstantNearbyIsDroppedThere(t *testing.T) {
	s := survey(200, 1000)
	for i, x := range s.X {
		s.Covariates[0].Values[i] = math.Floor(x / 500)
	}
	plain := s
	plain.Covariates = nil
	target := engine.Target{Support: engine.Point(50, 500), Covariates: []float64{0}}
	got := predict(fit(t, s, specs[0], kriging.Options{Neighbours: 12}), target)[0]
	same(t, "ordinary kriging", got, predict(fit(t, plain, specs[0], kriging.Options{Neighbours: 12}), target)[0], 1e-12)
	if got.Status != engine.TermDropped {
		t.Errorf("status is %v", got.Status)
	}
}

func TestConstraintFallsBackWhereItDoesNotExist(t *testing.T) {
	m := fit(t, survey(30, 1000), "nugget(0.1)+sph(1,100)", kriging.Options{})
	for _, target := range []engine.Target{on(engine.Point(-150, 500)), on(engine.Cell(500, 500, 3000, 3000))} {
		got := predict(m.Constrained(), target)[0]
		same(t, "fallback", got, predict(m, target)[0], 0)
		if got.Status != engine.Unconstrained || got.K != 0 {
			t.Errorf("status %v with K = %v", got.Status, got.K)
		}
	}
}

func TestGaussianModelWithoutNuggetIsStabilised(t *testing.T) {
	s := survey(200, 1000)
	for _, opts := range []kriging.Options{{}, {Neighbours: 40}} {
		m := fit(t, s, "gau(1,400)", opts)
		if nugget := m.Variogram().Nugget; !(nugget > 0) || !(nugget <= 1.1e-3) || !strings.Contains(strings.Join(m.Warnings(), ""), "stabilising nugget") {
			t.Errorf("nugget %v, warnings %q", nugget, m.Warnings())
		}
		for _, p := range predict(m, lattice(20, 20, 20)...) {
			if !(p.Value > 2 && p.Value < 9 && p.Variance >= 0) {
				t.Fatalf("prediction %v with variance %v from values of 4 to 7", p.Value, p.Variance)
			}
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	twice, mean := survey(20, 100), 1.0
	twice.X[3], twice.Y[3] = twice.X[9], twice.Y[9]
	for want, c := range map[string]struct {
		s    engine.Samples
		opts kriging.Options
	}{
		"4 and 10 lie at one spot": {s: twice},
		"no samples":               {},
		"takes no covariates":      {survey(20, 100), kriging.Options{Mean: &mean}},
		"trend of 2 terms":         {survey(20, 100), kriging.Options{Neighbours: 1}},
		"GB of memory":             {s: survey(20000, 100)},
	} {
		if _, err := kriging.Fit(c.s, variogram.Model{Nugget: 1}, c.opts); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error about %q", err, want)
		}
	}
}

func BenchmarkTile(b *testing.B) {
	for _, c := range []struct {
		name                string
		samples, neighbours int
		size                float64
	}{{"global", 2000, 0, 0}, {"small", 500, 0, 10}, {"local", 5000, 32, 0}, {"dense", 100000, 32, 0}, {"dense-block", 100000, 48, 10}} {
		b.Run(c.name, func(b *testing.B) {
			w := fit(b, survey(c.samples, 10000), "nugget(0.1)+exp(1,600)", kriging.Options{Neighbours: c.neighbours}).NewWorker()
			targets := lattice(64, 10, c.size)
			out := make([]engine.Prediction, len(targets))
			for b.Loop() {
				w.Predict(targets, out)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(targets)), "ns/cell")
		})
	}
}

// Batches of one row are too small for the far field, and so are its slow twin.
func TestFarFieldEqualsTheFullProduct(t *testing.T) {
	s := survey(600, 6000)
	s.X[0], s.Y[0] = 400, 400
	// These fall so steeply across the area that its check may fail.
	steep := []string{"exp(1,40)", "nugget(0.02)+gau(1,150)"}
	for i, spec := range append([]string{"nugget(1)", "nugget(0.1)+sph(1,1500)", "nugget(1e-4)+gau(1,900)"}, specs...) {
		var fallbacks kriging.Fallbacks
		m := fit(t, s, spec, kriging.Options{Fallbacks: &fallbacks})
		targets := lattice(48, 10, float64(i%2)*10)
		for _, p := range []engine.Predictor{m, m.Constrained()} {
			w, got := p.NewWorker(), make([]engine.Prediction, len(targets))
			w.Predict(targets, got)
			if ran, _ := kriging.FastPaths(w); !ran || len(fallbacks.Counts()) > 0 && !slices.Contains(steep, spec) {
				t.Errorf("%s: the far field ran: %v, with the fallbacks %v", spec, ran, fallbacks.Counts())
			}
			for from := 0; from < len(targets); from += 5 * 48 {
				for k, want := range predict(p, targets[from:from+48]...) {
					same(t, fmt.Sprint(spec, ", target ", from+k), got[from+k], want, 2e-7)
				}
			}
		}
	}
}

func TestSteadyTrendCarriesAClassIntoNeighbourhoodsWithoutIt(t *testing.T) {
	s, opts := survey(1500, 3000), kriging.Options{Neighbours: 24, SteadyTrend: true}
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range s.X {
		s.Covariates[0].Values[i] = rng.NormFloat64()
	}
	if fit(t, s, specs[0], opts).SteadyTrend() {
		t.Error("a covariate that varies everywhere lost its local slope")
	}
	for i, x := range s.X {
		s.Covariates[0].Values[i] = math.Floor(x / 1500)
		s.Z[i] += 10 * s.Covariates[0].Values[i]
	}
	m, at := fit(t, s, specs[0], opts), engine.Cell(200, 1500, 1e-3, 1e-3)
	p := predict(m, engine.Target{Support: at, Covariates: []float64{0}}, engine.Target{Support: at, Covariates: []float64{1}},
		engine.Target{Support: engine.Parcel(at.Polygons()), Covariates: []float64{1}})
	near(t, "the class's effect", p[1].Value-p[0].Value, 10, 0.5)
	same(t, "alone and in a patch", p[2], p[1], 1e-6)
}

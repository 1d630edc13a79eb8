package gwr_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/internal/reference"
)

var methods = []gwr.Method{gwr.Global, gwr.Local, gwr.Heteroscedastic}

func covariatesAt(x, y float64) []float64 {
	return []float64{math.Sin(x/70) + math.Cos(y/90), 50 + 10*math.Cos((x+y)/110)}
}

// trendAt has a slope that grows to the east.
func trendAt(x, y float64) float64 {
	c := covariatesAt(x, y)
	return 3 + c[0]*x/400 + 0.02*c[1]
}

// survey samples a 1000 m square, with noise that grows to the north.
func survey(n int, seed uint64) engine.Samples {
	rng := rand.New(rand.NewPCG(seed, 7))
	s := engine.Samples{Covariates: []engine.Covariate{{Name: "a"}, {Name: "b"}}}
	for range n {
		x, y := 1000*rng.Float64(), 1000*rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, trendAt(x, y)+(0.2+y/1500)*rng.NormFloat64())
		for j, v := range covariatesAt(x, y) {
			s.Covariates[j].Values = append(s.Covariates[j].Values, v)
		}
	}
	return s
}

func lattice(side int, origin, step float64) (targets []engine.Target) {
	for i := range side * side {
		x, y := origin+step*float64(i%side), origin+step*float64(i/side)
		targets = append(targets, engine.Target{Support: engine.Point(x, y), Covariates: covariatesAt(x, y)})
	}
	return targets
}

func at(s engine.Samples, i int) engine.Target {
	target := engine.Target{Support: engine.Point(s.X[i], s.Y[i])}
	for _, c := range s.Covariates {
		target.Covariates = append(target.Covariates, c.Values[i])
	}
	return target
}

func fit(t testing.TB, s engine.Samples, o gwr.Options) *gwr.Model {
	t.Helper()
	m, err := gwr.Fit(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func predict(m *gwr.Model, targets []engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	m.NewWorker().Predict(targets, out)
	return out
}

func leaveOneOut(t *testing.T, m *gwr.Model) []engine.Prediction {
	t.Helper()
	out, err := m.LeaveOneOut(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func alike(t *testing.T, got, want []engine.Prediction, tolerance float64) {
	t.Helper()
	for i := range want {
		near(t, "value", got[i].Value, want[i].Value, tolerance)
		near(t, "variance", got[i].Variance, want[i].Variance, tolerance)
	}
}

func warns(t *testing.T, m *gwr.Model, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(m.Warnings(), "\n"), text) {
		t.Errorf("no warning with %q in %q", text, m.Warnings())
	}
}

func nn(method gwr.Method, neighbours int) gwr.Options {
	return gwr.Options{Method: method, Bandwidth: gwr.Bandwidth{Neighbours: neighbours}}
}

func TestMeuseReferences(t *testing.T) {
	s, cells := reference.Meuse(t, "logzinc", "sqrtdist"), reference.Cells(t, "sqrtdist")
	for method, tolerance := range map[gwr.Method]float64{gwr.Local: 1e-8, gwr.Heteroscedastic: 1e-5} {
		for kernel, b := range map[gwr.Kernel]gwr.Bandwidth{gwr.Bisquare: {Neighbours: 50}, gwr.Exponential: {Distance: 400}} {
			name := fmt.Sprintf("%s-%s-%s", method, kernel, b)
			t.Run(name, func(t *testing.T) {
				want := reference.Expected(t, name)
				for i, p := range predict(fit(t, s, gwr.Options{Method: method, Kernel: kernel, Bandwidth: b}), cells) {
					near(t, "value", p.Value, want["pred"][i], tolerance)
					near(t, "variance", p.Variance, want["var"][i], tolerance)
				}
			})
		}
	}
}

func TestBoxcarOverAllIsGlobal(t *testing.T) {
	s, targets := survey(70, 2), lattice(6, -100, 250)
	for _, errs := range [][]float64{nil, slices.Repeat([]float64{0.01, 0.3}, 35)} {
		s.ErrorVariance = errs
		global := fit(t, s, gwr.Options{Method: gwr.Global})
		for _, method := range methods[1:] {
			m := fit(t, s, gwr.Options{Method: method, Kernel: gwr.Boxcar, Bandwidth: gwr.Bandwidth{Percent: 100}})
			alike(t, predict(m, targets), predict(global, targets), 1e-7)
			if !floats.EqualApprox(m.Coefficients(), global.Coefficients(), 1e-7) {
				t.Errorf("%s has coefficients %v, want %v", method, m.Coefficients(), global.Coefficients())
			}
			if method == gwr.Local {
				alike(t, leaveOneOut(t, m), leaveOneOut(t, global), 1e-7)
			}
		}
	}
}

func TestLeaveOneOutEqualsRefitting(t *testing.T) {
	s := survey(50, 3)
	s.Covariates = append(s.Covariates, engine.Covariate{Name: "lone class", Values: make([]float64, 50)})
	s.Covariates[2].Values[7] = 1
	var all []int
	for i := range s.Len() {
		all = append(all, i)
	}
	for _, method := range methods[:2] {
		for i, p := range leaveOneOut(t, fit(t, s, nn(method, 25))) {
			refitted := fit(t, s.Subset(slices.Delete(slices.Clone(all), i, i+1)), nn(method, 25))
			near(t, "value", p.Value, predict(refitted, []engine.Target{at(s, i)})[0].Value, 1e-8)
		}
	}
}

func TestSearchFindsTheLeastError(t *testing.T) {
	s := survey(120, 4)
	rmspe := func(m *gwr.Model) (sum float64) {
		for i, p := range leaveOneOut(t, m) {
			sum += (p.Value - s.Z[i]) * (p.Value - s.Z[i])
		}
		return math.Sqrt(sum / float64(s.Len()))
	}
	least := math.Inf(1)
	for k := 8; k <= s.Len(); k++ {
		least = min(least, rmspe(fit(t, s, nn(gwr.Local, k))))
	}
	m := fit(t, s, gwr.Options{})
	near(t, "RMSPE", rmspe(m), least, 2e-3*least)
	if !m.CrossValidated() || m.Kernel() != gwr.Bisquare || m.Method() != gwr.Local {
		t.Errorf("the defaults gave %s, %s, %s", m.Method(), m.Kernel(), m.Bandwidth())
	}
}

func TestThreadsAndBatchesDoNotMatter(t *testing.T) {
	s, targets := survey(600, 5), lattice(30, 300, 4)
	one := fit(t, s, gwr.Options{Method: gwr.Heteroscedastic, Threads: 1})
	want := predict(one, targets)
	if many := fit(t, s, gwr.Options{Method: gwr.Heteroscedastic, Threads: 5}); !reflect.DeepEqual(predict(many, targets), want) {
		t.Error("5 threads give other bits than 1")
	}
	for i := range targets {
		alike(t, predict(one, targets[i:i+1]), want[i:i+1], 1e-12)
	}
}

func TestOriginAndUnitsDoNotMatter(t *testing.T) {
	for _, method := range methods {
		s, targets := survey(90, 6), lattice(5, 0, 250)
		want := predict(fit(t, s, nn(method, 40)), targets)
		floats.AddConst(1e7, s.X)
		floats.AddConst(1e6, s.Covariates[0].Values)
		floats.Scale(1e-12, s.Covariates[1].Values)
		for i, old := range targets {
			c := old.Support.Centre()
			targets[i] = engine.Target{Support: engine.Point(c[0]+1e7, c[1]), Covariates: []float64{old.Covariates[0] + 1e6, old.Covariates[1] * 1e-12}}
		}
		alike(t, predict(fit(t, s, nn(method, 40)), targets), want, 1e-7)
	}
}

func TestUselessCovariatesAreNamedAndLeftOut(t *testing.T) {
	s, targets := survey(90, 7), lattice(4, 0, 300)
	want := predict(fit(t, s, nn(gwr.Local, 40)), targets)
	s.Covariates = append(s.Covariates,
		engine.Covariate{Name: "flat", Values: slices.Repeat([]float64{0.1}, 90)},
		engine.Covariate{Name: "twice", Values: floats.ScaleTo(make([]float64, 90), 2, s.Covariates[0].Values)})
	for i := range targets {
		targets[i].Covariates = append(targets[i].Covariates, 5, 6)
	}
	m := fit(t, s, nn(gwr.Local, 40))
	alike(t, predict(m, targets), want, 1e-12)
	warns(t, m, "flat")
	warns(t, m, "twice")
}

func TestTermConstantInAWindowIsDroppedThere(t *testing.T) {
	s := survey(300, 8)
	plain := fit(t, s, nn(gwr.Local, 40))
	east := engine.Covariate{Name: "east", Values: make([]float64, s.Len())}
	for i, x := range s.X {
		east.Values[i] = math.Round(x / 1000)
	}
	s.Covariates = append(s.Covariates, east)
	targets := []engine.Target{
		{Support: engine.Point(50, 500), Covariates: append(covariatesAt(50, 500), 0)},
		{Support: engine.Point(499, 500), Covariates: append(covariatesAt(499, 500), 0)},
	}
	got := predict(fit(t, s, nn(gwr.Local, 40)), targets)
	if got[0].Status != engine.TermDropped || got[1].Status != 0 {
		t.Errorf("statuses are %s and %s", got[0].Status, got[1].Status)
	}
	near(t, "value", got[0].Value, predict(plain, targets)[0].Value, 1e-10)
	warns(t, fit(t, s, gwr.Options{Method: gwr.Heteroscedastic}), "east")
}

func TestNoSampleInReach(t *testing.T) {
	m := fit(t, survey(100, 9), gwr.Options{Bandwidth: gwr.Bandwidth{Distance: 300}})
	for _, support := range []engine.Support{engine.Point(1400, 0), engine.Cell(1400, 500, 600, 600)} {
		if p := predict(m, []engine.Target{{Support: support, Covariates: []float64{0, 50}}})[0]; !p.IsEmpty() || p.Status != engine.NoNeighbours {
			t.Errorf("got %+v", p)
		}
	}
}

func TestReplicatesLeaveNoHoles(t *testing.T) {
	var s engine.Samples
	for i := range 60 {
		s.X, s.Y, s.Z = append(s.X, float64(i/20)*100), append(s.Y, 0), append(s.Z, float64(i))
	}
	targets := []engine.Target{{Support: engine.Point(0, 0)}, {Support: engine.Point(7, 3)}}
	for _, method := range methods[1:] {
		for _, p := range predict(fit(t, s, nn(method, 10)), targets) {
			near(t, "the mean of the 20 replicates", p.Value, 9.5, 1e-12)
		}
	}
}

func TestEqualValuesDoNotClaimCertainty(t *testing.T) {
	s := survey(400, 10)
	for i, x := range s.X {
		if x < 600 {
			s.Z[i] = 1
		}
	}
	m := fit(t, s, nn(gwr.Heteroscedastic, 30))
	warns(t, m, "near zero")
	for _, p := range predict(m, lattice(10, 50, 100)) {
		if !(p.Variance >= 1e-3*m.ResidualVariance()) {
			t.Fatalf("variance %g against the site's %g", p.Variance, m.ResidualVariance())
		}
	}
}

func TestLocalVarianceFollowsTheNoise(t *testing.T) {
	m := fit(t, survey(3000, 11), nn(gwr.Heteroscedastic, 300))
	for _, y := range []float64{200, 800} {
		p := predict(m, []engine.Target{{Support: engine.Point(500, y), Covariates: covariatesAt(500, y)}})[0]
		near(t, "standard error", math.Sqrt(p.Variance), 0.2+y/1500, 0.2*(0.2+y/1500))
	}
}

func TestConstantErrorComesOffTheVariance(t *testing.T) {
	for _, method := range methods {
		s, targets := survey(150, 12), lattice(5, 0, 250)
		want := predict(fit(t, s, nn(method, 70)), targets)
		for i := range want {
			want[i].Variance -= 0.01
		}
		s.ErrorVariance = slices.Repeat([]float64{0.01}, s.Len())
		alike(t, predict(fit(t, s, nn(method, 70)), targets), want, 1e-7)
		floats.Scale(500, s.ErrorVariance)
		warns(t, fit(t, s, nn(method, 70)), "stated too high")
	}
}

func TestUselessMeasurementsChangeNothing(t *testing.T) {
	for _, method := range methods {
		o := gwr.Options{Method: method, Bandwidth: gwr.Bandwidth{Distance: 600}}
		targets := lattice(4, 200, 200)
		want := predict(fit(t, survey(300, 13), o), targets)
		s := survey(310, 13)
		s.ErrorVariance = make([]float64, 310)
		for i := 300; i < 310; i++ {
			s.Z[i], s.ErrorVariance[i] = 1000, 1e8
		}
		alike(t, predict(fit(t, s, o), targets), want, 5e-3)
	}
}

func TestBadInput(t *testing.T) {
	s, flat := survey(40, 14), survey(40, 14)
	clear(flat.Z)
	for text, c := range map[string]struct {
		engine.Samples
		gwr.Options
	}{
		"no samples":    {},
		"too few":       {Samples: survey(4, 1)},
		"same value":    {Samples: flat},
		"no kernel":     {s, gwr.Options{Kernel: "round"}},
		"no regression": {s, gwr.Options{Method: "ked"}},
		"no bandwidth":  {s, gwr.Options{Bandwidth: gwr.Bandwidth{Distance: 4, Neighbours: 9}}},
		"so narrow":     {s, gwr.Options{Bandwidth: gwr.Bandwidth{Distance: 0.5}}},
	} {
		if _, err := gwr.Fit(t.Context(), c.Samples, c.Options); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), text) {
			t.Errorf("want an input error with %q, got %v", text, err)
		}
	}
	warns(t, fit(t, s, nn(gwr.Local, 99)), "40nn was used")
	warns(t, fit(t, s, nn(gwr.Heteroscedastic, 15)), "few residuals")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := gwr.Fit(ctx, s, gwr.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

func TestParseBandwidth(t *testing.T) {
	for text, want := range map[string]gwr.Bandwidth{"400.5": {Distance: 400.5}, "50nn": {Neighbours: 50}, "10%": {Percent: 10}, "auto": {}} {
		if got, err := gwr.ParseBandwidth(" " + strings.ToUpper(text)); err != nil || got != want || got.String() != text {
			t.Errorf("%s gave %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"0", "-4", "0nn", "2.5nn", "101%", "NaN", "inf", "400m", "%"} {
		if _, err := gwr.ParseBandwidth(text); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, n := range []int{5000, 100000} {
		s := survey(n, 1)
		for _, o := range []gwr.Options{nn(gwr.Heteroscedastic, 100), nn(gwr.Local, 0)} {
			o.Threads = 1
			b.Run(fmt.Sprintf("%d/%s/%s", n, o.Method, o.Bandwidth), func(b *testing.B) {
				for b.Loop() {
					fit(b, s, o)
				}
			})
		}
	}
}

func BenchmarkPredict(b *testing.B) {
	w := fit(b, survey(5000, 1), nn(gwr.Heteroscedastic, 100)).NewWorker()
	targets := lattice(256, 300, 1)
	out := make([]engine.Prediction, len(targets))
	for b.Loop() {
		w.Predict(targets, out)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(targets)), "ns/cell")
}

// The figures are from R 4.2: lm(z ~ a + b), predict(se.fit = TRUE) and hatvalues.
func TestGlobalEqualsR(t *testing.T) {
	s := engine.Samples{Covariates: []engine.Covariate{{Name: "a"}, {Name: "b"}}}
	for i := 1.0; i <= 12; i++ {
		a := math.Mod(7*i, 5)
		s.X, s.Y, s.Z = append(s.X, i), append(s.Y, 0), append(s.Z, math.Sin(i)+a/2+i/5)
		s.Covariates[0].Values = append(s.Covariates[0].Values, a)
		s.Covariates[1].Values = append(s.Covariates[1].Values, 100*math.Sqrt(i))
	}
	m := fit(t, s, gwr.Options{Method: gwr.Global})
	for j, want := range []float64{-0.2900992516254991, 0.6649262023417851, 0.0050147809164932} {
		near(t, "coefficient", m.Coefficients()[j], want, 1e-12)
	}
	near(t, "σ²", m.ResidualVariance(), 0.53392361430388, 1e-12)
	near(t, "ENP", m.EffectiveParameters(), 3, 1e-12)
	near(t, "leave-one-out", leaveOneOut(t, m)[1].Value, 2.9392363177510, 1e-12)
	alike(t, predict(m, []engine.Target{{Covariates: []float64{1.5, 200}}, {Covariates: []float64{9, 20}}}),
		[]engine.Prediction{engine.Gaussian(1.7102462351858, 0.60403936358885), engine.Gaussian(5.7945321877804, 2.01170410208441)}, 1e-12)
}

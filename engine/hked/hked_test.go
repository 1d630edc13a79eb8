package hked

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

var (
	ways      = []Way{LocalRegression, Geographic, Linear, Direct}
	shape, _  = variogram.Parse("nugget(0.2)+gau(0.8,40)")
	truth, _  = shape.Model()
	constant  = func(float64) float64 { return 1 }
	eastwards = func(x float64) float64 { return math.Exp(2*x/1000 - 1) }
)

// site draws the field of truth, times a deviation, about a steep trend in x.
func site(seed uint64, n int, deviation func(x float64) float64) engine.Samples {
	rng := rand.New(rand.NewPCG(seed, 3))
	var waves [300][3]float64
	for k := range waves {
		waves[k] = [3]float64{rng.NormFloat64() * math.Sqrt2 / 40, rng.NormFloat64() * math.Sqrt2 / 40, 2 * math.Pi * rng.Float64()}
	}
	var s engine.Samples
	for range n {
		x, y, z := 1000*rng.Float64(), 1000*rng.Float64(), math.Sqrt(0.2)*rng.NormFloat64()
		for _, w := range waves {
			z += math.Sqrt(0.8*2/300) * math.Cos(w[0]*x+w[1]*y+w[2])
		}
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, x/50+deviation(x)*z)
	}
	s.Covariates = []engine.Covariate{{Name: "x", Values: s.X}}
	return s
}

func span(from, to int) []int { return validate.Fold(nil).Rest(to)[from:] }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func points(s engine.Samples) (targets []engine.Target) {
	for i, x := range s.X {
		targets = append(targets, engine.Target{Support: engine.Point(x, s.Y[i]), Covariates: []float64{x}})
	}
	return targets
}

func predict(p engine.Predictor, targets ...engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	return out
}

// judge also returns how far the 90% intervals' coverage is off in the worst third of the site.
func judge(p engine.Predictor, test engine.Samples) (s validate.Scores, worst float64) {
	cases := validate.Cases(test, predict(p, points(test)...))
	var thirds [3][]validate.Case
	for i, c := range cases {
		k := int(3 * test.X[i] / 1000)
		thirds[k] = append(thirds[k], c)
	}
	for _, third := range thirds {
		worst = max(worst, math.Abs(validate.Score(third).Coverage(0.9)-0.9))
	}
	return validate.Score(cases), worst
}

func TestChangingVarianceIsFollowed(t *testing.T) {
	all := site(1, 2600, eastwards)
	train, test := all.Subset(span(0, 600)), all.Subset(span(600, 2600))
	better := func(name string, local, plain engine.Predictor) validate.Scores {
		ours, ourGap := judge(local, test)
		theirs, theirGap := judge(plain, test)
		t.Logf("%s: coverage off by %.3f (plain %.3f), error correlation %.2f (%.2f), MSDR %.2f", name, ourGap, theirGap, ours.ErrorCorrelation, theirs.ErrorCorrelation, ours.MSDR)
		if !(ourGap <= theirGap/2) || !(ours.ErrorCorrelation >= theirs.ErrorCorrelation+0.2) {
			t.Errorf("%s is not clearly better", name)
		}
		return ours
	}
	k := must(kriging.Fit(train, truth, kriging.Options{}))
	for _, way := range ways {
		if s := better(string(way), must(Fit(t.Context(), train, k, Options{Way: way})), k); !(math.Abs(s.MSDR-1) <= 0.2) {
			t.Errorf("%s: MSDR is %.2f on new samples", way, s.MSDR)
		}
	}
	regress := func(method gwr.Method) engine.Predictor {
		return must(gwr.Fit(t.Context(), train, gwr.Options{Method: method, Bandwidth: gwr.Bandwidth{Neighbours: 120}}))
	}
	better("hgwr", regress(gwr.Heteroscedastic), regress(gwr.Local))
}

func TestConstantVarianceGivesKriging(t *testing.T) {
	s := site(2, 600, constant)
	k := must(kriging.Fit(s, truth, kriging.Options{}))
	cell := engine.Cell(500, 500, 90, 60)
	targets := append(points(site(3, 50, constant)), engine.Target{Support: cell, Covariates: []float64{500}},
		engine.Target{Support: engine.Parcel(cell.Polygons()), Covariates: []float64{500}})
	for _, way := range ways {
		m := must(Fit(t.Context(), s, k, Options{Way: way}))
		// The level has a standard error of √(2/600), and more for correlation.
		if m.Strength() != 0 || !(math.Abs(m.rule.level-1) <= 0.15) {
			t.Fatalf("%s: strength %v and level %.2f", way, m.Strength(), m.rule.level)
		}
		scaled := truth
		scaled.Nugget, scaled.Terms = m.rule.level*truth.Nugget, []variogram.Term{truth.Terms[0]}
		scaled.Terms[0].Sill *= m.rule.level
		want := predict(transform.BoxCox{}.Back(must(kriging.Fit(s, scaled, kriging.Options{})), engine.Samples{}, 1), targets...)
		for i, got := range predict(transform.BoxCox{}.Back(m, engine.Samples{}, 1), targets...) {
			if !(math.Abs(got.Value/want[i].Value-1) <= 1e-6) || !(math.Abs(got.Variance/want[i].Variance-1) <= 1e-6) {
				t.Errorf("%s, target %d: %v ± %v, and kriging gives %v ± %v", way, i, got.Value, got.Variance, want[i].Value, want[i].Variance)
			}
		}
	}
}

func TestAbsenceAgreesWithKrigingAgain(t *testing.T) {
	s := site(4, screened+1, eastwards)
	s.Covariates = nil
	v, _ := must(variogram.Parse("nugget(0.1)+exp(1,400)")).Model()
	missesOf := func(s engine.Samples) *misses {
		return newMisses(s, must(must(kriging.Fit(s, v, kriging.Options{})).LeaveOneOut(t.Context())), v)
	}
	var a absence
	a.leaveOut(missesOf(s), screened, 0)
	want := missesOf(s.Subset(span(0, screened))).u
	if len(a.u) != screened {
		t.Fatalf("%d new errors", len(a.u))
	}
	for k, u := range a.u {
		if j := a.around[k].Index; !(math.Abs(u-want[j]) <= 1e-6) {
			t.Errorf("sample %d has the error %v, and %v when kriged again", j, u, want[j])
		}
	}
}

func TestAnOutlierDoesNotWidenItsOwnInterval(t *testing.T) {
	s := site(5, 400, eastwards)
	k := must(kriging.Fit(s, truth, kriging.Options{}))
	m := must(Fit(t.Context(), s, k, Options{Way: Direct}))
	before := must(m.LeaveOneOut(t.Context()))
	if msdr := validate.Score(validate.Cases(s, before)).MSDR; !(math.Abs(msdr-1) <= 1e-9) {
		t.Errorf("MSDR is %v", msdr)
	}
	beside := []engine.Target{{Support: engine.Point(s.X[7]+1, s.Y[7]), Covariates: []float64{s.X[7]}}}
	mapped := predict(m, beside...)[0].Variance
	s = s.Subset(span(0, s.Len()))
	s.Z[7] += 20
	mean := m.mean
	m.misses = newMisses(s, must(must(kriging.Fit(s, truth, kriging.Options{})).LeaveOneOut(t.Context())), truth)
	m.mean = mean
	onMap := predict(m, beside...)[0].Variance / mapped
	if ratio := must(m.LeaveOneOut(t.Context()))[7].Variance / before[7].Variance; !(math.Abs(ratio-1) <= (onMap-1)/20) {
		t.Errorf("its variance changed by a factor of %.2f, and the map's beside it by %.2f", ratio, onMap)
	}
}

func TestDiagnosticsGiveTheVariance(t *testing.T) {
	s, targets := site(6, 300, eastwards), points(site(7, 40, constant))
	k := must(kriging.Fit(s, truth, kriging.Options{Neighbours: 30}))
	m := must(Fit(t.Context(), s, k, Options{Way: Geographic}))
	out := [][]float64{make([]float64, 40), make([]float64, 40)}
	m.NewDiagnosticWorker().Diagnose(targets, out)
	for i, target := range targets {
		plain, ours := predict(k, target)[0], predict(m, target)[0]
		if !(math.Abs(out[0][i]-plain.Value) <= 1e-6) || !(math.Abs(out[1][i]*plain.Variance/truth.Sill()/ours.Variance-1) <= 1e-6) {
			t.Errorf("target %d: mean %v and variance %v do not give %+v", i, out[0][i], out[1][i], ours)
		}
	}
}

func TestRefusals(t *testing.T) {
	for n, way := range map[int]Way{10: "", 30: "loess"} {
		s := site(8, n, constant)
		if _, err := Fit(t.Context(), s, must(kriging.Fit(s, truth, kriging.Options{})), Options{Way: way}); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%d samples and the way %q: %v", n, way, err)
		}
	}
}

// Far from all samples, the factor applies to the usual error's variance, and the rest is kriging's.
func TestNearOnlyLeavesFarVarianceAlone(t *testing.T) {
	samples := site(1, 600, eastwards)
	k, err := kriging.Fit(samples, truth, kriging.Options{})
	if err != nil {
		t.Fatal(err)
	}
	variance := func(p engine.Predictor) float64 {
		out := make([]engine.Prediction, 1)
		p.NewWorker().Predict([]engine.Target{{Support: engine.Point(950, 1200), Covariates: []float64{950}}}, out)
		return out[0].Variance
	}
	whole, err := Fit(t.Context(), samples, k, Options{Way: Linear})
	near, errNear := Fit(t.Context(), samples, k, Options{Way: Linear, NearOnly: true})
	if err := errors.Join(err, errNear); err != nil {
		t.Fatal(err)
	}
	kriged, factor := variance(k), variance(whole)/variance(k)
	if got, want := variance(near), kriged+(factor-1)*near.measured; !(math.Abs(got-want) <= 1e-12 && factor > 2 && near.measured < 0.9*kriged) {
		t.Errorf("the variance is %v, want %v, from kriging's %v and a factor of %v on %v", got, want, kriged, factor, near.measured)
	}
}

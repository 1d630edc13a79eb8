package window

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// simulate samples, on a square of 1,000, a normal field with a nugget of 0.1
// and an exponential term of sill 1 and range 120, as a sum of random waves.
func simulate(seed uint64, n int, shape func(x, z float64) float64) (s engine.Samples) {
	const waves = 300
	rng := rand.New(rand.NewPCG(seed, 3))
	for range n {
		s.X, s.Y, s.Z = append(s.X, 1000*rng.Float64()), append(s.Y, 1000*rng.Float64()), append(s.Z, math.Sqrt(0.1)*rng.NormFloat64())
	}
	for range waves {
		scale := 120 * math.Abs(rng.NormFloat64())
		u, v, phase := rng.NormFloat64()/scale, rng.NormFloat64()/scale, 2*math.Pi*rng.Float64()
		for i := range s.Z {
			s.Z[i] += math.Sqrt(2.0/waves) * math.Cos(u*s.X[i]+v*s.Y[i]+phase)
		}
	}
	for i := range s.Z {
		s.Z[i] = shape(s.X[i], s.Z[i])
	}
	return s
}

func even(_, z float64) float64    { return z }
func growing(x, z float64) float64 { return z * math.Exp(x/500) }

func split(s engine.Samples, n int) (first, rest engine.Samples) {
	all := everySample(s.Len())
	return s.Subset(all[:n]), s.Subset(all[n:])
}

// withTrend adds a covariate that the values follow, and uneven measurement errors.
func withTrend(s engine.Samples) engine.Samples {
	c := engine.Covariate{Name: "c"}
	for i := range s.Z {
		c.Values = append(c.Values, 50+math.Sin(float64(i*i)))
		s.Z[i] += 2 * c.Values[i]
		s.ErrorVariance = append(s.ErrorVariance, 0.03*float64(i%3))
	}
	s.Covariates = []engine.Covariate{c}
	return s
}

func mustFit(t *testing.T, s engine.Samples, opts Options) *Model {
	t.Helper()
	m, err := Fit(context.Background(), s, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func predict(p engine.Predictor, targets []engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	return out
}

func pointsOf(s engine.Samples) []engine.Target {
	targets := make([]engine.Target, s.Len())
	for i := range targets {
		targets[i].Support = engine.Point(s.X[i], s.Y[i])
		for _, c := range s.Covariates {
			targets[i].Covariates = append(targets[i].Covariates, c.Values[i])
		}
	}
	return targets
}

func mixedSupports() (targets []engine.Target) {
	for _, s := range []engine.Support{engine.Point(310, 640), engine.Cell(520, 480, 10, 10), engine.Parcel(engine.Cell(700, 200, 150, 60).Polygons())} {
		targets = append(targets, engine.Target{Support: s, Covariates: []float64{51}})
	}
	targets[2].Pieces = []engine.Piece{{Share: 0.5, Covariates: []float64{50}}, {Share: 0.5, Covariates: []float64{52}}}
	return targets
}

func agree(t *testing.T, what string, got, want []engine.Prediction, tolerance float64) {
	t.Helper()
	for i, w := range want {
		if g := got[i]; !(max(math.Abs(g.Value-w.Value), math.Abs(g.Variance-w.Variance), math.Abs(g.Within-w.Within)) <= tolerance) {
			t.Errorf("%s, target %d: got %+v, want %+v", what, i, g, w)
		}
	}
}

func TestAWholeWindowOrPowerZeroIsGlobalKriging(t *testing.T) {
	s := withTrend(simulate(1, 150, even))
	for name, opts := range map[string]Options{"whole window": {Size: 150}, "power 0": {Method: Weighted, Power: new(0.0)}} {
		m := mustFit(t, s, opts)
		v, global := m.Variogram()
		ked, err := kriging.Fit(s, v, kriging.Options{})
		if err != nil || !global {
			t.Fatal(name, global, err)
		}
		agree(t, name, predict(m, mixedSupports()), predict(ked, mixedSupports()), 1e-8)
		if want, _ := ked.Coefficients(); !slices.EqualFunc(m.Coefficients(), want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
			t.Errorf("%s: coefficients %v, want %v", name, m.Coefficients(), want)
		}

		// The variogram is the one that the global fit finds by another route.
		form := map[float64]string{0: "nugget+exp", 1: "nugget+matern(nu=1)", 1.5: "nugget+matern(nu=1.5)"}[v.Terms[0].Nu]
		spec, _ := variogram.Parse(form)
		fit, err := variogram.Fit(context.Background(), s, variogram.Options{Spec: spec, WLS: true})
		if err != nil {
			t.Fatal(err)
		}
		if w := fit.Model; !(math.Abs(w.Nugget-v.Nugget) <= 0.005) || !(math.Abs(w.Sill()/v.Sill()-1) <= 0.005) || !(math.Abs(w.Terms[0].Range/v.Terms[0].Range-1) <= 0.01) {
			t.Errorf("%s: variogram %v, but the global fit gives %v", name, v, w)
		}
	}
}

func TestLocalCoverageBeatsKrigingWhereTheVarianceChanges(t *testing.T) {
	s, test := split(simulate(2, 1200, growing), 400)
	fit, err := variogram.Fit(context.Background(), s, variogram.Options{WLS: true})
	if err != nil {
		t.Fatal(err)
	}
	ked, err := kriging.Fit(s, fit.Model, kriging.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// miss is the mean gap of the 80% intervals' coverage over four strips.
	judge := func(p engine.Predictor) (miss, correlation float64) {
		cases := validate.Cases(test, predict(p, pointsOf(test)))
		var strips [4][]validate.Case
		for i, c := range cases {
			strips[int(test.X[i]/250)] = append(strips[int(test.X[i]/250)], c)
		}
		for _, strip := range strips {
			miss += math.Abs(validate.Score(strip).Coverage(0.8)-0.8) / 4
		}
		return miss, validate.Score(cases).ErrorCorrelation
	}
	kedMiss, kedCorrelation := judge(ked)
	for _, method := range []Method{Classic, Weighted} {
		miss, correlation := judge(mustFit(t, s, Options{Method: method}))
		t.Logf("method %d: miss %.3f and correlation %.2f; ked: %.3f and %.2f", method, miss, correlation, kedMiss, kedCorrelation)
		if !(miss <= kedMiss*0.7) || !(correlation >= kedCorrelation+0.2) {
			t.Errorf("method %d is not clearly better than ked", method)
		}
	}
}

func TestRobustFormsResistPlantedOutliers(t *testing.T) {
	s, test := split(simulate(3, 350, func(_, z float64) float64 { return 10 + z }), 200)
	for i := 0; i < s.Len(); i += 20 {
		s.Z[i] += 10
	}
	rmse := func(opts Options) float64 {
		return validate.Score(validate.Cases(test, predict(mustFit(t, s, opts), pointsOf(test)))).RMSPE
	}
	plain := rmse(Options{Size: 70})
	for _, opts := range []Options{{Method: Robust}, {Method: Robust, LocalTransform: true}, {Method: Hybrid, LocalTransform: true}} {
		opts.Size = 70
		got := rmse(opts)
		t.Logf("%+v: RMSE %.3f against %.3f untrimmed", opts, got, plain)
		if !(got < 0.85*plain) {
			t.Errorf("%+v gains too little", opts)
		}
	}
}

func TestALeftOutSampleHasNoSayInItsPrediction(t *testing.T) {
	s := simulate(4, 60, func(_, z float64) float64 { return math.Exp(z) })
	changed := s.Subset(everySample(s.Len()))
	changed.Z[7] *= 30
	for _, opts := range []Options{{Size: 40}, {Size: 60}, {Method: Weighted, Power: new(2.0)}, {Method: Robust, Size: 40, LocalTransform: true}} {
		before, _ := mustFit(t, s, opts).LeaveOneOut(context.Background())
		after, _ := mustFit(t, changed, opts).LeaveOneOut(context.Background())
		agree(t, "the changed sample", after[7:8], before[7:8], 1e-6)
		if slices.EqualFunc(before, after, func(a, b engine.Prediction) bool { return !(math.Abs(a.Value-b.Value) >= 1e-3) }) {
			t.Errorf("%+v: the change reached no other sample", opts)
		}
	}
}

func TestTheLatticeIsSeamlessAndNearTheExactFits(t *testing.T) {
	s, others := split(withTrend(simulate(5, 260, growing)), 200)
	opts := Options{Method: Weighted, Power: new(1.0)}
	m, targets := mustFit(t, s, opts), pointsOf(others)
	w, together := m.newWorker(), make([]engine.Prediction, len(targets))
	if w.Predict(targets, together); len(w.kept) == 0 || w.own != nil {
		t.Fatalf("the lattice did not serve every target: %d nodes were used", len(w.kept))
	}
	for i := range 10 {
		agree(t, "alone", predict(mustFit(t, s, opts), targets[i:i+1]), together[i:i+1], 1e-9)
	}
	edge := m.lattice.origin[0] + 9*m.lattice.spacing
	across := predict(m, []engine.Target{
		{Support: engine.Cell(edge-1e-6, 333, 5, 5), Covariates: []float64{50}}, {Support: engine.Cell(edge+1e-6, 333, 5, 5), Covariates: []float64{50}},
	})
	agree(t, "across an edge", across[:1], across[1:], 1e-5)

	opts.Exact = true
	var squares float64
	for i, exact := range predict(mustFit(t, s, opts), targets) {
		gap := together[i].Value - exact.Value
		squares += gap * gap / exact.Variance
	}
	if gap := math.Sqrt(squares / float64(len(targets))); !(gap > 0 && gap < 0.1) {
		t.Errorf("the lattice is %.3f standard errors from the exact fits", gap)
	}
}

func TestSamplesAreHonouredInAClusterDenserThanTheLattice(t *testing.T) {
	s := simulate(6, 160, even)
	for i := range 80 {
		s.X[i], s.Y[i] = 500+s.X[i]/50, 500+s.Y[i]/50
	}
	for i, p := range predict(mustFit(t, s, Options{Size: LeastSize}), pointsOf(s)) {
		if !(math.Abs(p.Value-s.Z[i]) <= 1e-5) || !(p.Variance <= 1e-8) {
			t.Errorf("sample %d is %v, and predicted as %+v", i, s.Z[i], p)
		}
	}
}

func TestThePairTableEqualsTheDirectSum(t *testing.T) {
	m := mustFit(t, withTrend(simulate(7, 120, growing)), Options{Method: Weighted, Power: new(1.5), Azimuth: 30, Ratio: 0.4})
	f, at := m.newFitter(), place{x: 200, y: 700, heldOut: 17}
	others := slices.Delete(everySample(120), 17, 18)
	f.pool.fill(m.plain, others)
	got := f.sample(m.frames[1], nil, f.weighAll(nil, at, m.power), at.heldOut).lags
	want := f.sample(m.frames[1], others, f.weighAll(others, at, m.power), at.heldOut).lags
	if !slices.EqualFunc(got, want, func(a, b lag) bool {
		return math.Abs(a.gamma-b.gamma)+math.Abs(a.pairs-b.pairs)+math.Abs(a.distance-b.distance) < 1e-9
	}) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheRobustVariogramIsCressieAndHawkinss(t *testing.T) {
	s := simulate(8, 200, even)
	var p pool
	p.fill(newDesign(s).layer(s, nil), everySample(s.Len()))
	want, err := variogram.Empirical(context.Background(), s, variogram.Binning{})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.robust(localPairs).lags; !slices.EqualFunc(got, want, func(a lag, b variogram.Bin) bool { return math.Abs(a.gamma-b.Robust) < 1e-9 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheAdjustedBoxplotAllowsForSkew(t *testing.T) {
	values := make([]float64, 100)
	for i := range values {
		values[i] = -math.Log(1 - (float64(i)+0.5)/100)
	}
	// An exponential law has a medcouple of 1/3, and 5% beyond Tukey's fence.
	if skew, count := medcouple(values), countOutliers(values); !(math.Abs(skew-1.0/3) <= 0.02) || count != 0 {
		t.Errorf("medcouple %.3f and %d outliers", skew, count)
	}
	if count := countOutliers(append(values, 20, -5)); count != 2 {
		t.Errorf("found %d of 2 outliers", count)
	}
}

func TestLocalTransformsAndDiagnosticsFindALognormalField(t *testing.T) {
	m := mustFit(t, simulate(9, 150, func(_, z float64) float64 { return math.Exp(z) }), Options{Method: Robust, Size: 100, LocalTransform: true})
	targets := []engine.Target{{Support: engine.Cell(480, 510, 10, 10)}}
	out, found := make([][]float64, len(m.Diagnostics())), map[string]float64{}
	for k := range out {
		out[k] = make([]float64, 1)
	}
	m.NewDiagnosticWorker().Diagnose(targets, out)
	for k, d := range m.Diagnostics() {
		found[d.Name] = out[k][0]
	}
	if len(found) != 8 || !(found["lambda"] <= 0.25) || !(found["rsv"] >= 0.5) || !(found["range"] >= 100) {
		t.Errorf("diagnostics %v", found)
	}
	d := predict(m, targets)[0].Distribution
	if p := d.Exceedance(d.Quantile(0.9)); !(math.Abs(p-0.1) <= 1e-6) || !(d.Quantile(0.5) < d.Mean) || !(d.Quantile(0.001) > 0) {
		t.Errorf("distribution %+v exceeds its 90%% quantile with probability %v", d, p)
	}
}

func TestAFlatWindowIsFlagged(t *testing.T) {
	s := simulate(10, 200, func(x, z float64) float64 { return z * math.Floor(x/600) })
	p := predict(mustFit(t, s, Options{Size: LeastSize}), []engine.Target{{Support: engine.Point(50, 500)}})[0]
	if !(math.Abs(p.Value) <= 1e-9) || p.Status != engine.Stabilised {
		t.Errorf("got %+v", p)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	s, twins := simulate(11, 50, even), simulate(11, 50, even)
	few, _ := split(s, LeastSize-1)
	twins.X[3], twins.Y[3] = twins.X[9], twins.Y[9]
	for name, c := range map[string]struct {
		samples engine.Samples
		opts    Options
	}{
		"few samples": {few, Options{}}, "twins": {twins, Options{}}, "small window": {s, Options{Size: 10}},
		"negative power":  {s, Options{Method: Weighted, Power: new(-1.0)}},
		"ratio above 1":   {s, Options{Ratio: 2}},
		"negative values": {s, Options{Method: Robust, LocalTransform: true}},
	} {
		if _, err := Fit(context.Background(), c.samples, c.opts); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestALocalPureNuggetAveragesOutOfLargeBlocksOnly(t *testing.T) {
	s := simulate(12, 50, even)
	l := &local{layer: newDesign(s).layer(s, nil), members: everySample(50)}
	l.structure = fitStructure(sampleVariogram{[]lag{{20, 60, 1}, {20, 120, 1}, {20, 180, 1}}, 200}, 1)
	system, out := newSystem(l), make([]engine.Prediction, 2)
	system.space = new(space)
	system.Predict([]engine.Target{{Support: engine.Cell(500, 500, 1, 1)}, {Support: engine.Cell(500, 500, 500, 500)}}, out)
	if l.form != 0 || !(out[0].Variance >= 0.95) || !(out[1].Variance <= 0.05) {
		t.Errorf("%+v gives %+v", l.structure, out)
	}
}

func TestManySamplesGiveWeightedVariogramsFromTheNearest(t *testing.T) {
	s, test := split(simulate(13, maxPool+601, even), maxPool+561)
	for name, opts := range map[string]Options{"weighted": {Method: Weighted, Power: new(1.0)}, "global": {Size: s.Len()}} {
		scores := validate.Score(validate.Cases(test, predict(mustFit(t, s, opts), pointsOf(test))))
		if !(scores.RelativeRMSE <= 0.7) || !(scores.MSDR >= 0.5) || !(scores.MSDR <= 2) {
			t.Errorf("%s: relative RMSE %.2f and MSDR %.2f", name, scores.RelativeRMSE, scores.MSDR)
		}
	}
}

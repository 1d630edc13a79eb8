package window

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func TestATrialAgreesWithKrigingAndTheLikelihood(t *testing.T) {
	s := simulate(14, trialSamples, even)
	m := mustFit(t, s, Options{Size: s.Len()})
	fits := []structure{
		{form: 3, nugget: 0.001, sill: 3, reach: 900}, {form: 1, nugget: 0.3, sill: 3, reach: 400}, {form: 2, nugget: 1, sill: 1, reach: 300, axes: axes{40, 0.2}},
	}
	var best structure
	highest := math.Inf(-1)
	for _, fit := range fits {
		likelihood, err := variogram.NewLikelihood(context.Background(), s, fit.variogram())
		if err != nil {
			t.Fatal(err)
		}
		if score, _ := likelihood.Profile(s.Z); score > highest {
			best, highest = fit, score
		}
	}
	ked, err := kriging.Fit(s, best.variogram(), kriging.Options{})
	if err != nil {
		t.Fatal(err)
	}
	left, _ := ked.LeaveOneOut(context.Background())
	level := float64(fittedWorth) / (trialSamples + fittedWorth)
	for _, c := range validate.Cases(s, left) {
		level += math.Pow(min(wildError, math.Abs(c.Residual())/c.StandardError()), 2) / (trialSamples + fittedWorth)
	}

	for i := range m.shares {
		m.shares[i] = 1
	}
	l := &local{layer: m.plain, members: everySample(s.Len())}
	m.newFitter().tryOut(l, fits, place{heldOut: none}, 0)
	if l.form != best.form || !(math.Abs(l.sill/best.sill-level) <= 1e-9) || !(math.Abs(l.nugget/best.nugget-level) <= 1e-9) {
		t.Errorf("got %+v, want %+v times %v", l.structure, best, level)
	}
}

func TestACrowdedHotSpotLeavesTheQuietLandItsOwnVariance(t *testing.T) {
	const n, crowd = 120, 40
	rng, quiet := rand.New(rand.NewPCG(15, 1)), engine.Samples{}
	s := simulate(15, n+300, func(_, z float64) float64 { return 0.3 * z })
	for i := range s.Z {
		if i < crowd {
			s.X[i], s.Y[i] = 300+50*rng.NormFloat64(), 500+50*rng.NormFloat64()
		}
		d := math.Hypot(s.X[i]-300, s.Y[i]-500)
		if s.Z[i] += 5 * math.Exp(-d*d/(70*70)); i >= n && d > 300 {
			quiet.X, quiet.Y, quiet.Z = append(quiet.X, s.X[i]), append(quiet.Y, s.Y[i]), append(quiet.Z, s.Z[i])
		}
	}
	s, _ = split(s, n)
	msdr := func(opts Options) float64 {
		return validate.Score(validate.Cases(quiet, predict(mustFit(t, s, opts), pointsOf(quiet)))).MSDR
	}
	if global := msdr(Options{Size: n}); !(global <= 0.1) {
		t.Fatalf("one variogram has an MSDR of %.2f, so the site is no test", global)
	}
	for _, method := range []Method{Classic, Weighted} {
		if got := msdr(Options{Method: method}); !(got > 0.4 && got < 2) {
			t.Errorf("method %d has an MSDR of %.2f away from the hot spot", method, got)
		}
	}
}

func TestTheSitesAxesAreTakenOnlyWhereTheyHold(t *testing.T) {
	// Stretching y fourfold, and turning that axis to azimuth 30, gives a ratio of 1/4.
	all := simulate(16, 2000, even)
	var strip []int
	sin, cos := math.Sincos(math.Pi / 6)
	for i := range all.X {
		across, along := all.X[i], 4*all.Y[i]
		if all.X[i], all.Y[i] = cos*across+sin*along, cos*along-sin*across; along < 1000 {
			strip = append(strip, i)
		}
	}
	s, test := split(all.Subset(strip), 150)
	for _, opts := range []Options{{Size: 100}, {Method: Weighted, Power: new(1.0)}} {
		var rmse [3]float64
		for k, a := range []axes{{}, {30, 0.25}, {120, 0.25}} {
			opts.Azimuth, opts.Ratio = a.azimuth, a.ratio
			rmse[k] = validate.Score(validate.Cases(test, predict(mustFit(t, s, opts), pointsOf(test)))).RMSPE
		}
		if !(rmse[1] < 0.96*rmse[0] && rmse[2] < 1.01*rmse[0]) {
			t.Errorf("method %d: RMSE %.3f with no axes, the true ones and the wrong ones", opts.Method, rmse)
		}
	}
}

func TestABlocksNodesAverageToTheBlock(t *testing.T) {
	w := mustFit(t, withTrend(simulate(17, 150, growing)), Options{Method: Weighted, Power: new(1.0)}).newWorker()
	for _, support := range []engine.Support{engine.Cell(420, 480, 30, 30), engine.Parcel(engine.Cell(700, 200, 150, 60).Polygons())} {
		target := engine.Target{Support: support, Covariates: []float64{51}}
		nodes, want := block.Nodes(target, 900), predict(w.Model, []engine.Target{target})[0]
		k := len(nodes)
		means, covariance := make([]float64, k), make([]float64, k*k)
		detail := w.Inside(target, nodes, means, covariance)
		var mean, variance float64
		for i, a := range nodes {
			mean += a.Share * means[i]
			for j, b := range nodes {
				variance += a.Share * b.Share * covariance[i*k+j]
			}
		}
		if !(math.Abs(mean-want.Value) <= 0.002) || !(math.Abs(variance/want.Variance-1) <= 0.01) || !(math.Abs(detail-w.Nugget(support)) <= 1e-12) {
			t.Errorf("nodes give %v, %v and %v; the block %+v and a nugget of %v", mean, variance, detail, want, w.Nugget(support))
		}
	}
}

func TestAPureNuggetYieldsToACorrelationThatTheSamplesShow(t *testing.T) {
	flat := sampleVariogram{[]lag{{10, 60, 1}, {20, 120, 1}, {20, 180, 1}}, 300}
	rng := rand.New(rand.NewPCG(18, 1))
	for correlated, shape := range map[bool]func(_, z float64) float64{
		true: func(x, _ float64) float64 { return math.Sin(x / 200) }, false: func(_, _ float64) float64 { return rng.NormFloat64() },
	} {
		m := mustFit(t, simulate(18, trialSamples, shape), Options{Size: LeastSize})
		l := &local{layer: m.plain, members: everySample(trialSamples)}
		m.newFitter().tryOut(l, contenders(fitForms(flat, 1), flat, axes{}), place{heldOut: none}, 0)
		if l.form > 0 != correlated {
			t.Errorf("correlated %v: got %+v", correlated, l.structure)
		}
	}
}

func TestOneFieldDuplicateThatDisagreesDoesNotSetTheLevel(t *testing.T) {
	s := simulate(19, trialSamples, even)
	s.X[1], s.Y[1], s.Z[1] = s.X[0]+0.05, s.Y[0], s.Z[0]+6
	m := mustFit(t, s, Options{Size: LeastSize})
	l := &local{layer: m.plain, members: everySample(s.Len())}
	// Under the true variogram the twins are 13 standard errors apart, which would make the level 7.
	m.newFitter().tryOut(l, []structure{{form: 1, nugget: 0.1, sill: 1, reach: 360}}, place{heldOut: none}, 0)
	if !(l.sill <= 2) {
		t.Errorf("the sill of 1 became %v", l.sill)
	}
}

func TestABlockKeepsADoubtfulNuggetAlsoAmongItsNodes(t *testing.T) {
	s, target := simulate(20, 50, even), engine.Target{Support: engine.Cell(500, 500, 5, 5)}
	last := math.NaN()
	for share := 0.0; share < 0.4; share += 0.02 {
		l := &local{layer: newDesign(s).layer(s, nil), members: everySample(50), structure: structure{nugget: 1 - share, unseen: 100}}
		if share > 0 {
			l.form, l.sill, l.reach = 1, share, 300
		}
		system, out, mean, variance := newSystem(l), make([]engine.Prediction, 1), []float64{0}, []float64{0}
		system.space = new(space)
		system.Predict([]engine.Target{target}, out)
		system.Inside(target, block.Nodes(target, 1), mean, variance)
		if !math.IsNaN(last) && !(math.Abs(out[0].Variance-last) <= 0.1) || !(math.Abs(variance[0]-out[0].Variance) <= 0.02) {
			t.Errorf("share %.2f: variance %v after %v, and %v at the node", share, out[0].Variance, last, variance[0])
		}
		last = out[0].Variance
	}
}

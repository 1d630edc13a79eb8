package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
)

// squares predicts 25 parcels that tile the site, with the covariates given.
func squares(m *Model, covariates ...float64) (out []engine.Prediction, mean float64) {
	var targets []engine.Target
	for k := range 25 {
		cell := engine.Cell(100+200*float64(k%5), 100+200*float64(k/5), 200, 200)
		targets = append(targets, engine.Target{Support: engine.Parcel(cell.Polygons()), Covariates: covariates})
	}
	out = make([]engine.Prediction, len(targets))
	m.For(true).Predictor.NewWorker().Predict(targets, out)
	for _, p := range out {
		mean += p.Value / float64(len(out))
	}
	return out, mean
}

func TestNoMethodIsNegativeOrFarAboveTheSamples(t *testing.T) {
	s, rng := field(7, 80, math.Exp), rand.New(rand.NewPCG(7, 7))
	for i := range s.Z {
		if i%2 == 0 {
			s.X[i], s.Y[i] = 300+40*rng.NormFloat64(), 600+40*rng.NormFloat64()
		}
		s.Z[i] = (1 + 1e4*math.Exp(-math.Pow(math.Hypot(s.X[i]-300, s.Y[i]-600)/40, 1.9))) * math.Exp(0.2*rng.NormFloat64())
	}
	for _, method := range []string{"ked", "ck", "hked", "mlr", "gwr", "hgwr", "mwk", "mwk-gwv"} {
		for _, scale := range []string{"none", "log"} {
			out, _ := squares(mustFit(t, s, Options{Method: method, Transform: scale}))
			for i, p := range out {
				if !(p.Value >= 0 && p.Distribution.Quantile(0.05) >= 0 && p.Value < slices.Max(s.Z)) {
					t.Errorf("%s under %s, parcel %d: %+v", method, scale, i, p)
				}
			}
		}
	}
}

func TestATrendIsNotFollowedFarAboveTheSamples(t *testing.T) {
	s := field(3, 60, math.Exp)
	s.Covariates = []engine.Covariate{{Name: "x", Values: s.X}}
	for i, x := range s.X {
		s.Z[i] *= math.Exp(x / 250)
	}
	// The trend alone gives 3,000 times what it gives at the site's edge.
	if _, mean := squares(mustFit(t, s, Options{Transform: "log"}), 3000); !(mean > slices.Max(s.Z) && mean < 5*slices.Max(s.Z)) {
		t.Errorf("the mean is %v, and the greatest sample %v", mean, slices.Max(s.Z))
	}
}

func TestPatchyNonDetectsGiveTheSamplesMean(t *testing.T) {
	s, rng := field(4, 70, math.Exp), rand.New(rand.NewPCG(4, 4))
	s.Censored = make([]bool, s.Len())
	for i := range s.Z {
		if s.Z[i] = 200 * math.Exp(0.8*rng.NormFloat64()); i%5 < 3 {
			s.Z[i], s.Censored[i] = 2, true
		}
	}
	want := stat.Mean(s.Z, nil)
	for scale, tolerance := range map[string]float64{"none": 0.05, "log": 0.5, "boxcox": 0.5} {
		if _, mean := squares(mustFit(t, s, Options{Method: "ked", Transform: scale})); !(math.Abs(mean/want-1) <= tolerance) {
			t.Errorf("under %s the parcels average %v, and the samples %v", scale, mean, want)
		}
	}
}

func TestValuesAboveALimitAreEstimatedAboveIt(t *testing.T) {
	s := field(2, 150, math.Exp)
	_, want := squares(mustFit(t, s, Options{Method: "ked", Transform: "log"}))
	limit := slices.Sorted(slices.Values(s.Z))[112]
	for i, z := range s.Z {
		s.Z[i], s.Censored = min(z, limit), append(s.Censored, z > limit)
	}
	s.Above = s.Censored
	for _, method := range []string{"ked", "mlr"} {
		if _, mean := squares(mustFit(t, s, Options{Method: method, Transform: "log"})); !(math.Abs(mean/want-1) <= 0.15) {
			t.Errorf("%s gives a mean of %v, and %v from the true values, where the limits average %v", method, mean, want, stat.Mean(s.Z, nil))
		}
	}
	i, out := slices.Index(s.Above, true), make([]engine.Prediction, 1)
	mustFit(t, s, Options{Method: "nearest"}).For(false).Predictor.NewWorker().Predict([]engine.Target{{Support: engine.Point(s.X[i], s.Y[i])}}, out)
	if out[0].Value != limit {
		t.Errorf("nearest gives %v for a value above %v", out[0].Value, limit)
	}
}

func TestAConstrainedValueStaysInItsInterval(t *testing.T) {
	// Beyond the samples, the constraint inflates faint evidence.
	var cells []engine.Target
	for k := range 400 {
		cells = append(cells, engine.Target{Support: engine.Cell(100*float64(k%20)-400, 100*float64(k/20)-400, 10, 10)})
	}
	for scale, shape := range map[string]func(float64) float64{"none": normal, "log": math.Exp, "boxcox": func(z float64) float64 { return math.Pow(4+z, 2.5) }} {
		s, moved := field(5, 70, shape), 0
		s.X[0], s.Y[0], s.Z[0] = 1300, 500, shape(3)
		for _, fit := range []string{"reml", "wls"} { // with rivals, and without
			out := make([]engine.Prediction, len(cells))
			mustFit(t, s, Options{Method: "ck", Transform: scale, Fit: fit, Variogram: "nugget+gau"}).For(false).Predictor.NewWorker().Predict(cells, out)
			for i, p := range out {
				lo, hi, isMoved := p.Distribution.Quantile(0.05), p.Distribution.Quantile(0.95), p.Status&engine.Moved != 0
				if p.K > 0 && (!(lo <= p.Value && p.Value <= hi) || isMoved != (p.Value == lo || p.Value == hi)) {
					t.Errorf("%s, %s, cell %d: %v (%v) for %v to %v", scale, fit, i, p.Value, p.Status, lo, hi)
				}
				if isMoved {
					moved++
				}
			}
		}
		if moved == 0 {
			t.Errorf("%s: no value needed moving", scale)
		}
	}
}

package censor_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/censor"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

func TestFloorsAndLowerLimitsEqualRejectionSampling(t *testing.T) {
	xs, ys := []float64{90, 0, 30, 10, 25}, []float64{0, 0, 10, 50, 30}
	s := engine.Samples{
		X: xs[:4], Y: ys[:4], Z: []float64{1.2, 0.2, 0.8, 1.5},
		Censored: []bool{false, true, true, true}, Above: []bool{false, false, true, false},
	}
	l, rng := factor(xs, ys), rand.New(rand.NewPCG(1, 1))
	within := func(z []float64) bool {
		return -0.8 <= z[1] && z[1] <= 0.2 && z[2] >= 0.8 && 0.5 <= z[3] && z[3] <= 1.5
	}
	var kept []float64
	for z := make([]float64, 5); len(kept) < 40000; {
		for i := range z {
			z[i] = rng.NormFloat64()
		}
		z[0] = s.Z[0] / l[0]
		if linalg.MulLower(l, 5, z, 1); within(z) {
			kept = append(kept, z[4])
		}
	}
	r, err := censor.EstimateAbove(t.Context(), s, given(truth, 0), func(limit float64) float64 { return limit - 1 })
	if err != nil || !r.Settled {
		t.Fatal(err)
	}
	m, err := kriging.Fit(r.Samples, truth, kriging.Options{Mean: new(0.0)})
	if err != nil {
		t.Fatal(err)
	}
	out := make([]engine.Prediction, 1)
	m.NewWorker().Predict([]engine.Target{{Support: engine.Point(xs[4], ys[4])}}, out)
	if mean, variance := stat.MeanVariance(kept, nil); !(math.Abs(out[0].Value-mean) <= 0.012 && math.Abs(out[0].Variance-variance) <= 0.012) {
		t.Errorf("mean %v and variance %v, want %v and %v", out[0].Value, out[0].Variance, mean, variance)
	}
	if !within(r.Draw(1)) || !within(r.Expected()) {
		t.Errorf("drew %v and expected %v", r.Draw(1), r.Expected())
	}
}

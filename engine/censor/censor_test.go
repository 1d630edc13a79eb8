package censor_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/censor"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

var truth = variogram.Model{Nugget: 0.2, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 0.8, Range: 100}}}

func given(v variogram.Model, mean float64) variogram.Options {
	spec, _ := variogram.Parse(v.String())
	return variogram.Options{Spec: spec, Mean: &mean}
}

func ExampleEstimate() {
	// A standard normal value that is known to be below 0 has the mean −√(2/π).
	samples := engine.Samples{X: []float64{0, 50}, Y: []float64{0, 0}, Z: []float64{0, 1}, Censored: []bool{true, false}}
	r, err := censor.Estimate(context.Background(), samples, given(variogram.Model{Nugget: 1}, 0))
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f\n", r.Expected())
	// Output: [-0.80 1.00]
}

func factor(xs, ys []float64) []float64 {
	n := len(xs)
	l := make([]float64, n*n)
	for k := range l {
		l[k] = truth.Covariance(xs[k/n]-xs[k%n], ys[k/n]-ys[k%n])
	}
	linalg.Cholesky(l, n)
	return l
}

// The slow twin draws whole fields, and keeps those that respect the limits.
func TestKrigingTheStandInsEqualsRejectionSampling(t *testing.T) {
	xs, ys := []float64{90, 0, 30, 10, 60, 25}, []float64{0, 0, 10, 50, 60, 30}
	s := engine.Samples{X: xs[:5], Y: ys[:5], Z: []float64{1.2, -0.3, -0.3, 0.4, 2.5}, Censored: []bool{false, true, true, true, true}}
	l, rng := factor(xs, ys), rand.New(rand.NewPCG(1, 1))
	var kept []float64
	for z := make([]float64, 6); len(kept) < 40000; {
		for i := range z {
			z[i] = rng.NormFloat64()
		}
		z[0] = s.Z[0] / l[0]
		if linalg.MulLower(l, 6, z, 1); z[1] < s.Z[1] && z[2] < s.Z[2] && z[3] < s.Z[3] && z[4] < s.Z[4] {
			kept = append(kept, z[5])
		}
	}
	r, err := censor.Estimate(t.Context(), s, given(truth, 0))
	if err != nil || !r.Settled {
		t.Fatal(err)
	}
	m, err := kriging.Fit(r.Samples, truth, kriging.Options{Mean: new(0.0)})
	if err != nil {
		t.Fatal(err)
	}
	out := make([]engine.Prediction, 1)
	m.NewWorker().Predict([]engine.Target{{Support: engine.Point(xs[5], ys[5])}}, out)
	if mean, variance := stat.MeanVariance(kept, nil); !(math.Abs(out[0].Value-mean) <= 0.012) || !(math.Abs(out[0].Variance-variance) <= 0.012) {
		t.Errorf("mean %v and variance %v, want %v and %v", out[0].Value, out[0].Variance, mean, variance)
	}
}

func TestFitRecoversTheHiddenValuesMeanAndSpread(t *testing.T) {
	for _, n := range []int{200, 600} { // with all samples, and with neighbours
		rng := rand.New(rand.NewPCG(2, 2))
		s := engine.Samples{Censored: make([]bool, n)}
		for range n {
			s.X, s.Y, s.Z = append(s.X, 1500*rng.Float64()), append(s.Y, 1500*rng.Float64()), append(s.Z, rng.NormFloat64())
		}
		linalg.MulLower(factor(s.X, s.Y), n, s.Z, 1)
		mean, sd := stat.MeanStdDev(s.Z, nil)
		for i, z := range s.Z {
			s.Z[i], s.Censored[i] = max(z, mean), z < mean
		}
		r, err := censor.Estimate(t.Context(), s, variogram.Options{})
		if err != nil {
			t.Fatal(err)
		}
		drawn := r.Draw(1)
		if gotMean, gotSD := stat.MeanStdDev(drawn, nil); !r.Settled || !(math.Abs(gotMean-mean) <= 0.15) || !(math.Abs(gotSD/sd-1) <= 0.15) || !(math.Abs(r.Fit.Model.Sill()/(sd*sd)-1) <= 0.3) {
			t.Errorf("%d samples: mean %v, sd %v and %v; want %v and %v", n, gotMean, gotSD, r.Fit.Model, mean, sd)
		}
		for i, z := range drawn {
			if !(z <= s.Z[i]) || !s.Censored[i] && z != s.Z[i] {
				t.Fatalf("sample %d of %v was drawn as %v", i, s.Z[i], z)
			}
		}
	}
}

package variogram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
)

func TestPlausibleModelsCloseInOnTheTruth(t *testing.T) {
	truth := Model{Nugget: 2, Terms: []Term{{Shape: Exponential, Sill: 8, Range: 100}}}
	var widths []float64
	for _, n := range []int{30, 250} {
		rng := rand.New(rand.NewPCG(4, 4))
		var s engine.Samples
		for range n {
			s.X, s.Y, s.Z = append(s.X, 1000*rng.Float64()), append(s.Y, 1000*rng.Float64()), append(s.Z, rng.NormFloat64())
		}
		l := make([]float64, n*n)
		for k := range l {
			l[k] = truth.Covariance(s.X[k/n]-s.X[k%n], s.Y[k/n]-s.Y[k%n])
		}
		linalg.Cholesky(l, n)
		linalg.MulLower(l, n, s.Z, 1)
		models, err := Plausible(t.Context(), s, Options{}, truth, 16)
		if err != nil || len(models) != 16 {
			t.Fatal(len(models), err)
		}
		var ratios []float64
		for _, m := range models {
			ratios = append(ratios, math.Log(m.Semivariance(60, 0)/truth.Semivariance(60, 0)))
		}
		if lo, hi := slices.Min(ratios), slices.Max(ratios); !(lo <= 0) || !(hi >= 0) {
			t.Errorf("%d samples: log ratios to the true semivariance run from %v to %v", n, lo, hi)
		}
		widths = append(widths, slices.Max(ratios)-slices.Min(ratios))

		given, _ := Parse("nugget(2)+exp")
		if models, err := Plausible(t.Context(), s, Options{Spec: given}, truth, 16); models != nil || err != nil {
			t.Errorf("a given nugget was doubted: %v, %v", models, err)
		}
	}
	if !(widths[1] <= widths[0]/2) {
		t.Errorf("the models spread over %v with 30 samples and %v with 250", widths[0], widths[1])
	}
}

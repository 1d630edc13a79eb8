package validate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

func TestATrueLawIsCalibratedOnValuesAboveALimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	var s engine.Samples
	var predictions []engine.Prediction
	for range 6000 {
		m := 2 + rng.Float64()
		z := math.Exp(m + 0.4*rng.NormFloat64())
		s.Z, s.Censored, predictions = append(s.Z, min(z, 15)), append(s.Censored, z > 15), append(predictions, lognormal(m, 0.4))
	}
	s.Above = s.Censored
	got := validate.Score(validate.Cases(s, predictions))
	near(t, "coverage and MSDR", []float64{got.Coverage(0.5), got.Coverage(0.9), got.MSDR}, []float64{0.5, 0.9, 1}, 0.03)
}

func TestAValueAboveALimitIsScoredUpToThatLimit(t *testing.T) {
	for _, p := range []engine.Prediction{lognormal(3, 0.4), engine.Gaussian(22, 30)} {
		c, want := validate.Case{Observed: 18, Censored: true, Above: true, Prediction: p}, 0.0
		for z := 17.9995; z > -40; z -= 0.001 {
			want += 0.001 * math.Pow(1-p.Distribution.Exceedance(z), 2)
		}
		near(t, "CRPS, value and error", []float64{c.CRPS(), c.Value(), c.Residual()}, []float64{want, 18, 0}, 1e-6)
		cases := []validate.Case{c}
		if low, high := validate.ScoreThreshold(cases, 18), validate.ScoreThreshold(cases, 19); low.Hits != 1 || high.Undecided != 1 {
			t.Errorf("got %+v and %+v", low, high)
		}
	}
}

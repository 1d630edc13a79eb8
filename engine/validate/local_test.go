package validate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

// Far-apart clusters of 30 are each other's nearest, so their local scores are their plain ones.
func TestLocalScoresAreThoseOfTheNearestCases(t *testing.T) {
	const size, clusters = 30, 100
	random := rand.New(rand.NewPCG(5, 6))
	var x, y []float64
	var cases []validate.Case
	for i := range size * clusters {
		x, y = append(x, float64(i/size*100)+random.Float64()), append(y, random.Float64())
		cases = append(cases, validate.Case{Observed: math.Exp(random.NormFloat64()), Prediction: lognormal(0, 1)})
	}
	x, y = append(x, 0.5, 0.5), append(y, 0.5, 0.5)
	cases = append(cases, validate.Case{Prediction: engine.Prediction{Value: math.NaN()}}, validate.Case{Prediction: engine.Prediction{Variance: math.NaN()}})
	local, err := validate.ScoreLocally(t.Context(), x, y, cases, size, 0)
	if err != nil {
		t.Fatal(err)
	}
	mean := 0.0
	for k := range clusters {
		want, got := validate.Score(cases[k*size:(k+1)*size]), local[k*size+k%size]
		near(t, "G and width", []float64{got.G, got.Width}, []float64{want.G, want.Width}, 1e-5)
		mean += got.G / clusters
	}
	near(t, "G of honest intervals", []float64{mean}, []float64{1 - 0.47/math.Sqrt(size)}, 0.015)
	near(t, "cases without a variance", []float64{local[size*clusters].G, local[size*clusters+1].Width}, []float64{math.NaN(), math.NaN()}, 0)
}

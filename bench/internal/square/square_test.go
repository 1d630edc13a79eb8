package square

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFieldHasTheStatedCovariance(t *testing.T) {
	const draws = 20000
	random := rand.New(rand.NewPCG(1, 2))
	for _, lag := range []float64{0, Scale / 2, 2 * Scale} {
		sum := 0.0
		for range draws {
			f := newField(random, 10)
			sum += f.at(west, north) * f.at(west+0.6*lag, north-0.8*lag)
		}
		// The mean product has a standard error of at most sill·√(2/draws) = 0.01.
		if got, want := sum/draws, Sill*math.Exp(-lag/Scale); !(math.Abs(got-want) <= 0.04) {
			t.Errorf("covariance at %g m = %.3f, want %.3f", lag, got, want)
		}
	}
}

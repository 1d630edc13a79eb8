package main

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFieldHasTheStatedCovariance(t *testing.T) {
	const draws = 20000
	random := rand.New(rand.NewPCG(1, 2))
	for _, lag := range []float64{0, scale / 2, 2 * scale} {
		sum := 0.0
		for range draws {
			f := newField(random, 10)
			sum += f.at(west, north) * f.at(west+0.6*lag, north-0.8*lag)
		}
		// The mean product has a standard error of at most sill·√(2/draws) = 0.01.
		if got, want := sum/draws, sill*math.Exp(-lag/scale); math.Abs(got-want) > 0.04 {
			t.Errorf("covariance at %g m = %.3f, want %.3f", lag, got, want)
		}
	}
}

func TestWrongAnswersDoNotAgree(t *testing.T) {
	peer := [][]float64{{5, 6}, {0.5, 0.25}}
	for _, c := range []struct {
		variance float64
		relative bool
		want     float64
	}{{0.25, false, 0}, {0.125, false, 0.125}, {0.125, true, 0.5}, {math.NaN(), false, math.Inf(1)}} {
		got, err := largestDifference([][]float64{{5, 6}, {0.5, c.variance}}, peer, c.relative)
		if err != nil || got != c.want {
			t.Errorf("%+v: got %g, %v", c, got, err)
		}
	}
	if _, err := largestDifference([][]float64{{5}, {0.5}}, peer, false); err == nil {
		t.Error("a missing row went unnoticed")
	}
}

package main

import (
	"math"
	"testing"
)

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

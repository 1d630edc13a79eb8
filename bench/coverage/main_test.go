package main

import (
	"math"
	"testing"
)

// With the variogram taken as true, these intervals cover 65%.
func TestIntervalsHoldWithFewNoisySamples(t *testing.T) {
	for _, transform := range []string{"none", "flexible"} {
		all, err := study(scenarios[1], transform, []int{50}, 12, 1)
		if err != nil {
			t.Fatal(err)
		}
		// Twelve sites fix a coverage to about four points.
		if s := all[0]; !(math.Abs(s.covered/s.count-0.9) <= 0.08) {
			t.Errorf("%s: of %v parcels, %v are covered", transform, s.count, s.covered)
		}
	}
}

package main

import (
	"math"
	"testing"
)

func TestDoubtRestoresCoverageWithFewSamples(t *testing.T) {
	all, err := study(scenarios[1], []int{50}, 12, 1)
	if err != nil {
		t.Fatal(err)
	}
	// Twelve sites fix a coverage to about four points.
	if s := all[0]; s.covered <= s.plugInCovered || math.Abs(s.covered/s.count-0.9) > 0.08 {
		t.Errorf("of %v parcels, %v are covered, and %v with the variogram taken as true", s.count, s.covered, s.plugInCovered)
	}
}

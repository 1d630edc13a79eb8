package main

import (
	"math"
	"testing"
)

// So few sites can show the lead over random samples, but not the smaller one
// over space-filling samples.
func TestChosenSamplesLeaveLessMisclassified(t *testing.T) {
	s, err := study(scenarios[0], 20, 1)
	if err != nil {
		t.Fatal(err)
	}
	if lead, standardError := excess(s.random, s.ours); !(lead > standardError) {
		t.Errorf("the lead over random samples is %.2f ± %.2f ha", lead, standardError)
	}
	if off, standardError := excess(s.forecast, s.ours); !(math.Abs(off) < 3*standardError) {
		t.Errorf("the forecast is off by %.2f ± %.2f ha", off, standardError)
	}
}

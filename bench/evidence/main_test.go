package main

import (
	"math"
	"testing"
)

// Three sites fix a coverage to about three points, and a mean to about 4%.
func TestIntervalsHoldWithComposites(t *testing.T) {
	s, err := study(designs[3], 3, 1)
	if err != nil {
		t.Fatal(err)
	}
	if !(math.Abs(s.covered/s.count-0.9) <= 0.07 && math.Abs(s.predicted/s.truth-1) <= 0.1) {
		t.Errorf("the score is %+v", s)
	}
}

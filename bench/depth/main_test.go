package main

import (
	"math"
	"testing"
)

// One site fixes a coverage to about six points.
func TestIntervalsHoldUnderBoreholesThatStopEarly(t *testing.T) {
	s, err := study(kinds[2], 1, 45, 1)
	if err != nil {
		t.Fatal(err)
	}
	if !(s.covered/s.means >= 0.75 && s.missed/s.parcels <= 0.05 && math.Abs(s.predicted/s.truth-1) < 0.25) {
		t.Errorf("the score is %+v", s)
	}
}

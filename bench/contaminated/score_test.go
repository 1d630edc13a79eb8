package main

import (
	"math"
	"strings"
	"testing"
)

func TestScoreOfTwoParcels(t *testing.T) {
	s := &survey{site: &site{kind: kind{limit: 10}, parcels: []parcel{{truth: 4}, {truth: 16}}}}
	f := forecast{mean: 5, exceedance: 0.1, quantiles: [...]float64{1, 2, 3, 4, 5, 6, 7}, class: "clean"}
	c := newScore(s, []forecast{f, f})
	// The seven losses sum to 1.2 for the first parcel, and to 37.2 for the second.
	if off := math.Abs(c.loss-38.4/14) + math.Abs(c.brier-0.41) + math.Abs(c.meanRatio-0.5); !(off <= 1e-12) ||
		c.covered != 1 || c.decided != 2 || c.over != 1 || c.missed != 1 {
		t.Errorf("got %+v", c)
	}
}

func TestRatioWeighsKindsAlike(t *testing.T) {
	of := func(kind, design string, now, before float64) pair {
		k := key{kind: kind, design: design}
		return pair{score{key: k, loss: now}, score{key: k, loss: before}}
	}
	// Kind a has √(2 × 8), and kind b has 1/16.
	pairs := []pair{of("a", "grid", 1, 3), of("a", "judged", 8, 1), of("a", "grid", 7, 1), of("b", "grid", 1, 16)}
	if r := ratio(pairs, lossOf); !(math.Abs(r-0.5) <= 1e-12) {
		t.Errorf("the ratio is %v, not 0.5", r)
	}
}

func TestIncompleteResultsAreRefused(t *testing.T) {
	const header = "parcel,pred,p_gt_0_5,class_0_5,quantile_0_05,quantile_0_1,quantile_0_25,quantile_0_5,quantile_0_75,quantile_0_9,quantile_0_95\n"
	const whole = "0,4.5,1,exceeds,1,2,3,4,5,6,7\n"
	if _, err := parseForecasts([]byte(header+whole), 0.5, 1); err != nil {
		t.Fatal(err)
	}
	for _, change := range [][2]string{{"4.5", ""}, {"7", "NaN"}, {"exceeds", ""}, {"0,", "1,"}, {whole, ""}} {
		if _, err := parseForecasts([]byte(header+strings.Replace(whole, change[0], change[1], 1)), 0.5, 1); err == nil {
			t.Errorf("%q for %q is accepted", change[1], change[0])
		}
	}
}

package main

import (
	"math"
	"testing"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

func TestWrongAnswersDoNotAgree(t *testing.T) {
	peer := map[string][]float64{"pred": {5, 6}, "var": {0.5, 0.25}}
	for _, c := range []struct {
		variance float64
		relative bool
		want     float64
	}{{0.25, false, 0}, {0.125, false, 0.125}, {0.125, true, 0.5}, {math.NaN(), false, math.Inf(1)}} {
		largest, mean, err := differences(map[string][]float64{"pred": {5, 6}, "var": {0.5, c.variance}}, peer, c.relative)
		if err != nil || largest != c.want || mean != c.want/4 {
			t.Errorf("%+v: got %g and %g, %v", c, largest, mean, err)
		}
	}
	if _, _, err := differences(map[string][]float64{"pred": {5}, "var": {0.5}}, peer, false); err == nil {
		t.Error("a missing row went unnoticed")
	}
	if _, _, err := differences(peer, nil, false); err == nil {
		t.Error("a silent peer went unnoticed")
	}
}

func TestCopiesRunTogetherAndSetUpOnce(t *testing.T) {
	half := func(seconds, answer float64) trial {
		return trial{process.Cost{Seconds: 1, CPUSeconds: 1}, process.Cost{Seconds: seconds, CPUSeconds: seconds}, 50, map[string][]float64{"pred": {answer}}}
	}
	both := half(2, 7)
	both.join(half(3, 8))
	if got, want := both.whole(10), (process.Cost{Seconds: 31, CPUSeconds: 52, PeakMB: 100}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := both.answers["pred"]; len(got) != 2 || got[0] != 7 || got[1] != 8 {
		t.Errorf("the answers are %v", got)
	}
}

func TestAWrongPeerIsNotTheFastest(t *testing.T) {
	took := func(seconds float64) process.Cost { return process.Cost{Seconds: seconds} }
	r := row{results: []peerResult{{name: "slow", Cost: took(9)}, {name: "right", Cost: took(2)}, {name: "wrong", Cost: took(1), failed: true}}}
	if got := r.fastest().name; got != "right" {
		t.Errorf("the fastest is %s", got)
	}
}

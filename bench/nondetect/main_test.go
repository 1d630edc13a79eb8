package main

import (
	"math"
	"testing"
)

func TestModellingBeatsHalfTheLimit(t *testing.T) {
	modelled, err := study(4, 0.6, "model")
	if err != nil {
		t.Fatal(err)
	}
	half, err := study(4, 0.6, "half")
	if err != nil {
		t.Fatal(err)
	}
	if !(modelled.covered > half.covered) || !(modelled.squares < half.squares) || !(math.Abs(modelled.lowBias()) < math.Abs(half.lowBias())) {
		t.Errorf("model scores %+v, and half %+v", modelled, half)
	}
}

package kriging_test

import (
	"maps"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// The check's tolerance follows the sill, so values that dwarf the sill fail it.
func TestFailedFarFieldIsCountedAndRedone(t *testing.T) {
	s, targets := survey(600, 6000), lattice(48, 10, 0)
	for i := range s.Z {
		s.Z[i] *= 1e8
	}
	var fallbacks kriging.Fallbacks
	m := fit(t, s, specs[0], kriging.Options{Fallbacks: &fallbacks})
	got := predict(m, targets...)
	for k, want := range predict(m, targets[:48]...) {
		near(t, "value", got[k].Value/want.Value, 1, 1e-13)
	}
	if got, want := fallbacks.Counts(), map[string]int64{"far_field": int64(len(targets))}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The fit probes only some neighbourhoods, and so misses one pair of near twins.
func TestFailedPatchIsCountedAndRedone(t *testing.T) {
	s := survey(3000, 30000)
	s.X[1], s.Y[1], s.X[2], s.Y[2] = -3000, -3000, -3000+1e-4, -3000
	var fallbacks kriging.Fallbacks
	m := fit(t, s, "gau(1,50)", kriging.Options{Neighbours: 8, Fallbacks: &fallbacks})
	p := predict(m, on(engine.Point(-2990, -3000)), on(engine.Point(15000, 15000)))
	if p[0].IsEmpty() || p[0].Status&engine.Stabilised == 0 {
		t.Errorf("beside the twins: %+v", p[0])
	}
	if got, want := fallbacks.Counts(), map[string]int64{"patch": 1}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

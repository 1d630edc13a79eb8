package validate

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Every observation is 0. A miss of 1 has the CRPS 0.60 under a variance of 1,
// and 2.38 under one of 100.
func TestLeagueGoesByCRPS(t *testing.T) {
	method := func(name string, miss, variance float64) *entry {
		return newEntry(name, slices.Repeat([]validate.Case{{Prediction: engine.Gaussian(miss, variance)}}, 30), nil)
	}
	entries := []*entry{method("vague", 0.5, 100), method("bare", 0.8, math.NaN()), method("honest", 1, 1)}
	l := leagueOf(entries)
	if got := list.Map(l.entries, func(e *entry) string { return e.method }); !slices.Equal(got, []string{"honest", "bare", "vague"}) {
		t.Errorf("the league is %v", got)
	}
	if got := entries[1].losses[0]; got != 0.8 {
		t.Errorf("without a variance the CRPS is %v, want the absolute error", got)
	}
	if got := l.verdict(nil); !strings.HasPrefix(got[0], "honest") || !strings.Contains(got[1], "clearly better than that of the next best, bare") {
		t.Errorf("the verdict is %q", got)
	}
}

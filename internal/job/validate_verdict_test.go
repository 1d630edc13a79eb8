package job

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

// Every observation is 0. A miss of 1 has the CRPS 0.60 under a variance of 1,
// and 2.38 under one of 100.
func TestLeagueGoesByCRPS(t *testing.T) {
	method := func(name string, miss, variance float64) *entry {
		e := &entry{method: name, cases: slices.Repeat([]validate.Case{{Prediction: engine.Gaussian(miss, variance)}}, 30)}
		e.Scores, e.losses = validate.Score(e.cases), mapped(e.cases, crps)
		return e
	}
	v := validation{entries: []*entry{method("vague", 0.5, 100), method("bare", 0.8, math.NaN()), method("honest", 1, 1)}}
	if got := mapped(v.league(), func(e *entry) string { return e.method }); !slices.Equal(got, []string{"honest", "bare", "vague"}) {
		t.Errorf("the league is %v", got)
	}
	if got := v.entries[1].losses[0]; got != 0.8 {
		t.Errorf("without a variance the CRPS is %v, want the absolute error", got)
	}
	if got := v.verdict(nil); !strings.HasPrefix(got[0], "honest") || !strings.Contains(got[1], "clearly better than that of the next best, bare") {
		t.Errorf("the verdict is %q", got)
	}
}

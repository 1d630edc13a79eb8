package present

import (
	"testing"

	"github.com/geokrige/geokrige-gis/internal/result"
)

func TestUncertainChanceNeverReadsAsDecided(t *testing.T) {
	s := Story{Result: &result.Result{Question: result.Question{Confidence: 0.95}}}
	for chance, want := range map[float64]string{0: "<1%", 0.048: "5%", 0.0501: "5.1%", 0.056: "6%", 0.5: "50%", 0.944: "94%", 0.9499: "94.9%", 0.952: "95%", 1: ">99%"} {
		if got := s.chanceText(chance); got != want {
			t.Errorf("%v reads %s, want %s", chance, got, want)
		}
	}
}

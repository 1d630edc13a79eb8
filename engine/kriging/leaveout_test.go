package kriging_test

import (
	"fmt"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reference"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

func leaveOneOut(t *testing.T, p engine.Predictor) []engine.Prediction {
	t.Helper()
	out, err := p.(engine.CrossValidator).LeaveOneOut(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestLeaveOneOutEqualsRefitting(t *testing.T) {
	s := survey(40, 600)
	s.ErrorVariance = make([]float64, s.Len())
	s.ErrorVariance[3] = 0.5
	for _, opts := range []kriging.Options{{}, {Neighbours: 12}} {
		m := fit(t, s, specs[0], opts)
		ked, ck, gls := leaveOneOut(t, m), leaveOneOut(t, m.Constrained()), leaveOneOut(t, m.Trend())
		for i := range s.Z {
			var others []int
			for j := range s.Z {
				if j != i {
					others = append(others, j)
				}
			}
			without, at := fit(t, s.Subset(others), specs[0], opts), on(engine.Point(s.X[i], s.Y[i]))
			same(t, fmt.Sprint("ked without ", i), ked[i], predict(without, at)[0], 1e-10)
			same(t, fmt.Sprint("ck without ", i), ck[i], predict(without.Constrained(), at)[0], 1e-10)
			same(t, fmt.Sprint("gls without ", i), gls[i], predict(without.Trend(), at)[0], 1e-10)
		}
	}
}

func TestMeuseLeaveOneOutEqualsGstat(t *testing.T) {
	want := reference.Expected(t, "ked-loo")
	got := leaveOneOut(t, fit(t, reference.Meuse(t, "logzinc", "sqrtdist"), meuseModel, kriging.Options{}))
	if n := misses(t, got, want["pred"], want["var"], [2]float64{1e-8, 1e-8}); n > 0 {
		t.Errorf("%d samples differ", n)
	}
}

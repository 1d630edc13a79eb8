package model

import (
	"math"
	"testing"
)

// Each kriging behind a fit is made from the field's options, rivals and
// realisations too, so those must lead to the model's counter.
func TestEveryKrigingOfAFitSharesItsFallbacks(t *testing.T) {
	s := field(9, 30, math.Exp)
	for _, o := range []Options{{}, {Transform: "log"}, {Method: "sk"}, {Method: "hked"}} {
		if m := mustFit(t, s, o); m.fallbacks == nil || m.Field.Options.Fallbacks != m.fallbacks || len(m.Fallbacks()) > 0 {
			t.Errorf("%+v counts in %p, and reports %v from %p", o, m.Field.Options.Fallbacks, m.Fallbacks(), m.fallbacks)
		}
	}
}

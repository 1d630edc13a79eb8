package model

import (
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func TestRaisingToZero(t *testing.T) {
	// With a trend of 5 and K = 2, residuals of −1, −4 and −6.
	for _, c := range []struct{ ked, ck, value, variance, k float64 }{{4, 3, 3, 20, 2}, {1, -3, 0, 10, 1.25}, {-1, -7, 0, 10, 0}} {
		out := []engine.Prediction{{Value: c.ck, Variance: 20, K: 2, Distribution: engine.Normal(c.ked, 9)}}
		raiseToZero(out)
		if p := out[0]; p.Value != c.value || p.Variance != c.variance || p.K != c.k || (p.Status == engine.RaisedToZero) != (c.ck < 0) {
			t.Errorf("%+v gave %+v", c, p)
		}
	}
}

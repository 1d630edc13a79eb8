package variogram_test

import (
	"errors"
	"math"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// On a lattice with z = 10x, pairs h apart along x have gamma 50h², and those along y have 0.
func TestEmpiricalOnASlope(t *testing.T) {
	var s engine.Samples
	for i := range 100 {
		x, y := float64(i%10), float64(i/10)
		s.X, s.Y, s.Z = append(s.X, 0.1*x), append(s.Y, 0.1*y), append(s.Z, x)
	}
	for azimuth, slope := range map[float64]float64{90: 10, 0: 0} {
		bins, err := variogram.Empirical(t.Context(), s, variogram.Binning{Cutoff: 0.4, Lag: 0.1, Azimuth: azimuth, Tolerance: 1})
		if err != nil || len(bins) != 4 {
			t.Fatal(bins, err)
		}
		for k, b := range bins {
			h := 0.1 * float64(k+1)
			gamma := slope * slope * h * h / 2
			misfit := math.Abs(b.Distance-h) + math.Abs(b.High-h) + math.Abs(b.Gamma-gamma) + math.Abs(b.Robust*(0.457+0.494/float64(b.Pairs))-gamma)
			if b.Pairs != 10*(9-k) || !(misfit < 1e-9) {
				t.Errorf("azimuth %v, bin %d: %+v", azimuth, k, b)
			}
		}
	}
	if bins, _ := variogram.Empirical(t.Context(), s, variogram.Binning{Cutoff: 2, Lag: 2}); bins[0].Pairs != 100*99/2 {
		t.Errorf("one bin for all has %d pairs", bins[0].Pairs)
	}
	if _, err := variogram.Empirical(t.Context(), s, variogram.Binning{Lag: 1e-9}); !errors.Is(err, engine.ErrInput) {
		t.Errorf("a tiny lag gives %v", err)
	}
}

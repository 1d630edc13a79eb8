package covar

import (
	"math"
	"testing"
)

func TestMaternEqualsTabulatedBesselValues(t *testing.T) {
	// u^ν K_ν(u) / (2^(ν−1) Γ(ν)) from R's besselK.
	for _, c := range []struct{ nu, u, want float64 }{
		{0.2, 1e-06, 0.9961743593176946},
		{0.2, 0.7, 0.2377702416203032},
		{1, 0.001, 0.9999962381560856},
		{1, 1, 0.6019072301972346},
		{1, 9, 0.0004827331474150675},
		{1.5, 2, 0.406005849709838},
		{2.5, 0.4, 0.9741984669051293},
		{3.3, 5, 0.1501034670752384},
		{20, 11, 0.2167174309958748},
	} {
		if got := ShapeOf("matern", c.nu).At(c.u); !(math.Abs(got-c.want) <= 1e-12) {
			t.Errorf("ν = %v, u = %v: got %v, want %v", c.nu, c.u, got, c.want)
		}
	}
}

func TestVectorFormsSlopesAndDiscsFollowFromTheShape(t *testing.T) {
	for _, key := range []shapeKey{{"exp", 0}, {"sph", 0}, {"gau", 0}, {"matern", 0.3}, {"matern", 1}, {"matern", 1.5}, {"matern", 2.5}, {"matern", 7}} {
		s := ShapeOf(key.name, key.nu)
		for u := 0.003; u < 60; u *= 1.37 {
			value, slope := []float64{0}, []float64{0}
			s.Add(value, []float64{u}, 2)
			s.AddSlope(slope, []float64{u}, 2)
			const h = 1e-5
			if want := 2 * s.At(u); !(math.Abs(value[0]-want) <= 1e-14) {
				t.Errorf("%v at %v: Add gives %v, want %v", key, u, value[0], want)
			}
			if want := (s.At(u*(1-h)) - s.At(u*(1+h))) / h; !(math.Abs(slope[0]-want) <= 1e-7) {
				t.Errorf("%v at %v: slope %v, want %v", key, u, slope[0], want)
			}
			var disc float64
			for v := 0.5e-4; v < 1; v += 1e-4 {
				disc += v * s.At(u*v) * 1e-4
			}
			if got := s.Disc().At(u); !(math.Abs(got-disc) <= 1e-8) {
				t.Errorf("%v at %v: disc %v, want %v", key, u, got, disc)
			}
		}
	}
}

func TestMajorAxisRunsClockwiseFromNorth(t *testing.T) {
	k := New([]Term{{Shape: "exp", Sill: 2, Range: 100, Azimuth: 30, Ratio: 0.5}})
	sin, cos := math.Sincos(math.Pi / 6)
	row := make([]float64, 2)
	k.Row(row, []float64{100 * sin, 50 * cos}, []float64{100 * cos, -50 * sin}, 0, 0)
	for _, got := range append(row, k.At(100*sin, 100*cos)) {
		if !(math.Abs(got-2/math.E) <= 1e-14) {
			t.Errorf("covariance at one range is %v, want 2/e", got)
		}
	}
}

package variogram

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
)

func TestFitFindsTheRangesOfBoreholes(t *testing.T) {
	const holes, each = 70, 6
	random, n := rand.New(rand.NewPCG(2, 2)), holes*each
	var s engine.Samples
	for range holes {
		x, y := 500*random.Float64(), 500*random.Float64()
		for k := range each {
			s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, random.NormFloat64())
			s.Depths = append(s.Depths, engine.Depth{Top: 0.3 * float64(k), Bottom: 0.3 * float64(k)})
		}
	}
	c := make([]float64, n*n)
	for k := range c {
		i, j := k/n, k%n
		if c[k] = math.Exp(-math.Hypot(math.Hypot(s.X[i]-s.X[j], s.Y[i]-s.Y[j])/60, (s.Depths[i].Top-s.Depths[j].Top)/0.7)); i == j {
			c[k] += 0.1
		}
	}
	linalg.Cholesky(c, n)
	linalg.MulLower(c, n, s.Z, 1)
	given, err := Parse("nugget(0.1)+exp(1,?,vertical=?)")
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range []Spec{{}, given} {
		r, err := Fit(t.Context(), s, Options{Spec: spec})
		if err != nil {
			t.Fatal(err)
		}
		down, across := r.Model.SemivarianceDown(0.6), r.Model.Semivariance(50, 0)
		if !(math.Abs(down-(1.1-math.Exp(-0.6/0.7))) < 0.12 && math.Abs(across-(1.1-math.Exp(-50.0/60))) < 0.15) {
			t.Errorf("%q gives %s, with the semivariances %.2f down and %.2f across", spec, r.Model.Rounded(), down, across)
		}
	}
}

package vecchia

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

type secondary struct {
	Loadings            []float64
	Nugget, CrossNugget float64
}

var terms = []covar.Term{{Shape: "exp", Sill: 0.5, Range: 200, Vertical: 0.8}, {Shape: "matern", Nu: 1.5, Sill: 0.3, Range: 60}}

// scattered returns samples whose values have a covariance like that of terms, and two classes with a prior.
func scattered(random *rand.Rand, spots, perSpot int) (s engine.Samples) {
	s.Covariates = []engine.Covariate{{Prior: 0.7}, {Prior: 0.7}}
	for range spots {
		x, y := 1000*random.Float64(), 1000*random.Float64()
		for k := range perSpot {
			s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, math.Sin(x/90)+math.Cos(y/140)+0.5*random.NormFloat64())
			for j, in := range []float64{math.Floor(x / 700), 1 - math.Floor(x/700)} {
				s.Covariates[j].Values = append(s.Covariates[j].Values, in)
			}
			if perSpot > 1 {
				s.Depths = append(s.Depths, engine.Depth{Top: 0.5 * float64(k), Bottom: 0.5*float64(k) + 0.1*float64(1+random.IntN(7))})
			}
		}
	}
	return s
}

// The dense covariance comes from the exact integrals that kriging uses.
func TestFactorEqualsDenseAlgebra(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	mixed, both := scattered(random, 80, 1), scattered(random, 60, 1)
	for i := range 80 {
		mixed.Composites = append(mixed.Composites, engine.Composite{Area: engine.Cell(mixed.X[i], mixed.Y[i], 60, 40), Aliquots: 5 * (i % 3)})
	}
	both.Secondary = []engine.Secondary{{Samples: scattered(random, 100, 1)}}
	copy(both.Secondary[0].X, both.X[:30])
	copy(both.Secondary[0].Y, both.Y[:30])
	for name, c := range map[string]struct {
		samples   engine.Samples
		tolerance float64
	}{
		"few": {scattered(random, 80, 1), 1e-6}, "many": {scattered(random, 700, 1), 0.01}, "secondary": {both, 1e-6},
		"boreholes": {scattered(random, 40, 4), 2e-3}, "many boreholes": {scattered(random, 150, 4), 0.015}, "composites": {mixed, 0.015},
	} {
		d := datum.New(c.samples)
		n, others := d.Len(), slices.Repeat([]secondary{{[]float64{0.6, -0.3}, 0.3, 0.1}}, len(c.samples.Secondary))
		v, layout := datum.NewCovariance(0.2, terms, others, &datum.Swell{Depths: []float64{0, 1, 2}, Factors: [][]float64{{1, 0.8, 1.2}, {1, 2, 0.5}}}), New(d, false)
		if layout.IsExact() != (n <= ExactSamples) {
			t.Fatalf("%s: %d samples are in %d clumps", name, n, len(layout.clumps))
		}
		f, residuals := layout.NewFactor(), slices.Clone(d.Z)
		f.Set(v, 1, false)
		f.Whiten(residuals, 1)
		f.Detrend(residuals)

		precision, logDet := denseContrasts(t, d, v)
		z := mat.NewVecDense(n, slices.Clone(d.Z))
		near(t, name+": sum of squares", floats.Dot(residuals, residuals), mat.Inner(z, precision, z), c.tolerance*float64(n))
		near(t, name+": log determinant", f.LogDet, logDet, c.tolerance*float64(n))

		f.Invert()
		f.DrawTrend(residuals, func() float64 { return 0 })
		z.MulVec(precision, z)
		var squares float64
		for _, spot := range datum.SpotsOf(d.X, d.Y).Members {
			// Given the trend, the misses are the spot's block of Σ⁻¹ solved for Σ⁻¹r.
			misses, variances := make([]float64, len(spot)), make([]float64, len(spot))
			f.MissTogether(spot, residuals, misses, variances)
			for a, i := range spot {
				var pull float64
				for b, j := range spot {
					pull += columnProduct(f, i, j) * misses[b]
				}
				squares += (pull - z.AtVec(i)) * (pull - z.AtVec(i)) * variances[a] / float64(n)
			}
		}
		near(t, name+": misses, in standard errors", math.Sqrt(squares), 0, 10*c.tolerance)
	}
}

// columnProduct returns an entry of U'U.
func columnProduct(f *Factor, i, j int) float64 {
	a, b := make([]float64, f.data.Len()), make([]float64, f.data.Len())
	f.Move(i, 1, a)
	f.Move(j, 1, b)
	return floats.Dot(a, b)
}

// denseContrasts returns Σ⁻¹ − Σ⁻¹X(X'Σ⁻¹X)⁻¹X'Σ⁻¹ and ln|Σ| + ln|X'Σ⁻¹X|, with the terms that have a prior in Σ.
func denseContrasts(t *testing.T, d *datum.Data, v *datum.Covariance) (*mat.Dense, float64) {
	n, all, items := d.Len(), make([]int, d.Len()), *d
	for i := range all {
		if all[i] = i; d.Items == nil {
			items.Items = append(items.Items, datum.Item{X: d.X[i], Y: d.Y[i]})
		}
	}
	lower, set, sigma := make([]float64, n*n), v.NewEvaluator(&items, block.Fair).NewSet(), mat.NewSymDense(n, nil)
	set.Take(all)
	set.Matrix(lower)
	for i := range n {
		for j := range i + 1 {
			sigma.SetSym(i, j, lower[i*n+j])
		}
	}
	free := slices.Repeat([]float64{1}, n)
	for _, c := range d.Covariates {
		if mean, sd := stat.PopMeanStdDev(c.Values, nil); c.Prior > 0 {
			sigma.SymRankOne(sigma, c.Prior*c.Prior*v.Sill(), mat.NewVecDense(n, c.Values))
		} else {
			for _, value := range c.Values {
				free = append(free, (value-mean)/sd)
			}
		}
	}
	var inverse, solved, information, weights, contrasts mat.Dense
	x := mat.NewDense(len(free)/n, n, free)
	err := inverse.Inverse(sigma)
	solved.Mul(x, &inverse)
	information.Mul(&solved, x.T())
	if err := errors.Join(err, weights.Solve(&information, &solved)); err != nil {
		t.Fatal(err)
	}
	contrasts.Mul(solved.T(), &weights)
	contrasts.Sub(&inverse, &contrasts)
	logDet, _ := mat.LogDet(sigma)
	return &contrasts, logDet + math.Log(mat.Det(&information))
}

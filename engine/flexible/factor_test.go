package flexible

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

func TestFactorEqualsDenseAlgebra(t *testing.T) {
	for n, tolerance := range map[int]float64{80: 1e-6, 700: 0.01} {
		samples, place := sampled(1, n, lognormal), new(site)
		place.measureValues(samples.Z)
		place.measurePlaces(samples, neighbour.New(samples.X, samples.Y))
		s := place.newSurvey(samples)
		if exact := len(s.clumps) == 1; exact != (n <= exactSamples) {
			t.Fatalf("%d samples are in %d clumps", n, len(s.clumps))
		}
		f, residuals := newFactor(s), slices.Clone(s.logs)
		f.set(trueVariogram, false)
		f.whiten(residuals, 1)
		f.detrend(residuals)

		var dense mat.Cholesky
		var precision mat.SymDense
		dense.Factorize(mat.NewSymDense(n, covarianceAt(trueVariogram, s.X, s.Y)))
		must(t, dense.InverseTo(&precision))
		ones, z := mat.NewVecDense(n, slices.Repeat([]float64{1}, n)), mat.NewVecDense(n, slices.Clone(s.logs))
		information := mat.Inner(ones, &precision, ones)
		z.AddScaledVec(z, -mat.Inner(ones, &precision, z)/information, ones)
		near(t, fmt.Sprint(n, ": log determinant"), f.logDet, dense.LogDet()+math.Log(information), tolerance*float64(n))
		near(t, fmt.Sprint(n, ": sum of squares"), floats.Dot(residuals, residuals), mat.Inner(z, &precision, z), tolerance*float64(n))

		f.invert()
		z.MulVec(&precision, z)
		var squares float64
		for i := range n {
			miss, variance := f.miss(i, residuals)
			squares += square(miss-z.AtVec(i)/precision.At(i, i)) / variance / float64(n)
		}
		near(t, fmt.Sprint(n, ": misses, in standard errors"), math.Sqrt(squares), 0, 10*tolerance)
	}
}

func TestWarpIsUndoneAndHasItsSlope(t *testing.T) {
	var slopes [steps]float64
	for j := range slopes {
		slopes[j] = 1.2 + math.Sin(float64(j))
	}
	w := newWarp(knots{-1, 0.3}, slopes, -2)
	for x := -3.013; x < 6; x += 0.17 {
		near(t, fmt.Sprint("way back from ", x), w.logValue(w.score(x)), x, 1e-12)
		near(t, fmt.Sprint("slope at ", x), (w.score(x+1e-7)-w.score(x))/1e-7, w.slope(x), 1e-4*w.slope(x))
	}
}

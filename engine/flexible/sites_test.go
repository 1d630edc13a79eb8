package flexible

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

var trueVariogram = variogram.Model{Nugget: 0.15, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 0.85, Range: 80}}}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g within %.3g", what, got, want, tolerance)
	}
}

func covarianceAt(v variogram.Model, xs, ys []float64) []float64 {
	n := len(xs)
	c := make([]float64, n*n)
	for k := range c {
		c[k] = v.Covariance(xs[k/n]-xs[k%n], ys[k/n]-ys[k%n])
	}
	return c
}

// sampled returns n random samples of a 500 m site, valued from a normal field.
func sampled(seed uint64, n int, value func(x, y, field float64) float64) (s engine.Samples) {
	random := rand.New(rand.NewPCG(seed, 7))
	for range n {
		s.X, s.Y, s.Z = append(s.X, 500*random.Float64()), append(s.Y, 500*random.Float64()), append(s.Z, random.NormFloat64())
	}
	factor := covarianceAt(trueVariogram, s.X, s.Y)
	linalg.Cholesky(factor, n)
	linalg.MulLower(factor, n, s.Z, 1)
	for i, field := range s.Z {
		s.Z[i] = value(s.X[i], s.Y[i], field)
	}
	return s
}

func lognormal(_, _, field float64) float64 { return 40 * math.Exp(field) }

// spill is a hot spot at 150, 150, in ground that is mostly below the limit of 2.
func spill() engine.Samples {
	s := sampled(3, 90, func(x, y, field float64) float64 {
		return math.Exp(0.6*field + 7*math.Exp(-(square(x-150)+square(y-150))/2e4) - 0.5)
	})
	s.Censored = make([]bool, s.Len())
	for i, z := range s.Z {
		s.Z[i], s.Censored[i] = max(z, 2), z < 2
	}
	return s
}

var spikeRows = []int{4, 19, 33, 50, 71, 88}

func debris() engine.Samples {
	s := sampled(4, 100, func(_, _, field float64) float64 { return 30 * math.Exp(0.35*field) })
	for k, i := range spikeRows {
		s.Z[i] = 900 + 600*float64(k)
	}
	return s
}

func fit(t *testing.T, s engine.Samples, opts Options) *Model {
	t.Helper()
	p, err := Draw(t.Context(), s, opts)
	must(t, err)
	m, err := p.Krige(s, kriging.Options{})
	must(t, err)
	return m
}

func predict(p engine.Predictor, targets ...engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	return out
}

func pointAt(x, y float64) engine.Target { return engine.Target{Support: engine.Point(x, y)} }

func parcelAt(x, y, side float64) engine.Target {
	return engine.Target{Support: engine.Parcel(engine.Cell(x, y, side, side).Polygons())}
}

// mixedTargets has points, small and large cells, and parcels, all over the site.
func mixedTargets() (targets []engine.Target) {
	for k := range 9 {
		x, y := 90+160*float64(k%3), 100+150*float64(k/3)
		targets = append(targets, pointAt(x, y), engine.Target{Support: engine.Cell(x, y, 4, 4)}, engine.Target{Support: engine.Cell(x, y, 70, 70)}, parcelAt(x, y, 50))
	}
	return targets
}

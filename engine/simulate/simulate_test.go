package simulate

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const east = 5e5

func survey() engine.Samples {
	random := rand.New(rand.NewPCG(1, 2))
	s := engine.Samples{Covariates: []engine.Covariate{{Name: "north"}}}
	for range 40 {
		x, y := 100*random.Float64(), 100*random.Float64()
		s.X, s.Y, s.Z = append(s.X, east+x), append(s.Y, y), append(s.Z, math.Sin(x/20)/2+y/100+random.NormFloat64()/5)
		s.Covariates[0].Values = append(s.Covariates[0].Values, y)
	}
	return s
}

func on(s engine.Support) engine.Target {
	return engine.Target{Support: s, Covariates: []float64{s.Centre()[1]}}
}

func box(x0, y0, x1, y1 float64) orb.Ring {
	return orb.Bound{Min: orb.Point{east + x0, y0}, Max: orb.Point{east + x1, y1}}.ToRing()
}

func parcel(rings ...orb.Ring) engine.Target { return on(engine.Parcel(orb.MultiPolygon{rings})) }

func mixedTargets() []engine.Target {
	return []engine.Target{
		on(engine.Point(east+50, 50)), on(engine.Point(east+150, 160)), on(engine.Cell(east+20, 70, 10, 6)),
		parcel(box(10, 10, 60, 50), box(20, 20, 40, 40)), parcel(orb.Ring{{east + 60, 60}, {east + 70, 95}, {east + 90, 65}, {east + 60, 60}}),
	}
}

func model(nugget float64, terms ...variogram.Term) variogram.Model {
	return variogram.Model{Nugget: nugget, Terms: terms}
}

var plain = model(0.05, variogram.Term{Shape: "exp", Sill: 0.3, Range: 25})

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func draw(t *testing.T, s engine.Samples, v variogram.Model, opts Options, targets []engine.Target) [][]float64 {
	values := make([]float64, len(targets)*opts.Realisations)
	must(New(t.Context(), s, v, opts)).NewWorker().Simulate(targets, values, make([]engine.Status, len(targets)))
	return slices.Collect(slices.Chunk(values, opts.Realisations))
}

// krige returns the prediction under v, with the rivals' mean squared error.
func krige(s engine.Samples, v variogram.Model, opts Options, targets []engine.Target) []engine.Prediction {
	var p engine.Predictor = must(kriging.Fit(s, v, opts.Kriging))
	if opts.Transform != nil {
		p = opts.Transform.Back(p, engine.Samples{}, 1)
	}
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	for k, rival := range opts.Rivals {
		for i, theirs := range krige(s, rival, Options{Transform: opts.Transform}, targets) {
			offset := theirs.Value - out[i].Value
			out[i].Variance += (theirs.Variance + offset*offset - out[i].Variance) / float64(k+1)
		}
	}
	return out
}

func TestMomentsAreKrigings(t *testing.T) {
	const n = 3000
	rivals := []variogram.Model{model(0.2, variogram.Term{Shape: "exp", Sill: 0.1, Range: 10}), model(0.01, variogram.Term{Shape: "sph", Sill: 0.4, Range: 60})}
	for name, c := range map[string]struct {
		v     variogram.Model
		opts  Options
		noise float64
	}{
		"plain":          {v: plain},
		"noisy":          {v: plain, noise: 0.3},
		"local":          {v: plain, opts: Options{Kriging: kriging.Options{Neighbours: 6}}},
		"log":            {v: plain, opts: Options{Transform: &transform.BoxCox{}}},
		"box-cox":        {v: plain, opts: Options{Transform: &transform.BoxCox{Lambda: 0.4, Shift: 1}}},
		"rivals":         {v: plain, opts: Options{Rivals: rivals}},
		"log rivals":     {v: plain, opts: Options{Rivals: rivals, Transform: &transform.BoxCox{}}},
		"box-cox rivals": {v: plain, opts: Options{Rivals: rivals, Transform: &transform.BoxCox{Lambda: 0.4, Shift: 1}}},
		"nugget":         {v: model(0.3)},
		"long range":     {v: model(0, variogram.Term{Shape: "matern", Sill: 50, Range: 3000, Nu: 1})},
		"rough":          {v: model(0, variogram.Term{Shape: "matern", Sill: 1, Range: 30, Nu: 0.2})},
		"nested": {v: model(0.01, variogram.Term{Shape: "sph", Sill: 0.3, Range: 60, Azimuth: 30, Ratio: 0.25},
			variogram.Term{Shape: "gau", Sill: 0.2, Range: 15})},
	} {
		s, targets := survey(), mixedTargets()
		s.ErrorVariance, c.opts.Realisations = slices.Repeat([]float64{c.noise}, s.Len()), n
		want := krige(s, c.v, c.opts, targets)
		for i, values := range draw(t, s, c.v, c.opts, targets) {
			mean, variance := stat.MeanVariance(values, nil)
			// Both limits are four standard errors.
			if !(math.Abs(mean-want[i].Value) <= 4*math.Sqrt(variance/n)) ||
				!(math.Abs(variance/want[i].Variance-1) <= 4*math.Sqrt((2+stat.ExKurtosis(values, nil))/n)) {
				t.Errorf("%s, target %d: mean %.4g and variance %.4g, want %.4g and %.4g", name, i, mean, variance, want[i].Value, want[i].Variance)
			}
		}
	}
}

// The variance of the mean of two halves gives their exact covariance.
func TestParcelsAreSimulatedJointly(t *testing.T) {
	const n = 4000
	targets, opts := []engine.Target{parcel(box(30, 90, 40, 130)), parcel(box(40, 90, 50, 130)), parcel(box(30, 90, 50, 130))}, Options{Realisations: n}
	values, p := draw(t, survey(), plain, opts, targets), krige(survey(), plain, opts, targets)
	want := 2*p[2].Variance - (p[0].Variance+p[1].Variance)/2
	if got := stat.Covariance(values[0], values[1], nil); !(math.Abs(got-want) < 4*math.Sqrt((p[0].Variance*p[1].Variance+want*want)/n)) {
		t.Errorf("covariance %v, want %v", got, want)
	}
	cell := draw(t, survey(), plain, opts, []engine.Target{on(engine.Cell(east+40, 110, 20, 40))})[0]
	for r, whole := range values[2] {
		if halves := (values[0][r] + values[1][r]) / 2; !(math.Abs(whole-halves) < 1e-4 && math.Abs(whole-cell[r]) < 1e-4) {
			t.Fatalf("realisation %d: parcel %v, its halves %v, the same cell %v", r, whole, halves, cell[r])
		}
	}
}

// The twin draws from the dense conditional covariance of simple kriging.
func TestAreaOverALimitVariesAsUnderADenseMatrix(t *testing.T) {
	const n, side, limit = 2000, 16, 0.9
	s := survey()
	s.Covariates = nil
	xs, ys := slices.Clone(s.X), slices.Clone(s.Y)
	var targets []engine.Target
	for i := range side * side {
		x, y := east+8*float64(i%side), 8*float64(i/side)
		xs, ys, targets = append(xs, x), append(ys, y), append(targets, engine.Target{Support: engine.Point(x, y)})
	}
	covariance := mat.NewSymDense(len(xs), nil)
	for i := range xs {
		for j := range i {
			covariance.SetSym(i, j, 0.3*math.Exp(-math.Hypot(xs[i]-xs[j], ys[i]-ys[j])/25))
		}
		covariance.SetSym(i, i, 0.35)
	}
	var cholesky mat.Cholesky
	var factor mat.TriDense
	cholesky.Factorize(covariance)
	cholesky.LTo(&factor)
	// The field is 0.5 + Lε. The samples come first, and fix the start of ε.
	noise, random := make([]float64, len(xs)), rand.New(rand.NewPCG(3, 4))
	field := func(i int) float64 {
		return 0.5 + floats.Dot(factor.RawTriangular().Data[i*len(xs):][:i+1], noise[:i+1])
	}
	for i, z := range s.Z {
		noise[i] = (z - field(i)) / factor.At(i, i)
	}
	values := draw(t, s, plain, Options{Realisations: n, Kriging: kriging.Options{Mean: new(0.5)}}, targets)
	got, want := make([]float64, n), make([]float64, n)
	for r := range n {
		for i := range targets {
			if noise[s.Len()+i] = random.NormFloat64(); field(s.Len()+i) > limit {
				want[r]++
			}
			if values[i][r] > limit {
				got[r]++
			}
		}
	}
	mean, sd := stat.MeanStdDev(got, nil)
	wantMean, wantSD := stat.MeanStdDev(want, nil)
	if !(math.Abs(mean-wantMean) < 4*wantSD*math.Sqrt(2.0/n) && math.Abs(sd/wantSD-1) < 4/math.Sqrt(n)) {
		t.Errorf("%.1f ± %.1f points are over the limit, want %.1f ± %.1f", mean, sd, wantMean, wantSD)
	}
}

func TestSamplesAreHonoured(t *testing.T) {
	s, smooth := survey(), model(0, plain.Terms...)
	targets := []engine.Target{on(engine.Point(s.X[3], s.Y[3])), on(engine.Point(s.X[3]+1e-6, s.Y[3]))}
	for _, neighbours := range []int{0, 8} {
		opts := Options{Realisations: 20, Kriging: kriging.Options{Neighbours: neighbours}, Transform: &transform.BoxCox{}}
		for _, value := range slices.Concat(append(draw(t, s, smooth, opts, targets), draw(t, s, plain, opts, targets[:1])...)...) {
			if !(math.Abs(math.Log(value)-s.Z[3]) < 1e-3) {
				t.Fatalf("%d neighbours: %v at a sample of %v", neighbours, value, math.Exp(s.Z[3]))
			}
		}
	}
}

func TestSeedAloneFixesTheRealisations(t *testing.T) {
	with := func(seed uint64, threads int) []float64 {
		return slices.Concat(draw(t, survey(), plain, Options{Realisations: 11, Seed: seed, Kriging: kriging.Options{Threads: threads}}, mixedTargets())...)
	}
	if first := with(1, 1); !slices.Equal(first, with(1, 3)) || first[0] == with(2, 1)[0] {
		t.Error("the same seed must give the same values, and another seed others")
	}
}

func TestLimits(t *testing.T) {
	for realisations, samples := range map[int]int{1: 10, 10_001: 10, 1000: 50_001} {
		if err := (Options{Realisations: realisations}).Check(samples); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%d realisations of %d samples: %v", realisations, samples, err)
		}
	}
}

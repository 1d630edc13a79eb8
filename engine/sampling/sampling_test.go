package sampling

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func TestClosedFormAgreesWithMonteCarlo(t *testing.T) {
	const draws = 200000
	rng := rand.New(rand.NewPCG(1, 1))
	for _, z := range []float64{0, -0.3, 1, 2.5} {
		for _, share := range []float64{0, 0.02, 0.3, 0.5, 0.9, 0.999, 1} {
			var wrong float64
			for range draws {
				next := z + math.Sqrt(share)*rng.NormFloat64()
				if truth := next + math.Sqrt(1-share)*rng.NormFloat64(); (next > 0) != (truth > 0) {
					wrong++
				}
			}
			if p := misclassification(z, share); !(math.Abs(wrong/draws-p) <= 4*math.Sqrt(p*(1-p)/draws)) {
				t.Errorf("z %v, share %v: got %v, simulated %v", z, share, p, wrong/draws)
			}
		}
	}
}

// trial is a site of 100 x 100 with a trend, a nugget and measurement error.
type trial struct {
	samples    engine.Samples
	blocks     []Block
	candidates []engine.Target
	options    kriging.Options
}

const errorVariance = 0.15

func newTrial(n, neighbours int) (s trial) {
	rng := rand.New(rand.NewPCG(2, 2))
	s.options.Neighbours, s.samples.Covariates = neighbours, []engine.Covariate{{Name: "east"}}
	for range n {
		s.samples = with(s.samples, 100*rng.Float64(), 100*rng.Float64(), rng.NormFloat64())
	}
	for k := range 16 {
		x, y := 12.5+25*float64(k%4), 12.5+25*float64(k/4)
		support := engine.Cell(x, y, 25, 25)
		if k%2 == 0 {
			support = engine.Parcel(support.Polygons())
		}
		s.blocks = append(s.blocks, Block{engine.Target{Support: support, Covariates: []float64{x}}, 1 + rng.Float64(), []float64{rng.Float64(), rng.Float64() / 9}})
	}
	for range 40 {
		x := 100 * rng.Float64()
		s.candidates = append(s.candidates, engine.Target{Support: engine.Point(x, 100*rng.Float64()), Covariates: []float64{x}})
	}
	return s
}

func with(s engine.Samples, x, y, z float64) engine.Samples {
	grow := func(values []float64, v float64) []float64 { return append(slices.Clip(values), v) }
	return engine.Samples{
		X: grow(s.X, x), Y: grow(s.Y, y), Z: grow(s.Z, z), ErrorVariance: grow(s.ErrorVariance, errorVariance),
		Covariates: []engine.Covariate{{Name: "east", Values: grow(s.Covariates[0].Values, x)}},
	}
}

// krige fits the samples together with the chosen candidates.
func (s trial) krige(t *testing.T, chosen ...int) *kriging.Model {
	for _, c := range chosen {
		at := s.candidates[c].Support.Centre()
		s.samples = with(s.samples, at[0], at[1], 0)
	}
	m, err := kriging.Fit(s.samples, variogram.Model{Nugget: 0.2, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 1, Range: 30}}}, s.options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// lossByKriging is the slow twin: it krigs again with the chosen samples.
func (s trial) lossByKriging(t *testing.T, chosen ...int) (area float64) {
	before, after, out := s.krige(t).NewWorker(), s.krige(t, chosen...).NewWorker(), make([]engine.Prediction, 2)
	for _, b := range s.blocks {
		before.Predict([]engine.Target{b.Target}, out[:1])
		after.Predict([]engine.Target{b.Target}, out[1:])
		area += b.loss(1 - out[1].Variance/out[0].Variance)
	}
	return area
}

func (s trial) choose(t *testing.T, opts Options) Plan {
	opts.ErrorVariance = errorVariance
	plan, err := Choose(t.Context(), s.krige(t), s.samples, s.blocks, s.candidates, opts)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestEachChoiceIsTheBestByKrigingAgain(t *testing.T) {
	s := newTrial(12, 0)
	plan := s.choose(t, Options{Count: 4})
	for k := range plan.Chosen {
		want := s.lossByKriging(t, plan.Chosen[:k+1]...)
		if got := plan.Misclassified[k+1]; !(math.Abs(got-want) <= 1e-6) {
			t.Errorf("after %d: got %v, want %v", k+1, got, want)
		}
		for c := range s.candidates {
			if !slices.Contains(plan.Chosen[:k], c) && !(s.lossByKriging(t, append(slices.Clone(plan.Chosen[:k]), c)...) >= want-0.01*(plan.Misclassified[k]-want)) {
				t.Errorf("step %d: candidate %d beats %d", k+1, c, plan.Chosen[k])
			}
		}
	}
}

func TestLocalNeighbourhoodsForecastTheGlobalGain(t *testing.T) {
	s := newTrial(120, 48)
	plan := s.choose(t, Options{Count: 8})
	s.options.Neighbours = 0
	got, want := plan.Misclassified[0]-plan.Misclassified[8], plan.Misclassified[0]-s.lossByKriging(t, plan.Chosen...)
	if !(math.Abs(got/want-1) < 0.05) {
		t.Errorf("got a gain of %v, want %v", got, want)
	}
}

func TestSpacingAndThreads(t *testing.T) {
	s := newTrial(12, 0)
	s.blocks = slices.Repeat(s.blocks, 20)
	plan := s.choose(t, Options{Count: 40, Spacing: 15, Threads: 1})
	if n := len(plan.Chosen); n < 2 || n == 40 {
		t.Fatalf("%d samples fit", n)
	}
	taken := s.samples
	for _, c := range plan.Chosen {
		at := s.candidates[c].Support.Centre()
		for i, x := range taken.X {
			if d := planar.Distance(at, [2]float64{x, taken.Y[i]}); !(d >= 15) {
				t.Errorf("candidate %d is %v from a sample", c, d)
			}
		}
		taken = with(taken, at[0], at[1], 0)
	}
	if other := s.choose(t, Options{Count: 40, Spacing: 15, Threads: 5}); !reflect.DeepEqual(plan, other) {
		t.Errorf("%v on one thread, %v on five", plan, other)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	s := newTrial(12, 0)
	s.candidates[3].Covariates = nil
	if _, err := Choose(t.Context(), s.krige(t), s.samples, s.blocks, s.candidates, Options{Count: 1}); !errors.Is(err, engine.ErrInput) {
		t.Errorf("got %v", err)
	}
}

// Package simulate draws equally likely versions of a site that honour its
// samples, jointly on any points, cells and parcels.
//
// A realisation's error is that of kriging an unconditional field from its own
// values at the samples. The field is a sum of waves, and so a function of place
// alone: targets can come in any batches, and memory does not grow with them.
// Under a transform, a block's error picks the matching quantile of the
// distribution of its arithmetic mean.
package simulate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/chance"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	maxRealisations = 10_000
	// maxSampleValues bounds samples times realisations, at 8 bytes each.
	maxSampleValues = 50_000_000
)

// Options describe a simulation.
type Options struct {
	// Realisations is their number, from 2 to 10,000.
	Realisations int
	Seed         uint64
	// Kriging sets the neighbourhood, any known mean, and the threads of [New].
	Kriging kriging.Options
	// Transform, if not nil, is the one that the samples have been through.
	// Realisations are taken back from it.
	Transform *transform.BoxCox
	// Rivals, if any, are equally likely variograms that share the realisations.
	// These still centre on the main variogram's prediction, and their variance
	// is the rivals' mean squared error about it.
	Rivals []variogram.Model
}

// Check returns the error that [New] would give for so many samples.
func (o Options) Check(samples int) error {
	switch {
	case o.Realisations < 2 || o.Realisations > maxRealisations:
		return engine.InputErrorf("the number of realisations is %d: it must be from 2 to %d", o.Realisations, maxRealisations)
	case samples > maxSampleValues/o.Realisations:
		return engine.InputErrorf("%d realisations of %d samples need too much memory: ask for at most %d", o.Realisations, samples, maxSampleValues/samples)
	}
	return nil
}

// Simulation is a fixed set of realisations. It is safe for concurrent use.
type Simulation struct {
	opts   Options
	origin orb.Point
	// centre predicts under the main variogram, where there are rivals.
	centre engine.Predictor
	// Realisation r is column r / len(shares) of share r % len(shares).
	shares []*share
}

// share is the realisations under one variogram.
type share struct {
	model *kriging.Model
	// back is the model in the user's units.
	back    engine.Predictor
	groups  []*waves
	columns int
	seed    uint64
	// prepared holds the unconditional fields at the samples, ready for kriging.
	prepared []float64
}

// New prepares realisations that are conditioned on samples at distinct places.
func New(ctx context.Context, samples engine.Samples, v variogram.Model, opts Options) (*Simulation, error) {
	if err := opts.Check(samples.Len()); err != nil {
		return nil, err
	}
	main, err := kriging.Fit(samples, v, opts.Kriging)
	if err != nil {
		return nil, err
	}
	bound := orb.Bound{Min: orb.Point{slices.Min(samples.X), slices.Min(samples.Y)}, Max: orb.Point{slices.Max(samples.X), slices.Max(samples.Y)}}
	s := &Simulation{opts: opts, origin: bound.Center()}
	for _, rival := range opts.Rivals[:min(len(opts.Rivals), opts.Realisations)] {
		m, err := kriging.Fit(samples, rival, opts.Kriging)
		if err != nil {
			return nil, err
		}
		s.shares = append(s.shares, &share{model: m, back: s.byMoments(m, samples)})
	}
	switch {
	case len(s.shares) > 0:
		s.centre = s.byMoments(main, samples)
	case opts.Transform != nil:
		s.shares = []*share{{model: main, back: opts.Transform.Back(main, samples, opts.Seed)}}
	default:
		s.shares = []*share{{model: main, back: main}}
	}
	for k, h := range s.shares {
		s.drawWaves(h, k, math.Hypot(bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]), samples.Len())
		if err := s.condition(ctx, h, samples); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Simulation) byMoments(m *kriging.Model, samples engine.Samples) engine.Predictor {
	if s.opts.Transform == nil {
		return m
	}
	return s.opts.Transform.BackByMoments(m, samples)
}

// drawWaves renews the frequencies often enough that their sampling error stays
// below that of the realisations.
func (s *Simulation) drawWaves(h *share, index int, width float64, samples int) {
	const leastGroups, largestGroup = 8, 125
	random, count := rand.New(rand.NewPCG(chance.Mix(s.opts.Seed), chance.Mix(uint64(index)))), len(s.shares)
	h.columns, h.seed = (s.opts.Realisations-index+count-1)/count, random.Uint64()
	if width == 0 {
		width = 1
	}
	groups := min(h.columns, max(leastGroups/count, (h.columns+largestGroup-1)/largestGroup))
	for g := range groups {
		fields := (h.columns - g + groups - 1) / groups
		h.groups = append(h.groups, newWaves(h.model.Variogram().Terms, width, width/math.Sqrt(2*float64(samples)), fields, random))
	}
}

// condition measures the unconditional fields as the samples were measured.
func (s *Simulation) condition(ctx context.Context, h *share, samples engine.Samples) error {
	n := samples.Len()
	values := make([]float64, n*h.columns)
	err := parallel.Do(ctx, s.opts.Kriging.Threads, (n+chunk-1)/chunk, func() func(int) {
		a := &averager{origin: s.origin}
		return func(task int) {
			var points []engine.Target
			for i := task * chunk; i < min(n, (task+1)*chunk); i++ {
				points = append(points, engine.Target{Support: engine.Point(samples.X[i], samples.Y[i])})
			}
			h.unconditional(a, points, values[task*chunk*h.columns:])
		}
	})
	if err != nil {
		return err
	}
	for i, variance := range samples.ErrorVariance {
		addNoise(values[i*h.columns:(i+1)*h.columns], variance, ^h.seed, orb.Point{samples.X[i], samples.Y[i]})
	}
	h.prepared = h.model.NewWorker().(contract.Kriger).PrepareSets(values, h.columns)
	return nil
}

// unconditional sets a row of out for each target. Only points have a nugget.
func (h *share) unconditional(a *averager, targets []engine.Target, out []float64) {
	column := 0
	for _, group := range h.groups {
		a.average(group, targets, out[column:], h.columns)
		column += group.fields
	}
	for i := range targets {
		if support := &targets[i].Support; support.IsPoint() {
			addNoise(out[i*h.columns:(i+1)*h.columns], h.model.Variogram().Nugget, h.seed, support.Centre())
		}
	}
}

// addNoise adds white noise that depends on the seed and the place alone, so
// that a point shares its nugget with a sample at the same spot.
func addNoise(row []float64, variance float64, seed uint64, at orb.Point) {
	if variance == 0 {
		return
	}
	random, sd := rand.New(chance.At(seed, at[0], at[1])), math.Sqrt(variance)
	for r := range row {
		row[r] += sd * random.NormFloat64()
	}
}

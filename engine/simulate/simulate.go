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

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/waves"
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
	opts Options
	// centre predicts under the main variogram, where there are rivals.
	centre engine.Predictor
	// Realisation r is column r / len(shares) of share r % len(shares).
	shares []*share
}

// share is the realisations under one variogram.
type share struct {
	model *kriging.Model
	// back is the model in the user's units.
	back   engine.Predictor
	fields *waves.Fields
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
	s := &Simulation{opts: opts}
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
	data, plan := datum.New(samples), waves.Plan{Realisations: opts.Realisations, Shares: len(s.shares), Seed: opts.Seed, Rough: opts.Kriging.Rough}
	if err := opts.Check(data.Len()); err != nil {
		return nil, err
	}
	for k, h := range s.shares {
		h.fields = plan.Draw(k, data, h.model.Variogram())
		values, err := h.fields.AtSamples(ctx, opts.Kriging.Threads)
		if err != nil {
			return nil, err
		}
		h.prepared = h.model.NewWorker().(contract.Kriger).PrepareSets(values, h.fields.Columns)
	}
	return s, nil
}

func (s *Simulation) byMoments(m *kriging.Model, samples engine.Samples) engine.Predictor {
	if s.opts.Transform == nil {
		return m
	}
	return s.opts.Transform.BackByMoments(m, samples)
}

package model

import (
	"context"
	"errors"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/simulate"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Field is the normal field behind a kriging method, on the transformed scale.
type Field struct {
	// Samples have stand-ins for any non-detects.
	Samples engine.Samples
	Options kriging.Options
	Kriging *kriging.Model
	// Rivals are other variograms that fit the samples, equally likely. There
	// are none where the variogram was given, or rests on many samples.
	Rivals []variogram.Model
	// Transform is nil unless it is log or boxcox.
	Transform *transform.BoxCox
	// Flexible is nil unless that is the transform. The rest then describes its
	// typical member, and has no rivals.
	Flexible *flexible.Model
}

// ErrorVariance returns that of a sample which is not censored, on the field's scale.
func (f *Field) ErrorVariance(sample int) float64 {
	switch {
	case f.Flexible != nil:
		return f.Flexible.ScoreErrorVariance(sample)
	case f.Samples.ErrorVariance == nil:
		return 0
	}
	return f.Samples.ErrorVariance[sample]
}

// LeaveOneOut predicts each sample's signal from the others, in the user's
// units, with every fitted parameter kept. It returns [errors.ErrUnsupported]
// for a method that would have to be fitted again.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	return leaveOneOut(ctx, m.cells.Predictor)
}

func leaveOneOut(ctx context.Context, p engine.Predictor) ([]engine.Prediction, error) {
	if validator, ok := p.(engine.CrossValidator); ok {
		return validator.LeaveOneOut(ctx)
	}
	return nil, errors.ErrUnsupported
}

// Simulator sets a row of realisations, and a status, for each target. It belongs to one goroutine.
type Simulator interface {
	Simulate(targets []engine.Target, values []float64, status []engine.Status)
}

// Simulate ties so many realisations to the samples, and returns the maker of their simulators.
func (f *Field) Simulate(ctx context.Context, realisations int, seed uint64) (func() Simulator, error) {
	if f.Flexible != nil {
		drawn, err := f.Flexible.Simulate(ctx, realisations, seed)
		return func() Simulator { return drawn.NewWorker() }, err
	}
	opts := simulate.Options{Realisations: realisations, Seed: seed, Kriging: f.Options, Transform: f.Transform, Rivals: f.Rivals}
	drawn, err := simulate.New(ctx, f.Samples, f.Kriging.Variogram(), opts)
	return func() Simulator { return drawn.NewWorker() }, err
}

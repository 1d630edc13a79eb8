package model

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
)

// ChooseTransform goes as far as [Fit] does to settle the transform. The model
// has that, its choices and its warnings, and no predictor.
func ChooseTransform(ctx context.Context, samples engine.Samples, s Settings) (*Model, error) {
	p, err := s.parse()
	if err != nil {
		return nil, err
	}
	f := &fitting{plan: p, ctx: ctx, model: new(Model), measured: samples, samples: samples}
	return f.model, f.transform()
}

// DefaultTransform returns the transform that [Fit] would choose unasked.
func DefaultTransform(ctx context.Context, samples engine.Samples, s Settings) (string, error) {
	s.Transform = ""
	m, err := ChooseTransform(ctx, samples, s)
	if err != nil {
		return "", err
	}
	return m.Transform, nil
}

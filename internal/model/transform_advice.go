package model

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
)

// ChooseTransform settles the best of none, log and boxcox, as [Fit] does where
// the transform is not flexible. The model has that, its choices and its
// warnings, and no predictor.
func ChooseTransform(ctx context.Context, samples engine.Samples, p Settings) (*Model, error) {
	f := &fitting{Settings: p, ctx: ctx, model: new(Model), measured: samples, samples: samples}
	return f.model, f.transform()
}

// DefaultsToFlexible reports whether [Fit] takes the flexible transform unasked.
func DefaultsToFlexible(samples engine.Samples) bool { return flexible.Check(samples) == nil }

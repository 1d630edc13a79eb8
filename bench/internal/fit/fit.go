// Package fit fits the program's models for the studies in bench.
package fit

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
)

// With fits the model that the options describe.
func With(ctx context.Context, samples engine.Samples, options model.Options) (*model.Model, error) {
	settings, err := options.Parse()
	if err != nil {
		return nil, err
	}
	return model.Fit(ctx, samples, settings)
}

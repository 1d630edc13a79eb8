package model

import (
	"context"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// withFloor returns the method whose negative values are raised to zero.
func withFloor(method Method) *Method {
	fit := method.fit
	method.fit = func(f *fitting) error {
		if err := fit(f); err != nil {
			return err
		}
		if least := slices.Min(f.samples.Z); least < 0 && f.model.Transform == "none" {
			f.warn("--nonnegative keeps predictions at or above zero, although the samples go down to %.4g: leave it out unless the true values cannot be negative", least)
		}
		for _, on := range []*fitted{&f.model.cells, &f.model.parcels} {
			// The rivals add their doubt to the error of the raised value.
			if d, ok := on.predictor.(doubted); ok {
				d.best = floored{d.best}
				on.predictor = d
			} else {
				on.predictor = floored{on.predictor}
			}
		}
		return nil
	}
	return &method
}

// floored keeps a predictor's values, in the user's units, at or above zero.
type floored struct{ inner engine.Predictor }

type flooredWorker struct{ inner engine.Worker }

func (f floored) NewWorker() engine.Worker { return flooredWorker{f.inner.NewWorker()} }

func (w flooredWorker) Predict(targets []engine.Target, out []engine.Prediction) {
	w.inner.Predict(targets, out)
	raiseToZero(out)
}

func (f floored) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out, err := leaveOneOut(ctx, f.inner)
	raiseToZero(out)
	return out, err
}

// raiseToZero moves K towards 1 until the value is zero, or gives up the
// constraint where even the unconstrained value is negative. That K depends on
// the data, so ck's variance no longer holds: the variance becomes the expected
// squared error of zero under the target's distribution.
func raiseToZero(predictions []engine.Prediction) {
	for i := range predictions {
		p := &predictions[i]
		if !(p.Value < 0) {
			continue
		}
		mean := p.Distribution.Mean
		if p.K > 0 && mean >= 0 {
			p.K = 1 + (p.K-1)*mean/(mean-p.Value)
		} else {
			p.K = 0
		}
		p.Value, p.Variance = 0, p.Distribution.Variance+mean*mean
		p.Status |= engine.RaisedToZero
	}
}

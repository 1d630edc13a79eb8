package model

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// keepAboveZero floors the model's results if no sample is negative, or if the
// user says that no true value is. Kriging with a variogram that is given whole
// is left as it was asked for, so that it equals other programs'.
func (f *fitting) keepAboveZero() {
	m, least := f.model, slices.Min(f.measured.Z)
	switch _, given := f.givenVariogram(); {
	case (least < 0 || given) && !f.Nonnegative:
		return
	case least < 0:
		f.model.warn("--nonnegative keeps predictions at or above zero, although the samples go down to %.4g: leave it out unless the true values cannot be negative", least)
	case m.Transform != None && m.Shift == 0 && m.League == nil:
		return // a transform has no negative values
	}
	m.cells.Predictor, m.parcels.Predictor = floored{m.cells.Predictor}, floored{m.parcels.Predictor}
}

// floored keeps a predictor's values and quantiles, in the user's units, at or above zero.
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
		if d := &p.Distribution; d.Scale != nil {
			d.Scale = cutAtZero{d.Scale}
		} else if d.Location < 8*d.Spread {
			d.Scale = normalCutAtZero
		}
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

// cutAtZero is a scale, or nil for the normal one, whose negative values are
// zero. It changes the probability of no limit from zero up.
type cutAtZero struct{ inner engine.Scale }

var normalCutAtZero engine.Scale = cutAtZero{}

func (c cutAtZero) Value(score float64) float64 {
	if c.inner != nil {
		score = c.inner.Value(score)
	}
	return max(score, 0)
}

func (c cutAtZero) Score(value float64) float64 {
	switch {
	case value < 0:
		return math.Inf(-1)
	case c.inner != nil:
		return c.inner.Score(value)
	}
	return value
}

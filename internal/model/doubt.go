package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	// Above doubtSamples, a fitted variogram is as good as the true one.
	doubtSamples = 300
	rivalCount   = 8
)

// allowForDoubt widens the model's distributions by the uncertainty of a
// variogram that was fitted to few samples.
func (f *fitting) allowForDoubt() error {
	if _, given := f.givenVariogram(); given || f.samples.Len() > doubtSamples || f.Fit == "wls" {
		return nil
	}
	field := f.model.Field
	variograms, err := variogram.Plausible(f.ctx, f.samples, f.variogramOptions(), field.Kriging.Variogram(), rivalCount)
	if err != nil || variograms == nil {
		return err
	}
	field.Rivals = variograms
	var rivals []engine.Predictor
	for _, v := range variograms {
		m, err := kriging.Fit(f.samples, v, field.Options)
		if err != nil {
			return err
		}
		rivals = append(rivals, f.inUserUnits(m))
	}
	for _, on := range []*fitted{&f.model.cells, &f.model.parcels} {
		on.predictor = doubted{on.predictor, rivals}
	}
	f.chose("uncertainty of the variogram", "included", fmt.Sprintf(
		"%d samples leave it open, so variances, intervals and probabilities allow for %d other variograms that also fit them", f.samples.Len(), rivalCount))
	return nil
}

// doubted keeps a predictor's values, and gives them the errors that they
// would have, on average, if one of its rivals were right.
type doubted struct {
	best   engine.Predictor
	rivals []engine.Predictor
}

type doubtedWorker struct {
	best   engine.Worker
	rivals []engine.Worker
	theirs []engine.Prediction
	errors []squaredErrors
}

func (d doubted) NewWorker() engine.Worker {
	w := &doubtedWorker{best: d.best.NewWorker()}
	for _, r := range d.rivals {
		w.rivals = append(w.rivals, r.NewWorker())
	}
	return w
}

func (w *doubtedWorker) Predict(targets []engine.Target, out []engine.Prediction) {
	n := len(out)
	w.best.Predict(targets, out)
	w.theirs, w.errors = slices.Grow(w.theirs[:0], n)[:n], append(w.errors[:0], make([]squaredErrors, n)...)
	for _, rival := range w.rivals {
		rival.Predict(targets, w.theirs)
		for i := range out {
			w.errors[i].add(&out[i].Distribution, &w.theirs[i].Distribution)
		}
	}
	for i := range out {
		w.errors[i].widen(&out[i])
	}
}

func (d doubted) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out, err := leaveOneOut(ctx, d.best)
	if err != nil {
		return nil, err
	}
	sums := make([]squaredErrors, len(out))
	for _, rival := range d.rivals {
		theirs, err := leaveOneOut(ctx, rival)
		if err != nil {
			return nil, err
		}
		for i := range out {
			sums[i].add(&out[i].Distribution, &theirs[i].Distribution)
		}
	}
	for i := range out {
		sums[i].widen(&out[i])
	}
	return out, nil
}

// squaredErrors sums, over rivals, the mean squared error of a distribution's
// mean, and that of its location on its own scale.
type squaredErrors struct{ count, ofMean, ofLocation float64 }

func (e *squaredErrors) add(ours, theirs *engine.Distribution) {
	location, spread := onScale(theirs, ours.Scale)
	e.count++
	e.ofMean += theirs.Variance + (theirs.Mean-ours.Mean)*(theirs.Mean-ours.Mean)
	e.ofLocation += spread*spread + (location-ours.Location)*(location-ours.Location)
}

// widen leaves alone a value that is certain, as at a sample.
func (e *squaredErrors) widen(p *engine.Prediction) {
	variance, spread := e.ofMean/e.count, math.Sqrt(e.ofLocation/e.count)
	if p.Distribution.Variance > 0 && variance+spread < math.Inf(1) {
		p.Variance += variance - p.Distribution.Variance
		p.Distribution.Variance, p.Distribution.Spread = variance, spread
	}
}

// onScale returns the location and spread that give d's central 68% on a scale.
func onScale(d *engine.Distribution, scale engine.Scale) (location, spread float64) {
	if d.Scale == scale {
		return d.Location, d.Spread
	}
	lo, hi := scale.Score(d.Scale.Value(d.Location-d.Spread)), scale.Score(d.Scale.Value(d.Location+d.Spread))
	return (lo + hi) / 2, (hi - lo) / 2
}

// PlugIn returns the predictor for parcels that takes the variogram as true.
func (m *Model) PlugIn() engine.Predictor {
	if d, ok := m.parcels.predictor.(doubted); ok {
		return d.best
	}
	return m.parcels.predictor
}

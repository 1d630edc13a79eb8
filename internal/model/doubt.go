package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	// Above doubtSamples, a fitted variogram is as good as the true one.
	doubtSamples = 300
	rivalCount   = 8
)

// doubt widens the distributions of a method, which build makes of a kriging model, by
// the uncertainty of a variogram that was fitted to few samples.
func (f *fitting) doubt(build func(*kriging.Model) (engine.Predictor, error)) error {
	if _, given := f.givenVariogram(); given {
		return nil
	}
	rivals, err := f.rivals(build)
	for _, on := range []*Fitted{&f.model.cells, &f.model.parcels} {
		on.Predictor = doubted{on.Predictor, rivals, f.model.Shift}
	}
	return err
}

// rivals returns the method under other variograms that fit the samples, or
// nothing if the fitted one is to stand alone.
func (f *fitting) rivals(build func(*kriging.Model) (engine.Predictor, error)) ([]engine.Predictor, error) {
	if f.samples.Len() > doubtSamples || f.wls {
		return nil, nil
	}
	field := f.model.Field
	variograms, err := remember(f, "rivals", func() ([]variogram.Model, error) {
		return variogram.Plausible(f.ctx, f.samples, f.variogramOptions(), field.Kriging.Variogram(), rivalCount)
	})
	if err != nil || variograms == nil {
		return nil, err
	}
	field.Rivals = variograms
	var rivals []engine.Predictor
	for _, v := range variograms {
		kriged, err := kriging.Fit(f.samples, v, field.Options)
		if err != nil {
			return nil, err
		}
		m, err := build(kriged)
		if err != nil {
			return nil, err
		}
		if field.Transform == nil {
			rivals = append(rivals, m)
		} else {
			rivals = append(rivals, field.Transform.BackByMoments(m, f.samples))
		}
	}
	f.model.chose("uncertainty of the variogram", "included", fmt.Sprintf(
		"%d samples leave it open, so variances, intervals and probabilities allow for %d other variograms that also fit them", f.samples.Len(), rivalCount))
	return rivals, nil
}

// doubted is kriging with a fitted variogram. It takes errors and distributions
// from the rivals, if any, and keeps each value that agrees with its distribution.
type doubted struct {
	best   engine.Predictor
	rivals []engine.Predictor
	shift  float64
}

type doubtedWorker struct {
	best     engine.Worker
	rivals   []engine.Worker
	shift    float64
	theirs   []engine.Prediction
	mixtures []mixture
}

func (d doubted) NewWorker() engine.Worker {
	w := &doubtedWorker{best: d.best.NewWorker(), shift: d.shift}
	for _, r := range d.rivals {
		w.rivals = append(w.rivals, r.NewWorker())
	}
	return w
}

func (w *doubtedWorker) Predict(targets []engine.Target, out []engine.Prediction) {
	n := len(out)
	w.best.Predict(targets, out)
	w.theirs, w.mixtures = slices.Grow(w.theirs[:0], n)[:n], append(w.mixtures[:0], make([]mixture, n)...)
	for _, rival := range w.rivals {
		rival.Predict(targets, w.theirs)
		for i := range out {
			w.mixtures[i].add(&out[i].Distribution, &w.theirs[i].Distribution, w.shift)
		}
	}
	for i := range out {
		w.mixtures[i].apply(&out[i])
		keepInInterval(&out[i])
	}
}

func (d doubted) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out, err := leaveOneOut(ctx, d.best)
	if err != nil {
		return nil, err
	}
	mixtures := make([]mixture, len(out))
	for _, rival := range d.rivals {
		theirs, err := leaveOneOut(ctx, rival)
		if err != nil {
			return nil, err
		}
		for i := range out {
			mixtures[i].add(&out[i].Distribution, &theirs[i].Distribution, d.shift)
		}
	}
	for i := range out {
		mixtures[i].apply(&out[i])
		keepInInterval(&out[i])
	}
	return out, nil
}

// mixture sums the rivals' distributions, as their first two moments about the
// best one's: of the value, and of the score on the best one's scale.
type mixture struct {
	count        float64
	value, score [2]float64
}

func (m *mixture) add(ours, theirs *engine.Distribution, shift float64) {
	location, spread := onScale(theirs, ours, shift)
	offValue, offScore := theirs.Mean-ours.Mean, location-ours.Location
	m.count++
	m.value = [2]float64{m.value[0] + offValue, m.value[1] + offValue*offValue + theirs.Variance}
	m.score = [2]float64{m.score[0] + offScore, m.score[1] + offScore*offScore + spread*spread}
}

// apply gives p the mixture's distribution, and its value the error that
// follows. It leaves alone a value that is certain, as at a sample.
func (m *mixture) apply(p *engine.Prediction) {
	d, n := &p.Distribution, m.count
	if !(n > 0 && d.Variance > 0 && m.value[1]+m.score[1] < math.Inf(1)) {
		return
	}
	offValue, offScore := m.value[0]/n, m.score[0]/n
	p.Variance = max(0, p.Variance-d.Variance) + m.value[1]/n
	d.Mean, d.Variance = d.Mean+offValue, max(0, m.value[1]/n-offValue*offValue)
	d.Location, d.Spread = d.Location+offScore, math.Sqrt(max(0, m.score[1]/n-offScore*offScore))
}

// keepInInterval moves a value to the nearer of its 5% and 95% quantiles if it
// lies outside them, where it could contradict its own class. The mean of a very
// skewed distribution lies above both, and an unconstrained value may follow it.
func keepInInterval(p *engine.Prediction) {
	d := &p.Distribution
	if !(d.Variance > 0) || p.K == 0 && p.Value == d.Mean {
		return
	}
	lo, hi := d.Quantile(0.05), d.Quantile(0.95)
	if p.K == 0 {
		lo, hi = min(lo, d.Mean), max(hi, d.Mean)
	}
	if p.Value < lo || p.Value > hi {
		p.Value = max(lo, min(p.Value, hi))
		p.Variance, p.Status = d.Variance+(p.Value-d.Mean)*(p.Value-d.Mean), p.Status|engine.Moved
	}
}

// onScale returns the location and spread of theirs on the scale of ours. A
// simulated scale is ours alone, so there the two are compared as the lognormal
// laws with their moments.
func onScale(theirs, ours *engine.Distribution, shift float64) (location, spread float64) {
	// A ceiling changes a transform's values, but not its scores.
	_, ourScores := ours.Scale.(transform.BoxCox)
	_, theirScores := theirs.Scale.(transform.BoxCox)
	if ourScores && theirScores || theirs.Scale == ours.Scale {
		return theirs.Location, theirs.Spread
	}
	lognormal := func(d *engine.Distribution) (location, spread float64) {
		v := math.Log1p(d.Variance / ((d.Mean + shift) * (d.Mean + shift)))
		return math.Log(d.Mean+shift) - v/2, math.Sqrt(v)
	}
	location, spread = lognormal(theirs)
	origin, unit := lognormal(ours)
	return ours.Location + ours.Spread*(location-origin)/unit, ours.Spread * spread / unit
}

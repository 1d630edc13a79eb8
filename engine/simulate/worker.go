package simulate

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/internal/waves"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

// Worker evaluates a simulation for one goroutine.
type Worker struct {
	simulation *Simulation
	averager   waves.Averager
	centre     engine.Worker
	// krigers and backs have an entry for each share.
	krigers []contract.Kriger
	backs   []engine.Worker

	errors, kriged         []float64
	normal, laws, centreOf []engine.Prediction
}

// NewWorker returns scratch space for one goroutine.
func (s *Simulation) NewWorker() *Worker {
	w := &Worker{simulation: s}
	if s.centre != nil {
		w.centre = s.centre.NewWorker()
	}
	for _, h := range s.shares {
		w.krigers, w.backs = append(w.krigers, h.model.NewWorker().(contract.Kriger)), append(w.backs, h.back.NewWorker())
	}
	return w
}

// Simulate sets values[i*n+r] to realisation r, of n, of the mean on targets[i],
// and status[i] to the ways in which kriging fell back there. Realisation r is
// the same site in every call, on every worker.
func (w *Worker) Simulate(targets []engine.Target, values []float64, status []engine.Status) {
	s, count := w.simulation, len(targets)
	if count == 0 {
		return
	}
	clear(status[:count])
	w.laws, w.centreOf = reuse.Resize(w.laws, count), reuse.Resize(w.centreOf, count)
	if w.centre != nil {
		w.centre.Predict(targets, w.centreOf)
	}
	for k, h := range s.shares {
		w.drawErrors(k, targets)
		if s.opts.Transform == nil {
			copy(w.laws, w.normal)
		} else {
			w.backs[k].Predict(targets, w.laws)
		}
		for i := range targets {
			status[i] |= w.laws[i].Status
			w.realise(i, k, w.errors[i*h.fields.Columns:(i+1)*h.fields.Columns], values[i*s.opts.Realisations:])
		}
	}
}

// drawErrors sets errors to one share's kriging errors, and normal to their laws.
func (w *Worker) drawErrors(share int, targets []engine.Target) {
	h := w.simulation.shares[share]
	w.errors, w.normal = reuse.Resize(w.errors, len(targets)*h.fields.Columns), reuse.Resize(w.normal, len(targets))
	h.fields.On(&w.averager, targets, w.errors)
	w.kriged = reuse.Resize(w.kriged, len(w.errors))
	w.krigers[share].PredictSets(targets, w.normal, h.prepared, h.fields.Columns, w.kriged)
	simd.Axpy(w.errors, -1, w.kriged)
}

// realise turns one share's errors on target i into values.
func (w *Worker) realise(i, share int, errors, values []float64) {
	law, shares := w.laws[i].Distribution, len(w.krigers)
	if w.centre != nil && law.Variance > 0 {
		law.Location, law.Spread = recentre(law, w.centreOf[i].Value, w.simulation.opts.Transform)
	}
	var gain float64
	if variance := w.normal[i].Variance; variance > 0 {
		gain = law.Spread / math.Sqrt(variance)
	}
	for column, e := range errors {
		value := law.Location + gain*e
		if law.Scale != nil {
			value = law.Scale.Value(value)
		}
		values[column*shares+share] = value
	}
}

// recentre moves a rival's law to the given mean and keeps its mean square about
// that. It widens the law about its own mean, and then multiplies its values.
// That is exact without a transform and for the logarithm, and good to first
// order in between.
func recentre(d engine.Distribution, mean float64, scale *transform.BoxCox) (location, spread float64) {
	square := d.Variance + (d.Mean-mean)*(d.Mean-mean)
	if scale == nil {
		return mean, math.Sqrt(square)
	}
	from, to, lambda := d.Mean+scale.Shift, mean+scale.Shift, scale.Lambda
	if !(from > 0 && to > 0 && square < math.Inf(1)) {
		return d.Location, d.Spread
	}
	spread = d.Spread * math.Sqrt(math.Log1p(square/(to*to))/math.Log1p(d.Variance/(from*from)))
	location = d.Location + (1-lambda)*(d.Spread*d.Spread-spread*spread)/(2*math.Pow(from, lambda))
	factor := math.Pow(to/from, lambda)
	return factor*location + transform.BoxCox{Lambda: lambda}.Score(to/from), factor * spread
}

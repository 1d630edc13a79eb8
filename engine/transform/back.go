package transform

import (
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
)

// Back returns the predictor that gives, in the user's units, the results of
// one fitted to transformed samples with normal distributions. The seed fixes
// the draws for blocks whose distribution has to be simulated.
func (b BoxCox) Back(p engine.Predictor, seed uint64) engine.Predictor {
	return &back{
		inner: p, scale: b, shift: b.Shift, powers: newPowers(b.Lambda),
		draws: sync.OnceValue(func() *draws { return newDraws(seed) }),
	}
}

type back struct {
	inner  engine.Predictor
	scale  engine.Scale
	shift  float64
	powers *powers
	draws  func() *draws
}

// field is a worker that knows the joint distribution of points in a block.
type field interface {
	Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64)
	Nugget() float64
}

type worker struct {
	*back
	method engine.Worker
	field  field // nil for a method without a covariance model
	nodes  nodeLaws
}

func (b *back) NewWorker() engine.Worker {
	w := &worker{back: b, method: b.inner.NewWorker()}
	w.field, _ = w.method.(field)
	return w
}

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	w.method.Predict(targets, out)
	for i := range out {
		w.takeBack(&targets[i], &out[i])
	}
}

func (w *worker) takeBack(t *engine.Target, p *engine.Prediction) {
	if p.IsEmpty() {
		return
	}
	normal := p.Distribution
	p.Distribution = w.distribution(t, p)
	switch mean := p.Distribution.Mean; {
	case p.K > 0:
		// A constrained value varies as the block's true mean does, so it is
		// short of only the variance within the block.
		p.Value = w.powers.law(p.Value, p.Within).mean - w.shift
	case p.Value != normal.Mean:
		p.Value = w.powers.law(p.Value, p.Variance+p.Within).mean - w.shift
	default:
		p.Value = mean
	}
	bias := p.Value - p.Distribution.Mean
	p.Variance = p.Distribution.Variance + bias*bias
}

// distribution returns the distribution of the target's arithmetic mean.
func (w *worker) distribution(t *engine.Target, p *engine.Prediction) engine.Distribution {
	d := p.Distribution
	point := w.powers.law(d.Mean, d.Variance+p.Within)
	if t.Support.IsPoint() {
		d.Mean, d.Variance, d.Scale = point.mean-w.shift, point.variance(d.Variance), w.scale
		return d
	}
	if !t.Support.IsParcel() && w.isEven(t, p, point.rate) {
		return w.matched(point.mean, point.variance(d.Variance))
	}
	return w.averaged(t, p)
}

// isEven reports whether the samples say so little about differences inside a
// cell that these keep their prior variance. The relative error of assuming so
// is about a third of within²/variance on the log scale: here, under 1%.
func (w *worker) isEven(t *engine.Target, p *engine.Prediction, rate float64) bool {
	if w.field == nil {
		return len(t.Pieces) == 0
	}
	within := (p.Within - w.field.Nugget()) * rate * rate
	return within < 0.005 || within < 0.25 && within*within < 0.02*p.Distribution.Variance*rate*rate
}

// matched returns the transform's own kind of distribution with the given mean
// (before the shift) and variance.
func (w *worker) matched(mean, variance float64) engine.Distribution {
	location, spread := w.powers.match(mean, variance)
	return engine.Distribution{Mean: mean - w.shift, Variance: variance, Location: location, Spread: spread, Scale: w.scale}
}

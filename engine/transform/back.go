package transform

import (
	"math"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// Back returns the predictor that gives, in the user's units, the results of
// one fitted to the transformed samples, with normal distributions. The seed fixes
// the draws for blocks whose distribution has to be simulated.
func (b BoxCox) Back(p engine.Predictor, samples engine.Samples, seed uint64) engine.Predictor {
	back := b.newBack(p, samples)
	back.draws = sync.OnceValue(func() *draws { return newDraws(seed) })
	return back
}

// BackByMoments is like [BoxCox.Back], but never simulates. It gives the same
// means and variances sooner, and rougher tails for large uneven parcels.
func (b BoxCox) BackByMoments(p engine.Predictor, samples engine.Samples) engine.Predictor {
	return b.newBack(p, samples)
}

func (b BoxCox) newBack(p engine.Predictor, samples engine.Samples) *back {
	return &back{
		inner: p, scale: b, shift: b.Shift, powers: newPowers(b.Lambda), samples: samples,
		tree: sync.OnceValue(func() *neighbour.Tree { return neighbour.New(samples.X, samples.Y) }),
	}
}

type back struct {
	inner   engine.Predictor
	scale   engine.Scale
	shift   float64
	powers  *powers
	draws   func() *draws
	samples engine.Samples
	tree    func() *neighbour.Tree
}

// field is a worker that knows the joint distribution of points in a block.
type field interface {
	Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64)
	Nugget(block engine.Support) float64
}

type worker struct {
	*back
	method engine.Worker
	field  field // nil for a method without a covariance model
	nodes  nodeLaws
	found  []neighbour.Neighbour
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
	point := w.powers.law(normal.Mean, normal.Variance+p.Within)
	if point.rate*point.rate*(normal.Variance+p.Within) > wildVariance || math.IsInf(point.mean*point.mean, 0) {
		*p = engine.Empty(p.Status | engine.Extrapolated)
		return
	}
	p.Distribution = w.distribution(t, p, point)
	switch mean := p.Distribution.Mean; {
	case p.K > 0:
		// A constrained value varies as the block's true mean does, so it is
		// short of only the variance within the block.
		p.Value = w.powers.law(p.Value, p.Within).mean*revealed((mean+w.shift)/point.mean) - w.shift
	case p.Value != normal.Mean:
		p.Value = w.powers.law(p.Value, p.Variance+p.Within).mean - w.shift
	default:
		p.Value = mean
	}
	bias := p.Value - p.Distribution.Mean
	p.Variance = p.Distribution.Variance + bias*bias
}

// wildVariance, on the log scale, puts a mean 500 million times above its
// median. Only a trend that is extrapolated far gets there.
const wildVariance = 40

// revealed returns the factor on a constrained value, given the block's mean
// over what it would be with just the variogram's variation inside it. Within a
// tenth, that ratio is chance and is left out. Beyond a fifth, the samples show
// a hot spot that a geometric mean would miss, and it counts in full.
func revealed(ratio float64) float64 {
	if !(ratio > 0 && ratio < math.Inf(1)) {
		return 1
	}
	return math.Pow(ratio, max(0, min(1, 10*math.Abs(math.Log(ratio))-1)))
}

// distribution returns the distribution of the target's arithmetic mean.
func (w *worker) distribution(t *engine.Target, p *engine.Prediction, point law) engine.Distribution {
	d := p.Distribution
	if t.Support.IsPoint() {
		d.Mean, d.Variance, d.Scale = point.mean-w.shift, point.variance(d.Variance), w.scale
		return d
	}
	if !t.Support.IsParcel() && w.isEven(t, p, point.rate) {
		return w.matched(point.mean, point.variance(d.Variance))
	}
	return w.averaged(t, p, point.rate)
}

// isEven reports whether the samples say so little about differences inside a
// cell that these keep their prior variance. The relative error of assuming so
// is about a third of within²/variance on the log scale: here, under 1%
// where the variogram suits the samples.
func (w *worker) isEven(t *engine.Target, p *engine.Prediction, rate float64) bool {
	if w.field == nil {
		return len(t.Pieces) == 0
	}
	within := (p.Within - w.field.Nugget(t.Support)) * rate * rate
	return within < 0.005 || within < 0.25 && within*within < 0.02*p.Distribution.Variance*rate*rate
}

// matched returns the transform's own kind of distribution with the given mean
// (before the shift) and variance.
func (w *worker) matched(mean, variance float64) engine.Distribution {
	location, spread := w.powers.match(mean, variance)
	return engine.Distribution{Mean: mean - w.shift, Variance: variance, Location: location, Spread: spread, Scale: w.scale}
}

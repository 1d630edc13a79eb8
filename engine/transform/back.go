package transform

import (
	"math"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// Back returns the predictor that gives, in the user's units, the results of
// one fitted to the transformed samples, with normal distributions. The seed fixes
// the draws for blocks whose distribution has to be simulated. See also [SeesInside].
func (b BoxCox) Back(p engine.Predictor, samples engine.Samples, seed uint64) engine.Predictor {
	back := b.newBack(p, samples)
	back.draws = sync.OnceValue(func() *draws { return newDraws(seed) })
	return back
}

// BackByMoments is like [BoxCox.Back], but never simulates. It gives the same
// means and variances sooner, and rougher tails for large uneven parcels
// and for blocks near zero or the ceiling.
func (b BoxCox) BackByMoments(p engine.Predictor, samples engine.Samples) engine.Predictor {
	return b.newBack(p, samples)
}

func (b BoxCox) newBack(p engine.Predictor, samples engine.Samples) *back {
	lowest := curve{powers: newPowers(b.Lambda)}.under(0)
	if b.Ceiling > 0 {
		lowest = lowest.under(b.Ceiling + b.Shift)
	}
	return &back{
		inner: p, scale: b, plain: b.unbounded(), shift: b.Shift, curve: lowest, samples: samples,
		tree: sync.OnceValue(func() *neighbour.Tree { return neighbour.New(samples.X, samples.Y) }),
	}
}

type back struct {
	inner   engine.Predictor
	scale   BoxCox
	plain   engine.Scale // scale without its ceiling
	shift   float64
	curve   curve
	draws   func() *draws
	samples engine.Samples
	tree    func() *neighbour.Tree
}

// SeesInside reports whether p's workers know the joint distribution of the points
// in a block. If not, [BoxCox.Back] gives all parts of a block one shared error,
// which is cruder for large blocks.
func SeesInside(p engine.Predictor) bool {
	_, ok := p.NewWorker().(contract.Field)
	return ok
}

type worker struct {
	*back
	method engine.Worker
	field  contract.Field  // nil for a method without a covariance model
	kriger contract.Kriger // nil unless the samples have depths
	// within holds the batch's Within as the samples show it down a layer, and
	// deeper what that adds for the target in hand.
	within []float64
	deeper float64
	nodes  nodeLaws
	found  []neighbour.Neighbour
}

func (b *back) NewWorker() engine.Worker {
	w := &worker{back: b, method: b.inner.NewWorker()}
	if w.field, _ = w.method.(contract.Field); b.samples.Depths != nil {
		w.kriger, _ = w.method.(contract.Kriger)
	}
	return w
}

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	if w.method.Predict(targets, out); w.kriger != nil {
		w.within = reuse.Resize(w.within, len(targets))
		w.kriger.Deepen(targets, out, w.within)
	}
	for i := range out {
		if w.kriger != nil {
			w.deeper, out[i].Within = w.within[i]-out[i].Within, w.within[i]
		}
		w.takeBack(&targets[i], &out[i])
	}
}

func (w *worker) takeBack(t *engine.Target, p *engine.Prediction) {
	if p.IsEmpty() {
		return
	}
	normal := p.Distribution
	own, point := w.curve.raised(normal.Mean, normal.Variance+p.Within)
	if w.isWild(normal.Mean, normal.Variance+p.Within) {
		*p = engine.Empty(p.Status | engine.Extrapolated)
		return
	}
	p.Distribution = w.distribution(t, p, own, point)
	switch mean := p.Distribution.Mean; {
	case p.K > 0:
		// A constrained value varies as the block's true mean does, so it is
		// short of only the variance within the block.
		p.Value = w.meanOf(p.Value, p.Within)*revealed((mean+w.shift)/point.mean) - w.shift
	case p.Value != normal.Mean:
		p.Value = w.meanOf(p.Value, p.Variance+p.Within) - w.shift
	default:
		p.Value = mean
	}
	bias := p.Value - p.Distribution.Mean
	p.Variance = p.Distribution.Variance + bias*bias
}

// meanOf returns the mean, before the shift, of a point whose score is normal.
func (b *back) meanOf(mean, variance float64) float64 {
	_, l := b.curve.raised(mean, variance)
	return l.mean
}

// wildVariance, on the log scale, puts a mean 500 million times above its
// median. Only a trend that is extrapolated far gets there.
const wildVariance = 40

// isWild does not count a power's skew where its median is 0: that is clean ground.
func (w *worker) isWild(mean, variance float64) bool {
	l := w.curve.powers.law(mean, variance)
	return 1+w.scale.Lambda*mean > 0 && l.rate*l.rate*variance > wildVariance || math.IsInf(l.mean*l.mean, 0)
}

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
func (w *worker) distribution(t *engine.Target, p *engine.Prediction, own curve, point law) engine.Distribution {
	d := p.Distribution
	if t.Support.IsPoint() {
		d.Mean, d.Variance, d.Scale = point.mean-w.shift, point.variance(d.Variance), w.plain
		if own.ceiling > 0 {
			d.Scale = BoxCox{Lambda: w.scale.Lambda, Shift: w.shift, Ceiling: own.ceiling - w.shift}
		}
		return d
	}
	switch {
	case t.Support.IsParcel() || !w.isEven(t, p, point.rate):
		w.slice(t, p, point.rate)
	case point.rough:
		w.nodes.setWhole(d.Mean, d.Variance, p.Within)
	default:
		return w.matched(point.mean, point.variance(d.Variance))
	}
	return w.averaged(t.Support)
}

// isEven reports whether the samples say so little about differences inside a
// cell that these keep their prior variance. The relative error of assuming so
// is about a third of within²/variance on the log scale: here, under 1%
// where the variogram suits the samples.
func (w *worker) isEven(t *engine.Target, p *engine.Prediction, rate float64) bool {
	if w.field == nil {
		return len(t.Pieces) == 0
	}
	within := (p.Within - w.deeper - w.field.Nugget(t.Support)) * rate * rate
	return within < 0.005 || within < 0.25 && within*within < 0.02*p.Distribution.Variance*rate*rate
}

// matched returns the transform's own kind of distribution with the given mean
// (before the shift) and variance.
func (w *worker) matched(mean, variance float64) engine.Distribution {
	location, spread := w.curve.match(mean, variance)
	return engine.Distribution{Mean: mean - w.shift, Variance: variance, Location: location, Spread: spread, Scale: w.plain}
}

package kriging

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// estimator is what a predictor reports as its value.
type estimator int

const (
	unbiased estimator = iota
	constrained
	trendOnly
	matching
)

type predictor struct {
	model     *Model
	estimator estimator
}

func (p predictor) NewWorker() engine.Worker {
	terms := p.model.terms
	w := &worker{
		Model: p.model, estimator: p.estimator, blocks: p.model.accuracy.NewIntegrator(p.model.kernel), whole: p.model.whole,
		trendRow: make([]float64, terms), beta: make([]float64, terms), projection: make([]float64, terms+1),
	}
	w.far.worker, w.patches.worker, w.matcher.worker = w, w, w
	if w.far.farRule = fineRule; w.accuracy == block.Rough {
		w.far.farRule = roughRule
	}
	if w.covariance != nil {
		w.general = w.covariance.NewEvaluator(w.data, w.accuracy)
		w.whole = new(*w.whole)
		w.whole.set, w.own.set, w.far.set, w.atNodes.set = w.general.NewSet(), w.general.NewSet(), w.general.NewSet(), w.general.NewSet()
		w.whole.set.Take(w.whole.members)
	}
	return w
}

type worker struct {
	*Model
	estimator estimator
	blocks    *block.Integrator
	// whole is the model's, with a set of this worker's own.
	whole *system
	// general is nil for plain samples.
	general *datum.Evaluator
	atNodes places
	// nodesVariance is that of the weighted sum of the nodes that were seen last, before any sample.
	nodesVariance float64
	byPlace       byPlace
	layered       layered
	// along is nil unless other sets of values are kriged along with the samples' own.
	along *otherSets

	// trendRow is the x of the target in hand, and projection its [X z]'Σ⁻¹c.
	trendRow, projection, beta []float64
	rows, variances, sets      []float64
	own                        ownSystem
	far                        farField
	patches                    patchSolver
	matcher                    matcher
}

var _ contract.Kriger = (*worker)(nil)

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	switch {
	case w.estimator == matching && slices.ContainsFunc(targets, func(t engine.Target) bool { return len(t.Neighbours) > 0 }):
		w.matcher.predictMatching(targets, out)
	case w.neighbours == 0:
		w.far.predictGlobally(targets, out)
	case w.general != nil:
		w.bySquare(targets, func(s *system, members []int, some []engine.Target) {
			if w.far.out = reuse.Resize(w.far.out, len(some)); w.along != nil {
				w.along.dual = w.dual(s, w.along.prepared, w.along.count)
			}
			w.predictFrom(s, some, members, w.far.out)
			for k, i := range members {
				if out[i] = w.far.out[k]; w.own.stabilised {
					out[i].Status |= engine.Stabilised
				}
			}
		})
	default:
		w.patches.predictLocally(targets, out)
	}
}

// batch is the number of targets in one triangular product: enough for BLAS
// to run at full speed, few enough to stay in the cache.
const batch = 256

// predictFrom predicts every target from the same system. members, unless it is
// nil, gives their places in the batch.
func (w *worker) predictFrom(s *system, targets []engine.Target, members []int, out []engine.Prediction) {
	for from := 0; from < len(targets); from += batch {
		some := targets[from:min(from+batch, len(targets))]
		w.covarianceRows(s, some)
		if w.along != nil {
			w.krigeAlong(w.rows, w.along.dual[:len(s.members)*w.along.count], some, members, from)
		}
		s.whiten(w.rows, len(some))
		for i := range some {
			row := w.load(s, i, &some[i])
			w.conclude(&out[from+i], &some[i], &s.trend, w.variances[i], simd.Dot(row, row))
		}
	}
}

// whitenedRows sets rows to each target's L⁻¹c, and variances to its C_BB.
func (w *worker) whitenedRows(s *system, targets []engine.Target) {
	w.covarianceRows(s, targets)
	s.whiten(w.rows, len(targets))
}

func (w *worker) covarianceRows(s *system, targets []engine.Target) {
	n := len(s.members)
	w.rows, w.variances = reuse.Resize(w.rows, len(targets)*n), reuse.Resize(w.variances, len(targets))
	for i := range targets {
		w.variances[i] = w.covariances(w.rows[i*n:(i+1)*n], &s.places, targets[i].Support)
	}
}

// load makes t, whose whitened row is the k-th, the target in hand.
func (w *worker) load(s *system, k int, t *engine.Target) (row []float64) {
	row = w.rows[k*len(s.members):][:len(s.members)]
	s.project(w.projection, row)
	w.row(w.trendRow, t.Covariates, t.Support.Depth())
	return row
}

// trendGap sets gap to R⁻¹(x − u), the trend's part in the error of a target
// whose whitened row is L⁻¹c. It also sets projection.
func (w *worker) trendGap(gap []float64, s *system, row, covariates []float64, depth engine.Depth) {
	s.project(w.projection, row)
	w.row(gap, covariates, depth)
	for j := range gap {
		gap[j] -= w.projection[j]
	}
	s.trend.solve(gap)
}

// covariances sets dst to the covariances between samples and a support's
// mean, and returns that mean's variance. The nugget counts for a point alone.
func (w *worker) covariances(dst []float64, p *places, s engine.Support) float64 {
	if p.set != nil {
		if p.set.Row(dst, s); !s.IsPoint() {
			return w.general.Variance(s)
		}
		p.set.AddNuggets(dst, s, w.sameSpot, w.extra)
		return w.general.Variance(s) + w.variogram.Nugget
	}
	xs, ys := p.x, p.y
	w.blocks.Set(s)
	w.blocks.Covariances(dst, xs, ys)
	if !s.IsPoint() {
		return w.blocks.Variance()
	}
	at, nugget, tolerance := s.Centre(), w.variogram.Nugget, w.sameSpot
	for i, x := range xs {
		if math.Abs(x-at[0]) <= tolerance && math.Abs(ys[i]-at[1]) <= tolerance {
			dst[i] += nugget
		}
	}
	return w.kernel.Sill + nugget
}

// conclude finishes a prediction from trendRow (x), projection (u and c'Σ⁻¹z),
// the target's variance C_BB and explained = c'Σ⁻¹c:
//
//	ked  x'β + c'Σ⁻¹r      C_BB − c'Σ⁻¹c + (x − u)'V(x − u)
//	ck   x'β + K c'Σ⁻¹r    ked's variance + (√P − √Q)²
//	gls  x'β               C_BB − 2x'Vu + x'Vx
//
// with P = C_BB − x'Vx, Q = c'Σ⁻¹c − u'Vu and K = √(P/Q).
func (w *worker) conclude(out *engine.Prediction, t *engine.Target, fit *trend, variance, explained float64) {
	x, u := w.trendRow, w.projection[:w.terms]
	fit.solve(x)
	fit.solve(u)
	mean, residual := w.level+dot(x, fit.effects), w.projection[w.terms]-dot(u, fit.effects)
	var xx, uu, gap float64
	for j := range x {
		xx, uu, gap = xx+x[j]*x[j], uu+u[j]*u[j], gap+(x[j]-u[j])*(x[j]-u[j])
	}
	sill := w.kernel.Sill + w.variogram.Nugget
	if w.general != nil && t.Aliquots > 0 {
		sill = w.variogram.Nugget + w.general.Column(t.Support.Depth())
	} else if w.general != nil && !t.Support.IsPoint() {
		sill = w.variogram.Nugget + w.general.Usual(t.Support.Depth())
	}
	if t.Aliquots > 0 {
		variance += max(0, sill-variance) / float64(t.Aliquots)
	}
	mse := variance - explained + gap
	if mse < 1e-14*sill {
		mse = 0
	}
	*out = engine.Gaussian(mean+residual, mse)
	if variance-explained+gap < -1e-6*sill {
		out.Status |= engine.Stabilised
	}
	if fit.anyDropped && w.neighbours > 0 {
		out.Status |= engine.TermDropped
	}
	if !t.Support.IsPoint() {
		if out.Within = max(0, sill-variance) + w.trendWithin(t, fit); t.Aliquots == 0 {
			out.Within += w.profileWithin(t.Support.Depth(), fit)
		}
	}
	switch p, q := variance-xx, explained-uu; {
	case w.estimator == trendOnly:
		out.Value, out.Variance = mean, mse+max(q, 0)
	case w.estimator == unbiased:
	case p > 0 && q > leastSignal*sill && q > 1e-9*explained:
		out.K = math.Sqrt(p / q)
		out.Value, out.Variance = mean+out.K*residual, mse+q*(out.K-1)*(out.K-1)
	default:
		out.Status |= engine.Unconstrained
	}
}

// leastSignal is the share of the sill below which Q counts as vanished: the
// kriged residual that K would inflate is then no larger than the error of
// the block integrals.
const leastSignal = 1e-12

// trendWithin returns β'Mβ, the variance of the trend inside a block.
func (w *worker) trendWithin(t *engine.Target, fit *trend) (variance float64) {
	if len(t.Pieces) == 0 || w.terms < 2 {
		return 0
	}
	fit.coefficients(w.beta)
	for _, piece := range t.Pieces {
		var deviation float64
		for j, scale := range w.scale[:w.data.Own] {
			deviation += w.beta[j+1] * scale * (piece.Covariates[j] - t.Covariates[j])
		}
		variance += piece.Share * deviation * deviation
	}
	return variance
}

// targetsPerSystem is how many targets are solved together: one, where each has its own neighbours.
func (w *worker) targetsPerSystem() int {
	if w.neighbours > 0 {
		return 1
	}
	return batch
}

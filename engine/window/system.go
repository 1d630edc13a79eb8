package window

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// The columns of a system.
const (
	ones = iota
	values
	firstCovariate
)

// system is the factorised covariance Σ = LL' of a local model's members. It
// belongs to one goroutine.
type system struct {
	*local
	covariance *covar.Kernel
	blocks     *block.Integrator
	// unseen, if not nil, gives the part of the nugget that a block may keep.
	unseen *block.Integrator
	xs, ys []float64
	// factor is L, or L⁻¹ once inverted: a product is faster than a solve.
	factor   []float64
	inverted bool
	// whitened holds L⁻¹ times each column, and sums each column's 1'Σ⁻¹.
	whitened, sums []float64
	status         engine.Status
	sameSpot       float64
	space          *space
}

// space is the scratch that one goroutine's systems share.
type space struct{ rows, variances, gap []float64 }

func newSystem(l *local) *system {
	n, columns := len(l.members), firstCovariate+len(l.columns)
	s := &system{
		local: l, covariance: l.kernel(), xs: make([]float64, n), ys: make([]float64, n),
		whitened: make([]float64, columns*n), sums: make([]float64, columns),
	}
	s.blocks = block.NewIntegrator(s.covariance)
	if hidden, some := l.hidden(); some {
		s.unseen = block.NewIntegrator(hidden.kernel())
	}
	for k, i := range l.members {
		s.xs[k], s.ys[k] = l.x[i], l.y[i]
		s.column(ones)[k], s.column(values)[k] = 1, l.value(i)
		for j, column := range l.columns {
			s.column(firstCovariate + j)[k] = column[i]
		}
	}
	var stabilised bool
	if s.factor, stabilised = l.factorise(nil, s.covariance, s.xs, s.ys, l.members); stabilised || l.raised {
		s.status = engine.Stabilised
	}
	linalg.SolveLower(s.factor, n, s.whitened, columns)
	for j := range s.sums {
		s.sums[j] = simd.Dot(s.column(ones), s.column(j))
	}
	return s
}

// factorise returns the Cholesky factor of the covariance of some samples, in
// buffer if that has room, and whether it needed an extra nugget.
func (l *local) factorise(buffer []float64, k *covar.Kernel, xs, ys []float64, samples []int) (factor []float64, stabilised bool) {
	n, sill := len(samples), l.sill+l.nugget
	factor = reuse.Resize(buffer, n*n)
	for extra := 0.0; ; extra = max(1e-9, 100*extra) {
		for row, i := range samples {
			k.Row(factor[row*n:row*n+row], xs, ys, xs[row], ys[row])
			factor[row*n+row] = sill*(1+extra) + l.noise[i]
		}
		// With the diagonal doubled, only values beyond float64 can fail.
		if linalg.Cholesky(factor, n) || extra > 1 {
			return factor, extra > 0
		}
	}
}

func (s *system) column(j int) []float64 { return s.whitened[j*len(s.xs):][:len(s.xs)] }

func (s *system) invert() {
	linalg.InvertLower(s.factor, len(s.xs))
	s.inverted = true
}

// whiten replaces each of count rows v by L⁻¹v.
func (s *system) whiten(rows []float64, count int) {
	linalg.Whiten(s.factor, len(s.xs), s.inverted, rows, count)
}

// Predict kriges on the layer's scale.
func (s *system) Predict(targets []engine.Target, out []engine.Prediction) {
	const batch = 256
	n, w := len(s.xs), s.space
	for from := 0; from < len(targets); from += batch {
		some := targets[from:min(from+batch, len(targets))]
		w.rows, w.variances = reuse.Resize(w.rows, len(some)*n), reuse.Resize(w.variances, len(some))
		for i := range some {
			w.variances[i] = s.covariances(w.rows[i*n:][:n], some[i].Support)
		}
		s.whiten(w.rows, len(some))
		for i := range some {
			out[from+i] = s.conclude(&some[i], w.rows[i*n:][:n], w.variances[i])
		}
	}
}

// keptNugget returns the part of the nugget that stays in a block's variance.
func (s *system) keptNugget(block engine.Support) float64 {
	if s.unseen == nil {
		return 0
	}
	s.unseen.Set(block)
	return s.unseen.Variance()
}

// covariances sets dst to those between the members and a support's mean, and
// returns that mean's variance. The nugget counts for a point alone.
func (s *system) covariances(dst []float64, support engine.Support) float64 {
	s.blocks.Set(support)
	s.blocks.Covariances(dst, s.xs, s.ys)
	if !support.IsPoint() {
		return s.blocks.Variance() + s.keptNugget(support)
	}
	at := support.Centre()
	for k, x := range s.xs {
		if math.Abs(x-at[0]) <= s.sameSpot && math.Abs(s.ys[k]-at[1]) <= s.sameSpot {
			dst[k] += s.nugget
		}
	}
	return s.sill + s.nugget
}

// estimate is simple kriging about the members' generalised least squares mean,
// given row = L⁻¹c. It returns that mean's weight 1 − 1'Σ⁻¹c too, and sets gap
// to the target's covariates less the kriged ones.
func (s *system) estimate(row, covariates, gap []float64) (value, weight float64) {
	weight = 1 - simd.Dot(row, s.column(ones))
	krige := func(j int) float64 { return simd.Dot(row, s.column(j)) + weight*s.sums[j]/s.sums[ones] }
	value = s.level + krige(values)
	for j := range gap {
		x := (covariates[j] - s.centre[j]) / s.spread[j]
		gap[j] = x - krige(firstCovariate+j)
		value += x*s.slopes[j] + gap[j]*s.trend().correction[j]
	}
	return value, weight
}

// conclude adds to the error of simple kriging that of the mean, whose variance
// is 1/1'Σ⁻¹1, and that of the slopes.
func (s *system) conclude(t *engine.Target, row []float64, variance float64) engine.Prediction {
	s.space.gap = reuse.Resize(s.space.gap, len(s.columns))
	gap := s.space.gap
	value, weight := s.estimate(row, t.Covariates, gap)
	mse := variance - simd.Dot(row, row) + weight*weight/s.sums[ones] + s.slopeError(gap, gap)
	if mse < 1e-14*(s.sill+s.nugget) {
		mse = 0
	}
	out := engine.Gaussian(value, mse)
	out.Status = s.status
	if !t.Support.IsPoint() {
		out.Within = max(0, s.sill+s.nugget-variance) + s.trendWithin(t)
	}
	return out
}

// trendWithin returns the variance of the trend inside a block.
func (s *system) trendWithin(t *engine.Target) (variance float64) {
	trend := s.trend()
	for _, piece := range t.Pieces {
		var deviation float64
		for j, slope := range s.slopes {
			deviation += (slope + trend.correction[j]) * (piece.Covariates[j] - t.Covariates[j]) / s.spread[j]
		}
		variance += piece.Share * deviation * deviation
	}
	return variance
}

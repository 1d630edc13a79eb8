package hked

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// misses are kriging's leave-one-out errors, from which local variances come.
type misses struct {
	x, y, noise []float64
	tree        *neighbour.Tree
	kernel      *covar.Kernel
	nugget      float64
	kriged      []engine.Prediction
	// deviation is the expected size of each error, and u the error over it. The
	// weight is 1 unless part of the error is the measurement's.
	deviation, u, weight []float64
	// mean is the weighted mean of u².
	mean float64
	// score is the normal score of each kriged value; ladder maps values to scores.
	score  []float64
	ladder [knots]float64
}

// Kriged values enter the regressions as normal scores, which suits any skew and
// bounds extrapolation. These are tabulated at knots from −reach to reach.
const (
	knots = 21
	reach = 2.5
)

func knotScore(position float64) float64 { return reach * (2*position/(knots-1) - 1) }

func newMisses(s engine.Samples, kriged []engine.Prediction, v variogram.Model) *misses {
	n, terms := s.Len(), make([]covar.Term, len(v.Terms))
	for i, t := range v.Terms {
		terms[i] = covar.Term(t)
	}
	column := func() []float64 { return make([]float64, n) }
	m := &misses{
		x: s.X, y: s.Y, noise: column(), tree: neighbour.New(s.X, s.Y), kernel: covar.New(covar.Terms(v.Terms)), nugget: v.Nugget, kriged: kriged,
		deviation: column(), u: column(), weight: column(), score: column(),
	}
	copy(m.noise, s.ErrorVariance)
	values, sizes, total := column(), column(), 0.0
	for i, p := range kriged {
		values[i], m.deviation[i] = p.Value, math.Sqrt(p.Variance+m.noise[i])
		sizes[i] = math.Abs(s.Z[i] - p.Value)
		if p.Variance > 0 {
			share := p.Variance / (p.Variance + m.noise[i])
			m.u[i], m.weight[i] = (s.Z[i]-p.Value)/m.deviation[i], share*share
			m.mean, total = m.mean+m.weight[i]*m.u[i]*m.u[i], total+m.weight[i]
		}
	}
	if m.mean /= total; !(m.mean > 0) {
		m.mean = 1 // an exact fit says nothing about the variance
	}
	slices.Sort(values)
	slices.Sort(sizes)
	// Where kriged values are all but equal, their order only tells which sample
	// was left out of the mean, and so gives its error away. Blurring hides that.
	blur := sizes[n/2] / 4
	for k := range m.ladder {
		rank := distuv.UnitNormal.CDF(knotScore(float64(k))) * float64(n-1)
		i := int(rank)
		m.ladder[k] = values[i] + (rank-float64(i))*(values[i+1]-values[i]) + blur*knotScore(float64(k))
	}
	for i, p := range kriged {
		m.score[i] = m.scoreOf(p.Value)
	}
	return m
}

func (m *misses) scoreOf(value float64) float64 {
	switch k, _ := slices.BinarySearch(m.ladder[:], value); k {
	case 0:
		return -reach
	case knots:
		return reach
	default:
		return knotScore(float64(k-1) + (value-m.ladder[k-1])/(m.ladder[k]-m.ladder[k-1]))
	}
}

// square returns u² relative to the site's mean of it.
func (m *misses) square(u float64) float64 { return u * u / m.mean }

// screened is the number of neighbours beyond which a sample has next to no
// kriging weight.
const screened = 24

// absence is what the other samples' errors would be without one sample.
type absence struct {
	sample int
	// around are the other samples, the nearest first. The first of them have
	// new errors in u.
	around []neighbour.Neighbour
	u      []float64

	xs, ys, factor, rows []float64
}

// leaveOut uses that the errors of samples i and j have the correlation
// ρ = −λ σⱼ/σᵢ, where λ is j's weight in kriging i. Without sample i, uⱼ becomes
// (uⱼ − ρuᵢ)/√(1 − ρ²).
func (a *absence) leaveOut(m *misses, i, neighbours int) {
	a.sample = i
	a.around = m.tree.Nearest(m.x[i], m.y[i], max(neighbours, screened)+1, a.around[:0])
	a.around = slices.Delete(a.around, 0, 1)
	a.u = a.u[:0]
	for k, lambda := range a.weights(m, a.around[:min(screened, len(a.around))]) {
		j := a.around[k].Index
		rho := 0.0
		if m.weight[i] > 0 {
			rho = max(-0.999, min(0.999, -lambda*m.deviation[j]/m.deviation[i]))
		}
		a.u = append(a.u, (m.u[j]-rho*m.u[i])/math.Sqrt(1-rho*rho))
	}
}

// weights returns the ordinary kriging weights of the samples near for the absent
// one, or none if their system is singular.
func (a *absence) weights(m *misses, near []neighbour.Neighbour) []float64 {
	n := len(near)
	a.xs, a.ys, a.factor, a.rows = reuse.Resize(a.xs, n), reuse.Resize(a.ys, n), reuse.Resize(a.factor, n*n), reuse.Resize(a.rows, 2*n)
	c, ones := a.rows[:n], a.rows[n:]
	for k, other := range near {
		a.xs[k], a.ys[k], ones[k] = m.x[other.Index], m.y[other.Index], 1
		m.kernel.Row(a.factor[k*n:k*n+k], a.xs, a.ys, a.xs[k], a.ys[k])
		a.factor[k*n+k] = m.kernel.Sill*(1+1e-10) + m.nugget + m.noise[other.Index]
	}
	m.kernel.Row(c, a.xs, a.ys, m.x[a.sample], m.y[a.sample])
	if !linalg.Cholesky(a.factor, n) {
		return nil
	}
	linalg.SolveLower(a.factor, n, a.rows, 2)
	simd.Axpy(c, (1-simd.Dot(ones, c))/simd.Dot(ones, ones), ones)
	for k := n - 1; k >= 0; k-- {
		c[k] /= a.factor[k*n+k]
		simd.Axpy(c[:k], -c[k], a.factor[k*n:])
	}
	return c
}

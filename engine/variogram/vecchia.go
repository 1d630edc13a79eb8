package variogram

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// vecchia approximates the restricted log-likelihood by a product of small
// conditional densities, at a cost in proportion to the number of blocks.
type vecchia struct {
	*survey
	blocks  []block
	threads int
	scratch sync.Pool
}

func newVecchia(ctx context.Context, s *survey, budget, threads int) *vecchia {
	v := &vecchia{survey: s, blocks: blocksOf(ctx, s, blockPlan{16, 48, budget}, threads), threads: threads}
	v.scratch.New = func() any { return &blockWork{} }
	return v
}

// tally holds sums over blocks. G is the Gram matrix of the whitened trend
// columns and residuals.
type tally struct {
	count  int
	logDet float64
	gram   []float64
	// dLogDet and dGram hold, per parameter, ∂log|Σ| and an H with ∂G = −(H + H').
	dLogDet, dGram []float64
	// information is Fisher's.
	information []float64
}

func newTally(columns, q int) *tally {
	return &tally{
		gram: make([]float64, columns*columns), dLogDet: make([]float64, q),
		dGram: make([]float64, q*columns*columns), information: make([]float64, q*q),
	}
}

func (t *tally) add(o *tally) {
	t.count += o.count
	t.logDet += o.logDet
	floats.Add(t.gram, o.gram)
	floats.Add(t.dLogDet, o.dLogDet)
	floats.Add(t.dGram, o.dGram)
	floats.Add(t.information, o.information)
}

func (v *vecchia) score(ctx context.Context, m Model, parameters []parameter) (score, bool) {
	// The parts do not depend on the threads, and so neither does the rounding.
	parts := make([]*tally, min(64, (len(v.blocks)+3)/4))
	columns := v.columns()
	// The caller reads a cancellation from ctx.
	_ = parallel.Do(ctx, v.threads, len(parts), func() func(int) {
		c := newLagCovariance(m, parameters)
		return func(k int) {
			work := v.scratch.Get().(*blockWork)
			defer v.scratch.Put(work)
			sum := newTally(len(columns), len(parameters))
			for _, b := range v.blocks[k*len(v.blocks)/len(parts) : (k+1)*len(v.blocks)/len(parts)] {
				if !work.factorise(v.survey, b, c) {
					return
				}
				work.accumulate(sum, b, c, columns)
			}
			parts[k] = sum
		}
	})
	if slices.Contains(parts, nil) {
		return score{}, false
	}
	for _, part := range parts[1:] {
		parts[0].add(part)
	}
	return parts[0].restricted(len(v.trend), parts[0].count < len(v.z))
}

// restricted integrates the p coefficients of the trend out. With v = (−β, 1),
// the residual sum of squares is v'Gv, and the derivative of minus twice the
// log-likelihood is ∂log|Σ| + tr((Gxx⁻¹ + vv')∂G).
func (t *tally) restricted(p int, thinned bool) (score, bool) {
	c := p + 1
	factor := make([]float64, p*p)
	for i := range p {
		copy(factor[i*p:][:p], t.gram[i*c:])
		if thinned {
			// The kept blocks may hold no sample of a rare class.
			factor[i*p+i] += 1e-6
		}
	}
	if !linalg.Cholesky(factor, p) {
		return score{}, false
	}
	s := newScore(len(t.dLogDet))
	v := slices.Clone(t.gram[p*c:])
	linalg.SolveLower(factor, p, v, 1)
	squares := v[p] - floats.Dot(v[:p], v[:p])
	logDet := t.logDet + logDeterminant(factor, p, 0) - float64(p)*math.Log(float64(t.count))
	s.value = -(float64(t.count-p)*math.Log(2*math.Pi) + logDet + squares) / 2

	linalg.SolveLowerTransposed(factor, p, v, 1)
	linalg.InvertFromCholesky(factor, p)
	v[p] = -1
	weights := make([]float64, c*c)
	for i := range c {
		if i < p {
			copy(weights[i*c:], factor[i*p:][:p])
		}
		floats.AddScaled(weights[i*c:][:c], v[i], v)
	}
	for j := range s.gradient {
		s.gradient[j] = floats.Dot(weights, t.dGram[j*c*c:][:c*c]) - t.dLogDet[j]/2
	}
	copy(s.information, t.information)
	return s, s.isFinite()
}

// blockWork is one goroutine's space for a block of k members, g in its group.
type blockWork struct {
	x, y, dx, dy []float64
	// factor is L, the Cholesky factor of the members' covariance.
	factor                          []float64
	rows, whitener, square, product []float64
}

func (w *blockWork) factorise(s *survey, b block, c *lagCovariance) bool {
	k := len(b.members)
	w.x, w.y = zeroed(w.x, k), zeroed(w.y, k)
	w.dx, w.dy = zeroed(w.dx, k*(k+1)/2), zeroed(w.dy, k*(k+1)/2)
	for i, member := range b.members {
		x, y := s.x[member], s.y[member]
		w.x[i], w.y[i] = x, y
		dx, dy := w.dx[i*(i+1)/2:][:i], w.dy[i*(i+1)/2:][:i]
		for j := range dx {
			dx[j], dy[j] = w.x[j]-x, w.y[j]-y
		}
	}
	c.evaluate(w.dx, w.dy)
	w.factor = unpack(w.factor, c.value, k)
	for i, member := range b.members {
		w.factor[i*k+i] += c.model.Nugget + s.noise[member]
	}
	return factorise(w.factor, k, c.model.Sill())
}

// unpack spreads a packed lower triangle over a square whose upper one is 0.
func unpack(square, packed []float64, k int) []float64 {
	square = zeroed(square, k*k)
	for i := range k {
		copy(square[i*k:], packed[i*(i+1)/2:][:i+1])
	}
	return square
}

// groupWhitener returns the group's g rows of L⁻¹, in buffer.
func (w *blockWork) groupWhitener(buffer []float64, b block) []float64 {
	k := len(b.members)
	g := k - b.given
	buffer = zeroed(buffer, g*k)
	for i := range g {
		buffer[i*k+b.given+i] = 1
	}
	linalg.SolveLowerTransposed(w.factor, k, buffer, g)
	return buffer
}

// accumulate adds a factorised block to the sums. Let Y be the columns times L⁻¹, and
// A the group's rows of L⁻¹ ∂Σ L⁻ᵀ, cut to the lower triangle with the diagonal
// halved. Then the group's rows of ∂Y are −AY, and ∂log|Σ| is twice A's trace.
func (w *blockWork) accumulate(sum *tally, b block, c *lagCovariance, columns [][]float64) {
	k, nc, q := len(b.members), len(columns), len(c.parameters)
	g := k - b.given
	w.rows = zeroed(w.rows, (nc+q*g)*k)
	y, a := w.rows[:nc*k], w.rows[nc*k:]
	for j, column := range columns {
		for i, member := range b.members {
			y[j*k+i] = column[member]
		}
	}
	w.whitenDerivatives(a, b, c)
	linalg.SolveLower(w.factor, k, w.rows, nc+q*g)
	sum.count += g
	sum.logDet += logDeterminant(w.factor, k, b.given)
	linalg.Gemm(false, true, nc, nc, g, 1, y[b.given:], k, y[b.given:], k, 1, sum.gram, nc)

	for r := range q * g {
		row, diagonal := a[r*k:][:k], b.given+r%g
		sum.dLogDet[r/g] += row[diagonal]
		row[diagonal] /= 2
		clear(row[diagonal+1:])
	}
	w.product = zeroed(w.product, q*g*nc)
	linalg.Gemm(false, true, q*g, nc, k, 1, a, k, y, k, 0, w.product, nc)
	for i := range q {
		linalg.Gemm(false, false, nc, nc, g, 1, y[b.given:], k, w.product[i*g*nc:], nc, 1, sum.dGram[i*nc*nc:], nc)
		for j := range q {
			// Before halving, the diagonal counts half: twice what it does now.
			ai, aj := a[i*g*k:][:g*k], a[j*g*k:][:g*k]
			dot := floats.Dot(ai, aj)
			for d := b.given; d < g*k; d += k + 1 {
				dot += ai[d] * aj[d]
			}
			sum.information[i*q+j] += dot
		}
	}
}

// whitenDerivatives fills a with the group's rows of L⁻¹ ∂Σ, parameter by parameter.
func (w *blockWork) whitenDerivatives(a []float64, b block, c *lagCovariance) {
	if len(c.parameters) == 0 {
		return
	}
	k := len(b.members)
	g := k - b.given
	w.whitener = w.groupWhitener(w.whitener, b)
	for j, p := range c.parameters {
		rows := a[j*g*k:][:g*k]
		if p.role == roleNugget {
			copy(rows, w.whitener)
			continue
		}
		// ∂Σ = T + T', which two products apply faster than T can be mirrored.
		w.square = unpack(w.square, c.derivatives[j], k)
		for i := range k {
			w.square[i*k+i] /= 2
		}
		linalg.Gemm(false, false, g, k, k, 1, w.whitener, k, w.square, k, 0, rows, k)
		linalg.Gemm(false, true, g, k, k, 1, w.whitener, k, w.square, k, 1, rows, k)
	}
}

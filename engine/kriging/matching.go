package kriging

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// maxMatched bounds a block's neighbours, every pair of which takes an
	// integral. A road that borders more parcels than this is left to ck.
	maxMatched = 64
	// maxPairs bounds the cache of covariances between blocks.
	maxPairs = 1 << 14
	// offsetSteps is the number of steps in a cell's side to which the offset
	// between two cells is rounded, so that all pairs of a grid share a few.
	offsetSteps = 1 << 14
)

// CovarianceMatching returns covariance-matching constrained kriging (Aldworth
// and Cressie 2003), which constrains the covariances between a block and its
// [engine.Target.Neighbours] as well as their variances. Without neighbours it
// is [Model.Constrained], to which it also falls back, as [engine.Unmatched]: always,
// for samples that are not plain.
func (m *Model) CovarianceMatching() engine.Predictor { return predictor{m, matching} }

// matcher is the scratch space of covariance matching.
type matcher struct {
	worker *worker

	// blocks are the targets in hand and their neighbours, each support once.
	blocks []engine.Target
	index  map[engine.Support]int

	pairs map[[2]engine.Support]float64
	other *block.Integrator

	group           []int
	x, u, residuals []float64
	p, q            []float64
	eigen           mat.EigenSym
	vectors         mat.Dense
	values          []float64
	pRoot, qRoot    []float64
}

// predictMatching predicts a block's neighbours from the block's own samples,
// since Q is the covariance of residuals that were kriged from one system.
func (c *matcher) predictMatching(targets []engine.Target, out []engine.Prediction) {
	w := c.worker
	if c.index == nil {
		c.index, c.pairs, c.other = map[engine.Support]int{}, map[[2]engine.Support]float64{}, block.NewIntegrator(w.kernel)
	}
	step := w.targetsPerSystem()
	for from := 0; from < len(targets); from += step {
		some := targets[from:min(from+step, len(targets))]
		s := w.systemFor(some[0].Support)
		w.whitenedRows(s, c.gather(some))
		for i := range some {
			t, p := &some[i], &out[from+i]
			k := c.index[t.Support]
			row := w.load(s, k, t)
			w.conclude(p, t, &s.trend, w.variances[k], simd.Dot(row, row))
			if len(t.Neighbours) > 0 && (p.K == 0 || w.general != nil || !isMatchable(t) || !c.match(s, t, p)) {
				p.Status |= engine.Unmatched
			}
			if w.own.stabilised {
				p.Status |= engine.Stabilised
			}
		}
	}
}

func isMatchable(t *engine.Target) bool {
	return !t.Support.IsPoint() && len(t.Neighbours) <= maxMatched
}

func (c *matcher) gather(targets []engine.Target) []engine.Target {
	clear(c.index)
	c.blocks = c.blocks[:0]
	add := func(s engine.Support) {
		if _, known := c.index[s]; !known {
			c.index[s], c.blocks = len(c.blocks), append(c.blocks, engine.Target{Support: s})
		}
	}
	for i := range targets {
		add(targets[i].Support)
		if isMatchable(&targets[i]) {
			for _, n := range targets[i].Neighbours {
				add(n.Support)
			}
		}
	}
	return c.blocks
}

// match replaces ck's answer by the first component of
//
//	Xβ + P₁Q₁⁻¹C'Σ⁻¹r    ked's variance + (P₁ − Q₁)²
//
// where P₁ and Q₁ are the symmetric roots of P and Q, now matrices over the
// target and its neighbours. It reports false if either has no such root.
func (c *matcher) match(s *system, t *engine.Target, out *engine.Prediction) bool {
	w := c.worker
	m := 1 + len(t.Neighbours)
	explained := c.fillMatrices(s, t)
	least := leastSignal * w.variogram.Sill()
	if !c.decompose(c.p, m, least) {
		return false
	}
	c.pRoot = c.firstOfRoot(c.pRoot)
	if !c.decompose(c.q, m, max(least, 1e-9*explained)) {
		return false
	}
	c.qRoot = c.firstOfRoot(c.qRoot)
	value, variance := w.level+dot(c.x[:w.terms], s.trend.effects), out.Distribution.Variance
	for k, eigenvalue := range c.values {
		var ofRoot, ofResiduals float64
		for i := range m {
			ofRoot += c.vectors.At(i, k) * c.pRoot[i]
			ofResiduals += c.vectors.At(i, k) * c.residuals[i]
		}
		value += ofRoot * ofResiduals / math.Sqrt(eigenvalue)
		variance += (c.pRoot[k] - c.qRoot[k]) * (c.pRoot[k] - c.qRoot[k])
	}
	out.Value, out.Variance = value, variance
	return true
}

// fillMatrices sets the upper triangles of P and Q, and the kriged residuals.
// It returns the largest c'Σ⁻¹c, which is the scale of Q's rounding error.
func (c *matcher) fillMatrices(s *system, t *engine.Target) (explained float64) {
	w := c.worker
	m, n, terms := 1+len(t.Neighbours), len(s.members), w.terms
	c.group, c.residuals, c.x, c.u = reuse.Resize(c.group, m), reuse.Resize(c.residuals, m), reuse.Resize(c.x, m*terms), reuse.Resize(c.u, m*terms)
	c.p, c.q = reuse.Resize(c.p, m*m), reuse.Resize(c.q, m*m)
	for i := range m {
		member := t
		if i > 0 {
			member = &t.Neighbours[i-1]
		}
		c.group[i] = c.index[member.Support]
		row, x, u := w.load(s, c.group[i], member), c.x[i*terms:][:terms], c.u[i*terms:][:terms]
		copy(x, w.trendRow)
		copy(u, w.projection)
		s.trend.solve(x)
		s.trend.solve(u)
		c.residuals[i] = w.projection[terms] - dot(u, s.trend.effects)
		for j, k := range c.group[:i+1] {
			prior, kriged := w.variances[k], simd.Dot(row, w.rows[k*n:])
			if k != c.group[i] {
				prior = c.between(c.blocks[k].Support, member.Support)
			}
			c.p[j*m+i], c.q[j*m+i] = prior-dot(x, c.x[j*terms:]), kriged-dot(u, c.u[j*terms:])
			explained = max(explained, kriged)
		}
	}
	return explained
}

// between returns the covariance between two blocks' means.
func (c *matcher) between(a, b engine.Support) float64 {
	w := c.worker
	from, to := a.Centre(), b.Centre()
	// One order for a pair halves the integrals, and makes the result symmetric.
	if to[0] < from[0] || to[0] == from[0] && to[1] < from[1] {
		a, b, from, to = b, a, to, from
	}
	if !a.IsParcel() && !b.IsParcel() {
		width, height := a.Size()
		otherWidth, otherHeight := b.Size()
		rounded := func(offset, side float64) float64 { return math.Round(offset/side*offsetSteps) / offsetSteps * side }
		a, b = engine.Cell(0, 0, width, height), engine.Cell(rounded(to[0]-from[0], width), rounded(to[1]-from[1], height), otherWidth, otherHeight)
	}
	covariance, known := c.pairs[[2]engine.Support{a, b}]
	if !known {
		if len(c.pairs) == maxPairs {
			clear(c.pairs)
		}
		w.blocks.Set(a)
		c.other.Set(b)
		covariance = w.blocks.Covariance(c.other)
		c.pairs[[2]engine.Support{a, b}] = covariance
	}
	return covariance
}

// decompose finds a symmetric matrix's eigenvalues and vectors, and reports
// whether all the values are above least.
func (c *matcher) decompose(upper []float64, m int, least float64) bool {
	if !c.eigen.Factorize(mat.NewSymDense(m, upper), true) {
		return false
	}
	c.values = c.eigen.Values(reuse.Resize(c.values, m))
	c.vectors.Reset()
	c.eigen.VectorsTo(&c.vectors)
	return c.values[0] > least
}

// firstOfRoot returns the first column of the decomposed matrix's symmetric root.
func (c *matcher) firstOfRoot(column []float64) []float64 {
	column = reuse.Resize(column, len(c.values))
	clear(column)
	for k, eigenvalue := range c.values {
		scale := math.Sqrt(eigenvalue) * c.vectors.At(0, k)
		for i := range column {
			column[i] += scale * c.vectors.At(i, k)
		}
	}
	return column
}

package kriging

import (
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// system is the factorised covariance Σ = LL' of a set of samples.
type system struct {
	members []int
	places
	// factor is L, or L⁻¹ once inverted: a product is faster than a solve.
	factor   []float64
	inverted bool
	// whitened holds the rows L⁻¹X for each term, then L⁻¹z.
	whitened []float64
	// gram is [X z]'Σ⁻¹[X z].
	gram  []float64
	trend trend
}

// places are where some samples lie.
type places struct {
	x, y []float64
	// set is nil for plain samples. It belongs to one goroutine.
	set *datum.Set
}

// take makes them those of some samples.
func (p *places) take(m *Model, members []int) {
	p.x, p.y = reuse.Resize(p.x, len(members)), reuse.Resize(p.y, len(members))
	for k, i := range members {
		p.x[k], p.y[k] = m.x[i], m.y[i]
	}
	if p.set != nil {
		p.set.Take(members)
	}
}

// build factorises the members' covariance, with the given nugget, reusing the
// system's memory. It reports false if the matrix is not positive definite.
func (s *system) build(m *Model, members []int, nugget float64) bool {
	n, columns := len(members), m.terms+1
	s.members, s.inverted = members, false
	s.factor, s.whitened, s.gram = reuse.Resize(s.factor, n*n), reuse.Resize(s.whitened, columns*n), reuse.Resize(s.gram, columns*columns)
	if s.take(m, members); s.set != nil {
		s.set.Matrix(s.factor)
	}
	for k, i := range members {
		if s.set == nil {
			m.kernel.Row(s.factor[k*n:k*n+k], s.x, s.y, s.x[k], s.y[k])
			s.factor[k*n+k] = m.kernel.Sill + nugget + m.noise(i)
		} else {
			s.factor[k*n+k] += nugget - m.covariance.Nugget() + m.noise(i)
		}
		for j, v := range m.record(i) {
			s.whitened[j*n+k] = v
		}
	}
	if !linalg.Cholesky(s.factor, n) {
		return false
	}
	s.whiten(s.whitened, columns)
	linalg.Gram(s.whitened, columns, n, s.gram)
	simd.Axpy(s.gram[:len(m.slopes)], 1, m.slopes)
	s.trend.fit(m.terms, s.gram, columns, 1)
	return true
}

func (s *system) invert() {
	linalg.InvertLower(s.factor, len(s.members))
	s.inverted = true
}

// whiten replaces each of count rows c by L⁻¹c.
func (s *system) whiten(rows []float64, count int) {
	linalg.Whiten(s.factor, len(s.members), s.inverted, rows, count)
}

// project sets dst to [X z]'Σ⁻¹c, given the whitened row L⁻¹c.
func (s *system) project(dst, row []float64) {
	for j := range dst {
		dst[j] = simd.Dot(row, s.whitened[j*len(row):])
	}
}

// precisions returns the diagonal of Σ⁻¹ of an inverted system.
func (s *system) precisions() []float64 {
	n := len(s.members)
	diagonal := make([]float64, n)
	for i := range n {
		for j, v := range s.factor[i*n : i*n+i+1] {
			diagonal[j] += v * v
		}
	}
	return diagonal
}

// precision returns an entry of Σ⁻¹ of an inverted system.
func (s *system) precision(i, j int) (sum float64) {
	for n, row := len(s.members), max(i, j); row < n; row++ {
		sum += s.factor[row*n+i] * s.factor[row*n+j]
	}
	return sum
}

// misfit returns r'Σ⁻¹r per degree of freedom, which is near 1 where the
// variogram suits the values.
func (s *system) misfit() float64 {
	return (s.gram[len(s.gram)-1] - dot(s.trend.effects, s.trend.effects)) / float64(max(1, len(s.members)-s.trend.terms))
}

package kriging

import (
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// system is the factorised covariance Σ = LL' of a set of samples.
type system struct {
	members []int
	x, y    []float64
	// factor is L, or L⁻¹ once inverted: a product is faster than a solve.
	factor   []float64
	inverted bool
	// whitened holds the rows L⁻¹X for each term, then L⁻¹z.
	whitened []float64
	// gram is [X z]'Σ⁻¹[X z].
	gram  []float64
	trend trend
}

// build factorises the members' covariance, with the given nugget, reusing the
// system's memory. It reports false if the matrix is not positive definite.
func (s *system) build(m *Model, members []int, nugget float64) bool {
	n, columns := len(members), m.terms+1
	s.members, s.inverted = members, false
	s.x, s.y, s.factor = reuse.Resize(s.x, n), reuse.Resize(s.y, n), reuse.Resize(s.factor, n*n)
	s.whitened, s.gram = reuse.Resize(s.whitened, columns*n), reuse.Resize(s.gram, columns*columns)
	for k, i := range members {
		s.x[k], s.y[k] = m.x[i], m.y[i]
		m.kernel.Row(s.factor[k*n:k*n+k], s.x, s.y, s.x[k], s.y[k])
		s.factor[k*n+k] = m.kernel.Sill + nugget + m.noise(i)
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

// misfit returns r'Σ⁻¹r per degree of freedom, which is near 1 where the
// variogram suits the values.
func (s *system) misfit() float64 {
	return (s.gram[len(s.gram)-1] - dot(s.trend.effects, s.trend.effects)) / float64(max(1, len(s.members)-s.trend.terms))
}

package variogram

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
)

// exact is the restricted log-likelihood of all samples at once,
//
//	−½ [(n − p) log 2π + log|Σ| + log|X'Σ⁻¹X| − log|X'X| + z'Pz],
//
// where P = Σ⁻¹ − Σ⁻¹X(X'Σ⁻¹X)⁻¹X'Σ⁻¹. It belongs to one goroutine.
type exact struct {
	*survey
	matrix, dx, dy []float64
}

func newExact(s *survey) *exact {
	n := len(s.z)
	return &exact{s, make([]float64, n*n), make([]float64, n), make([]float64, n)}
}

// row evaluates c between sample i and samples 0 to i.
func (e *exact) row(c *lagCovariance, i int) {
	dx, dy := e.dx[:i+1], e.dy[:i+1]
	for j := range dx {
		dx[j], dy[j] = e.x[j]-e.x[i], e.y[j]-e.y[i]
	}
	c.evaluate(dx, dy)
}

// factorise leaves Σ's Cholesky factor in the matrix, and returns log|Σ|.
func (e *exact) factorise(m Model) (logDet float64, ok bool) {
	n := len(e.z)
	c := newLagCovariance(m, nil)
	for i := range n {
		e.row(c, i)
		copy(e.matrix[i*n:], c.value)
		e.matrix[i*n+i] += m.Nugget + e.noise[i]
	}
	if !factorise(e.matrix, n, m.Sill()) {
		return 0, false
	}
	return logDeterminant(e.matrix, n, 0), true
}

// factorise is Cholesky, but also refuses pivots that are mostly rounding error.
func factorise(a []float64, n int, sill float64) bool {
	if !linalg.Cholesky(a, n) {
		return false
	}
	for i := range n {
		if d := a[i*n+i]; d*d < 1e-14*sill {
			return false
		}
	}
	return true
}

// logDeterminant sums the logs of a factor's squared pivots, from row first on.
func logDeterminant(l []float64, n, first int) float64 {
	var sum float64
	for i := first; i < n; i++ {
		sum += 2 * math.Log(l[i*n+i])
	}
	return sum
}

// orthonormalise turns the p whitened trend columns, stored as rows of length n,
// into an orthonormal basis, and returns log|X'Σ⁻¹X| − log|X'X|.
func orthonormalise(rows []float64, p, n int) (logDet float64) {
	for i := range p {
		row := rows[i*n:][:n]
		removeRows(row, rows[:i*n])
		norm := floats.Norm(row, 2)
		floats.Scale(1/norm, row)
		logDet += math.Log(norm * norm / float64(n))
	}
	return logDet
}

// removeRows takes from v its parts along orthonormal rows.
func removeRows(v, rows []float64) {
	for row := range slices.Chunk(rows, len(v)) {
		floats.AddScaled(v, -floats.Dot(v, row), row)
	}
}

func (e *exact) score(ctx context.Context, m Model, parameters []parameter) (score, bool) {
	n, p := len(e.z), len(e.trend)
	logDet, ok := e.factorise(m)
	if !ok || ctx.Err() != nil {
		return score{}, false
	}
	white := slices.Concat(e.columns()...)
	linalg.SolveLower(e.matrix, n, white, p+1)
	logDet += orthonormalise(white, p, n)
	basis, residual := white[:p*n], white[p*n:]
	removeRows(residual, basis)
	s := newScore(len(parameters))
	s.value = -(float64(n-p)*math.Log(2*math.Pi) + logDet + floats.Dot(residual, residual)) / 2
	if len(parameters) > 0 {
		// This makes the basis B such that P = Σ⁻¹ − B'B, and the residual Pz.
		linalg.SolveLowerTransposed(e.matrix, n, white, p+1)
		linalg.InvertFromCholesky(e.matrix, n)
		linalg.Gemm(true, false, n, n, p, -1, basis, n, basis, n, 1, e.matrix, n)
		e.differentiate(s, newLagCovariance(m, parameters), residual)
	}
	return s, s.isFinite()
}

// differentiate needs P in the matrix, and α = Pz. With D = ∂Σ and w = Dα, the
// gradient is ½(α'w − tr PD) and the average information is ½ wᵢ'Pwⱼ.
func (e *exact) differentiate(s score, c *lagCovariance, alpha []float64) {
	n, q := len(alpha), len(c.parameters)
	w := make([]float64, q*n)
	for i := range n {
		e.row(c, i)
		for j, d := range c.derivatives {
			if c.parameters[j].role == roleNugget {
				d[i] = 1
			}
			// The lower triangle counts twice, and so its diagonal is halved.
			d[i] /= 2
			s.gradient[j] -= floats.Dot(d, e.matrix[i*n:][:i+1])
			w[j*n+i] += floats.Dot(d, alpha[:i+1])
			floats.AddScaled(w[j*n:][:i+1], alpha[i], d)
		}
	}
	for j := range q {
		s.gradient[j] += floats.Dot(alpha, w[j*n:][:n]) / 2
	}
	pw := make([]float64, q*n)
	linalg.Gemm(false, false, q, n, n, 1, w, n, e.matrix, n, 0, pw, n)
	linalg.Gemm(false, true, q, q, n, 0.5, pw, n, w, n, 0, s.information, q)
}

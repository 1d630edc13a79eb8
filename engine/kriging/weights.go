package kriging

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// These methods apply the kriging weights to many other sets of values at the
// samples, for package simulate. A matrix has a column for each set. A known
// mean counts as zero.

// PrepareSets takes a matrix with a row for each sample, and returns the one
// that SubtractKriged needs. Under a global neighbourhood that is the dual form,
// Σ⁻¹r above β, with which a target takes n operations a set and no solve.
func (w *worker) PrepareSets(values []float64, sets int) []float64 {
	if w.neighbours > 0 {
		return w.withSiteTrend(values, sets)
	}
	return w.dual(w.whole, values, sets)
}

// withSiteTrend appends to the values each set's X'Σ⁻¹z of the whole site, if
// neighbourhoods lean on that.
func (w *worker) withSiteTrend(values []float64, sets int) []float64 {
	if w.general == nil {
		return values
	}
	s, row := w.whole, make([]float64, len(w.whole.members))
	values = slices.Concat(values[:len(w.x)*sets], make([]float64, sets*w.terms))
	for r := range sets {
		for i, member := range s.members {
			row[i] = values[member*sets+r]
		}
		s.whiten(row, 1)
		s.project(values[len(w.x)*sets+r*w.terms:][:w.terms], row)
	}
	return values
}

func (w *worker) dual(s *system, values []float64, sets int) []float64 {
	n := len(s.members)
	rows, dual := make([]float64, sets*n), make([]float64, (n+w.terms)*sets)
	for i, member := range s.members {
		for r := range sets {
			rows[r*n+i] = values[member*sets+r]
		}
	}
	s.whiten(rows, sets)
	fit := s.trend
	fit.effects = make([]float64, w.terms)
	for r := range sets {
		row := rows[r*n : (r+1)*n]
		s.project(fit.effects, row)
		if s != w.whole {
			simd.Axpy(fit.effects, 1, values[len(w.x)*sets+r*w.terms:])
		}
		fit.solve(fit.effects)
		fit.coefficients(w.beta)
		for j, b := range w.beta {
			simd.Axpy(row, -b, s.whitened[j*n:])
			dual[(n+j)*sets+r] = b
		}
	}
	s.finishSolve(rows, sets)
	for i := range n {
		for r := range sets {
			dual[i*sets+r] = rows[r*n+i]
		}
	}
	return dual
}

// SubtractKriged takes each set's kriged value off out, which has a row for
// each target.
func (w *worker) SubtractKriged(targets []engine.Target, prepared []float64, sets int, out []float64) {
	switch {
	case w.neighbours == 0:
		w.subtractDual(w.whole, targets, prepared, sets, out)
	case w.general != nil:
		w.bySquare(targets, func(s *system, members []int, some []engine.Target) {
			w.sets = reuse.Resize(w.sets, len(some)*sets)
			clear(w.sets)
			w.subtractDual(s, some, w.dual(s, prepared, sets), sets, w.sets)
			for k, i := range members {
				simd.Axpy(out[i*sets:(i+1)*sets], 1, w.sets[k*sets:])
			}
		})
	default:
		for i := range targets {
			members, weights := w.weights(targets[i : i+1])
			for k, member := range members {
				simd.Axpy(out[i*sets:(i+1)*sets], -weights[k], prepared[member*sets:])
			}
		}
	}
}

func (w *worker) subtractDual(s *system, targets []engine.Target, prepared []float64, sets int, out []float64) {
	n := len(s.members)
	width := n + w.terms
	for from := 0; from < len(targets); from += batch {
		some := targets[from:min(from+batch, len(targets))]
		w.rows = reuse.Resize(w.rows, len(some)*width)
		for i := range some {
			row := w.rows[i*width : (i+1)*width]
			w.covariances(row[:n], &s.places, some[i].Support)
			w.row(row[n:], some[i].Covariates, some[i].Support.Depth())
		}
		linalg.Gemm(false, false, len(some), sets, width, -1, w.rows, width, prepared, sets, 1, out[from*sets:], sets)
	}
}

// weights returns one target's samples and their weights Σ⁻¹(c + XV(x − u)).
func (w *worker) weights(target []engine.Target) (members []int, weights []float64) {
	s := w.systemFor(target[0].Support)
	n := len(s.members)
	w.whitenedRows(s, target)
	w.trendGap(w.trendRow, s, w.rows, target[0].Covariates, engine.Depth{})
	fit := s.trend
	fit.effects = w.trendRow
	fit.coefficients(w.beta)
	for j, b := range w.beta {
		simd.Axpy(w.rows, b, s.whitened[j*n:])
	}
	s.finishSolve(w.rows, 1)
	return s.members, w.rows
}

// finishSolve replaces each of count whitened rows L⁻¹c by Σ⁻¹c.
func (s *system) finishSolve(rows []float64, count int) {
	n := len(s.members)
	if !s.inverted {
		linalg.SolveLowerTransposed(s.factor, n, rows, count)
		return
	}
	for r := range count {
		row := rows[r*n : (r+1)*n]
		for i := range row {
			v := row[i]
			row[i] = 0
			simd.Axpy(row[:i+1], v, s.factor[i*n:])
		}
	}
}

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
// that PredictSets needs. Under a global neighbourhood that is the dual form,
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
		if w.neighbours > 0 && w.general != nil {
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

// otherSets are sets of values that are kriged along with the samples' own.
type otherSets struct {
	count int
	// dual is that under the system in hand, and kriged has a row for each target of the batch.
	prepared, dual, kriged []float64
}

// PredictSets is Predict, and also sets kriged, which has a row for each target, to each set's kriged value.
func (w *worker) PredictSets(targets []engine.Target, out []engine.Prediction, prepared []float64, sets int, kriged []float64) {
	matches := w.estimator == matching && slices.ContainsFunc(targets, func(t engine.Target) bool { return len(t.Neighbours) > 0 })
	if w.neighbours == 0 || w.general != nil {
		estimator := w.estimator
		if w.along = (&otherSets{sets, prepared, prepared, kriged}); matches {
			w.estimator = unbiased
		}
		w.Predict(targets, out)
		if w.along, w.estimator = nil, estimator; !matches {
			return
		}
	} else {
		clear(kriged[:len(targets)*sets])
		for i := range targets {
			members, weights := w.weights(targets[i : i+1])
			for k, member := range members {
				simd.Axpy(kriged[i*sets:(i+1)*sets], weights[k], prepared[member*sets:])
			}
		}
	}
	w.Predict(targets, out)
}

// krigeAlong takes a row for each target, and the part of the dual that goes with its
// columns. The targets lie in the batch at members, or else in a run, from first on.
func (w *worker) krigeAlong(rows, dual []float64, targets []engine.Target, members []int, first int) {
	a := w.along
	width, betas := len(dual)/a.count, a.dual[len(a.dual)-w.terms*a.count:]
	w.sets = reuse.Resize(w.sets, len(targets)*a.count)
	linalg.Gemm(false, false, len(targets), a.count, width, 1, rows, width, dual, a.count, 0, w.sets, a.count)
	for k := range targets {
		i := first + k
		if members != nil {
			i = members[i]
		}
		kriged := a.kriged[i*a.count : (i+1)*a.count]
		copy(kriged, w.sets[k*a.count:])
		w.row(w.trendRow, targets[k].Covariates, targets[k].Support.Depth())
		for j, x := range w.trendRow {
			simd.Axpy(kriged, x, betas[j*a.count:])
		}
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

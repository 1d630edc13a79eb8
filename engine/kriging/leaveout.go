package kriging

import (
	"context"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// LeaveOneOut predicts every sample's signal from the other samples, under the
// model's variogram. The predictors from [Model.Constrained] and [Model.Trend]
// have the same method.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	return predictor{m, unbiased}.LeaveOneOut(ctx)
}

func (p predictor) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	const chunk = 256
	n := len(p.model.x)
	if n <= max(1, p.model.terms) {
		return nil, engine.TooFewSamplesErrorf("%d samples are too few to leave one out: add samples, or use fewer covariates", n)
	}
	out := make([]engine.Prediction, n)
	if p.model.neighbours == 0 {
		p.NewWorker().(*worker).leaveOutOfWhole(out)
		return out, nil
	}
	return out, parallel.Do(ctx, p.model.threads, (n+chunk-1)/chunk, func() func(int) {
		w := p.NewWorker().(*worker)
		return func(task int) {
			for i := task * chunk; i < min(n, (task+1)*chunk); i++ {
				w.leaveOutOfNeighbours(i, &out[i])
			}
		}
	})
}

// leaveOutOfWhole needs no new factorisation. With d = (Σ⁻¹)ᵢᵢ and a the i-th
// row of Σ⁻¹[X z], the other samples' Gram matrix is the whole one less aa'/d,
// their [X z]'Σ⁻¹c is sample i's record less a/d, and their c'Σ⁻¹c is Σᵢᵢ − 1/d.
func (w *worker) leaveOutOfWhole(out []engine.Prediction) {
	s, n, columns := w.whole, len(out), w.terms+1
	solved := slices.Clone(s.whitened)
	s.finishSolve(solved, columns)
	var fit trend
	gram, sill := make([]float64, len(s.gram)), w.variogram.Sill()
	for i, d := range s.precisions() {
		for j, v := range w.record(i) {
			w.projection[j] = v - solved[j*n+i]/d
			for k := range columns {
				gram[j*columns+k] = s.gram[j*columns+k] - solved[j*n+i]*solved[k*n+i]/d
			}
		}
		fit.fit(w.terms, gram, columns, 1)
		copy(w.trendRow, w.record(i))
		w.conclude(&out[i], &engine.Target{}, &fit, sill, sill+w.noise(i)-1/d)
	}
}

func (w *worker) leaveOutOfNeighbours(i int, out *engine.Prediction) {
	own := &w.own
	own.found = w.tree.Nearest(w.x[i], w.y[i], w.neighbours+1, own.found)
	own.chosen = indicesOf(own.chosen[:0], own.found[1:])
	s := w.chosenSystem()
	target := []engine.Target{{Support: engine.Point(w.x[i], w.y[i])}}
	w.whitenedRows(s, target)
	s.project(w.projection, w.rows)
	copy(w.trendRow, w.record(i))
	w.conclude(out, &target[0], &s.trend, w.variances[0], simd.Dot(w.rows, w.rows))
}

package kriging

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// LeaveOneOut predicts every sample's signal from the samples at other spots, under
// the model's variogram. The predictors from [Model.Constrained] and [Model.Trend]
// have the same method.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	return predictor{m, unbiased}.LeaveOneOut(ctx)
}

func (p predictor) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	const chunk = 256
	n := p.model.data.Primary
	if len(p.model.spots()) <= 1 || n <= p.model.free() {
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

// spots lists the samples that are left out together.
func (m *Model) spots() [][]int {
	if m.data.Items != nil && !m.keepSpot {
		return slices.DeleteFunc(datum.SpotsOf(m.x, m.y).Members, func(spot []int) bool { return spot[0] >= m.data.Primary })
	}
	return slices.Collect(slices.Chunk(spaced(m.data.Primary, m.data.Primary), 1))
}

// free counts the terms of the first variable's trend that have no prior.
func (m *Model) free() int {
	free := min(1, m.terms)
	for _, c := range m.data.Covariates[:m.data.Own] {
		if c.Prior == 0 {
			free++
		}
	}
	return free
}

// asTarget returns a sample's place, without covariates.
func (m *Model) asTarget(i int) engine.Target {
	if m.data.Items == nil {
		return engine.Target{Support: engine.Point(m.x[i], m.y[i])}
	}
	t := engine.Target{Support: m.data.Items[i].Support()}
	if mix := m.data.Items[i].Mix; mix != nil {
		t.Aliquots = mix.Aliquots
	}
	return t
}

// leaveOutOfWhole needs no new factorisation. With D a spot's block of Σ⁻¹ and A
// its rows of Σ⁻¹[X z], the other samples' Gram matrix is the whole one less A'D⁻¹A,
// their [X z]'Σ⁻¹c is a sample's record less its row of D⁻¹A, and their c'Σ⁻¹c is Σᵢᵢ − (D⁻¹)ᵢᵢ.
func (w *worker) leaveOutOfWhole(out []engine.Prediction) {
	s, n, columns := w.whole, len(w.x), w.terms+1
	solved, diagonal := slices.Clone(s.whitened), s.precisions()
	s.finishSolve(solved, columns)
	var fit trend
	var inverse, a, pulled []float64
	gram := make([]float64, len(s.gram))
	for _, spot := range w.spots() {
		k := len(spot)
		inverse, a, pulled = reuse.Resize(inverse, k*k), reuse.Resize(a, k*columns), reuse.Resize(pulled, k*columns)
		for p, i := range spot {
			for j := range columns {
				a[p*columns+j] = solved[j*n+i]
			}
			for q, other := range spot[:p] {
				inverse[p*k+q] = s.precision(i, other)
			}
			inverse[p*k+p] = diagonal[i]
		}
		linalg.Cholesky(inverse, k)
		linalg.InvertFromCholesky(inverse, k)
		copy(gram, s.gram)
		linalg.Gemm(false, false, k, columns, k, 1, inverse, k, a, columns, 0, pulled, columns)
		linalg.Gemm(true, false, columns, columns, k, -1, a, columns, pulled, columns, 1, gram, columns)
		fit.fit(w.terms, gram, columns, 1)
		for p, i := range spot {
			if i >= len(out) {
				break
			}
			floats.SubTo(w.projection, w.record(i), pulled[p*columns:][:columns])
			copy(w.trendRow, w.record(i))
			t := w.asTarget(i)
			variance, own := w.ownVariance(i, t.Support)
			w.conclude(&out[i], &t, &fit, variance, own+w.noise(i)-inverse[p*k+p])
		}
	}
}

// ownVariance returns that of a sample's place, and that of the sample less any measurement error.
func (w *worker) ownVariance(i int, place engine.Support) (ofPlace, ofSample float64) {
	if w.general == nil {
		return w.variogram.Sill(), w.variogram.Sill()
	}
	if ofPlace = w.general.Variance(place); place.IsPoint() {
		return ofPlace + w.variogram.Nugget, ofPlace + w.variogram.Nugget
	}
	return ofPlace, ofPlace + w.general.AliquotError(w.data.Items[i]) + w.extra
}

func (w *worker) leaveOutOfNeighbours(i int, out *engine.Prediction) {
	own, target := &w.own, []engine.Target{w.asTarget(i)}
	if own.chosen = own.chosen[:0]; w.general == nil {
		own.found = w.tree.Nearest(w.x[i], w.y[i], w.neighbours+1, own.found)
		own.chosen = indicesOf(own.chosen, own.found[1:])
	} else {
		but := []int{i}
		if !w.keepSpot {
			but = indicesOf(nil, w.tree.Within(w.x[i], w.y[i], w.sameSpot, nil))
		}
		w.chooseNear(orb.Point{w.x[i], w.y[i]}, target[0].Support.Depth(), but)
	}
	s := w.chosenSystem()
	w.whitenedRows(s, target)
	s.project(w.projection, w.rows)
	copy(w.trendRow, w.record(i))
	w.conclude(out, &target[0], &s.trend, w.variances[0], simd.Dot(w.rows, w.rows))
}

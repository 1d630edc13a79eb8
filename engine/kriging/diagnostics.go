package kriging

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Diagnostics are the parts of the constraint. Covariance matching has no one K.
func (p predictor) Diagnostics() []engine.Diagnostic {
	all := []engine.Diagnostic{
		{Name: "sqrt_p", Meaning: "√P, the standard deviation that the predicted residual should have"},
		{Name: "sqrt_q", Meaning: "√Q, the standard deviation that the kriged residual has"},
		{Name: "k", Meaning: "K = √P/√Q, by which the kriged residual is inflated"},
	}
	switch p.estimator {
	case constrained:
		return all
	case matching:
		return all[:2]
	}
	return nil
}

func (p predictor) NewDiagnosticWorker() engine.DiagnosticWorker { return p.NewWorker().(*worker) }

// Diagnose gives NaN for the root of a negative P, and for K where there is none.
func (w *worker) Diagnose(targets []engine.Target, out [][]float64) {
	step := w.targetsPerSystem()
	for from := 0; from < len(targets); from += step {
		some := targets[from:min(from+step, len(targets))]
		s := w.systemFor(some[0].Support)
		w.whitenedRows(s, some)
		for i := range some {
			var p engine.Prediction
			row := w.load(s, i, &some[i])
			explained := simd.Dot(row, row)
			w.conclude(&p, &some[i], &s.trend, w.variances[i], explained)
			x, u := w.trendRow, w.projection[:w.terms] // which conclude has solved for
			values := [...]float64{math.Sqrt(w.variances[i] - dot(x, x)), math.Sqrt(max(0, explained-dot(u, u))), p.K}
			if p.K == 0 {
				values[2] = math.NaN()
			}
			for k := range out {
				out[k][from+i] = values[k]
			}
		}
	}
}

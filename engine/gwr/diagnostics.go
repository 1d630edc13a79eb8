package gwr

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// Diagnostics lists the local intercept, a coefficient per covariate in use,
// and the residual variance if that is local too. Global has none.
func (m *Model) Diagnostics() []engine.Diagnostic {
	if m.method == Global {
		return nil
	}
	list := []engine.Diagnostic{{Name: "intercept", Meaning: "the local regression's intercept"}}
	for _, t := range m.terms {
		list = append(list, engine.Diagnostic{Name: "coefficient_" + t.name, Meaning: "the local regression's coefficient of " + t.name})
	}
	if m.method == Heteroscedastic {
		list = append(list, engine.Diagnostic{Name: "local_variance", Meaning: "the variance about the local regression"})
	}
	return list
}

// NewDiagnosticWorker returns a worker that takes a block at its centre. A
// covariate has no coefficient where it was left out.
func (m *Model) NewDiagnosticWorker() engine.DiagnosticWorker {
	return m.newWorker(newWindow(m.design, m.kernel, m.precision))
}

// Diagnose implements [engine.DiagnosticWorker].
func (w *worker) Diagnose(targets []engine.Target, out [][]float64) {
	if len(out) == 0 {
		return
	}
	w.placesX, w.placesY = reuse.Resize(w.placesX, len(targets)), reuse.Resize(w.placesY, len(targets))
	for i := range targets {
		centre := targets[i].Support.Centre()
		w.placesX[i], w.placesY[i] = centre[0], centre[1]
	}
	w.regressPlaces(func(i int, _ float64, ok bool) {
		for _, column := range out {
			column[i] = math.NaN()
		}
		if !ok {
			return
		}
		beta := w.unscaled(w.beta, w.model.covariates)
		out[0][i] = beta[0]
		for j, t := range w.terms {
			if w.normal.inverse[j+1] != 0 {
				out[j+1][i] = beta[t.covariate+1]
			}
		}
		if w.model.method == Heteroscedastic {
			out[w.rank()][i] = w.scatter.at(w.window)
		}
	})
}

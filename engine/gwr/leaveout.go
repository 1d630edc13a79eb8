package gwr

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
)

// LeaveOneOut predicts every sample's signal from the other samples. The
// number of neighbours, the samples' weights and their residuals stay those of
// the whole fit, but a local variance does not use the sample's own residual.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out := make([]engine.Prediction, len(m.z))
	if m.global != nil {
		m.leaveOutGlobal(out)
		return out, ctx.Err()
	}
	plan, err := m.plan(ctx, indices(len(m.z)), true)
	if err != nil {
		return nil, err
	}
	err = plan.run(ctx, m.precision, func(win *window) func(group) {
		w := m.newWorker(win)
		return func(g group) {
			w.loadScatter()
			for k, i := range g.samples {
				out[i] = engine.Empty(engine.NoNeighbours)
				if win.regressAt(m.xs[i], m.ys[i], g.b2[k], i, m.adaptive()) {
					m.sampleRow(w.row, i)
					out[i] = w.estimate().point()
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return out, nil
}

// leaveOutGlobal uses that, without sample i, l is its row of S less the
// diagonal h, over 1 − h. A sample that alone decides a term has h = 1, and
// needs a regression of its own.
func (m *Model) leaveOutGlobal(out []engine.Prediction) {
	w := m.newWorker(newWindow(m.design, Boxcar, m.precision))
	for i := range out {
		m.sampleRow(w.row, i)
		s := m.global.spreadAt(w.row, w.gamma)
		h := m.global.weights[i] * inner(w.row, w.gamma)
		if h > 1-1e-4 {
			w.loadAll()
			w.closeness[i] = 0
			w.regress()
			out[i] = w.estimate().point()
			continue
		}
		rest := (1 - h) * (1 - h)
		out[i] = estimate{
			value: m.mean + m.z[i] - m.residuals[i]/(1-h), signal: m.scatter.site,
			spread: spread{(s.signal - h*h) / rest, (s.errors - h*h*m.errors[i]) / rest},
		}.point()
	}
}

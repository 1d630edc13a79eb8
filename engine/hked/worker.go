package hked

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// parcelNodes is the number of places over which a parcel's variance is averaged.
const parcelNodes = 16

var _ contract.Field = (*worker)(nil)

type worker struct {
	*Model
	inner  contract.Field
	search neighbour.Scratch
	// Each place stands for a share of the target that owns it.
	xs, ys, shares, scores, logRatios []float64
	owners                            []int
	factors                           []float64
	predictions                       []engine.Prediction
}

// NewWorker returns scratch space for one goroutine.
func (m *Model) NewWorker() engine.Worker { return m.newWorker() }

func (m *Model) newWorker() *worker {
	return &worker{Model: m, inner: m.kriging.NewWorker().(contract.Field)}
}

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	w.inner.Predict(targets, out)
	for i, factor := range w.factorsAt(targets, out) {
		p := &out[i]
		trend := min(p.Within, w.trendWithin(&targets[i]))
		factor = w.onWhole(factor, p.Variance+p.Within-trend)
		p.Within = trend + factor*(p.Within-trend)
		widen(p, factor)
	}
}

// trendWithin returns the variance of the trend inside a block, which no local
// variance changes.
func (m *Model) trendWithin(t *engine.Target) (variance float64) {
	for _, piece := range t.Pieces {
		var deviation float64
		for j, slope := range m.slopes {
			deviation += slope * (piece.Covariates[j] - t.Covariates[j])
		}
		variance += piece.Share * deviation * deviation
	}
	return variance
}

// factorsAt returns the factor on the variance of each target, given its kriged value.
func (w *worker) factorsAt(targets []engine.Target, kriged []engine.Prediction) []float64 {
	w.xs, w.ys, w.shares, w.scores, w.owners = w.xs[:0], w.ys[:0], w.shares[:0], w.scores[:0], w.owners[:0]
	for i := range targets {
		nodes, score := []engine.Piece{{Centre: targets[i].Support.Centre(), Share: 1}}, w.scoreOf(kriged[i].Value)
		if targets[i].Support.IsParcel() && w.rule.neighbours > 0 {
			nodes = block.Nodes(targets[i], parcelNodes)
		}
		for _, node := range nodes {
			w.xs, w.ys, w.shares = append(w.xs, node.Centre[0]), append(w.ys, node.Centre[1]), append(w.shares, node.Share)
			w.scores, w.owners = append(w.scores, score), append(w.owners, i)
		}
	}
	w.findRatios()
	w.factors = reuse.Resize(w.factors, len(targets))
	clear(w.factors)
	for k, i := range w.owners {
		w.factors[i] += w.shares[k] * w.rule.factor(w.logRatios[k])
	}
	return w.factors
}

func (w *worker) findRatios() {
	w.logRatios = reuse.Resize(w.logRatios, len(w.xs))
	switch {
	case w.rule.strength == 0:
		clear(w.logRatios)
	case w.rule.neighbours == 0:
		for k, t := range w.scores {
			w.logRatios[k] = w.rule.onCurve(t)
		}
	default:
		w.tree.Patches(w.xs, w.ys, w.rule.neighbours, &w.search, func(p *neighbour.Patch) {
			for at, k := range p.Targets {
				var s sums
				for _, members := range [][]int{p.Core, p.Fringe} {
					for _, j := range members {
						dx, dy := w.x[j]-w.xs[k], w.y[j]-w.ys[k]
						s.add(w.weight[j]*bisquare(dx*dx+dy*dy, p.Radius2[at]), w.score[j], w.square(w.u[j]))
					}
				}
				w.logRatios[k] = w.rule.around(&s, w.scores[k])
			}
		})
	}
}

// Inside is kriging's joint distribution of a block's nodes, under the block's
// local variance. Package transform needs it.
func (w *worker) Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64) {
	detail = w.inner.Inside(t, nodes, mean, covariance)
	var kriged [1]engine.Prediction
	for i, node := range nodes {
		kriged[0].Value += node.Share * mean[i]
		kriged[0].Variance += node.Share * (covariance[i*len(nodes)+i] + w.nugget)
	}
	factor := w.onWhole(w.factorsAt([]engine.Target{t}, kriged[:])[0], kriged[0].Variance)
	for i := range covariance {
		covariance[i] *= factor
	}
	return detail + (factor-1)*w.inner.Nugget(t.Support)
}

// Nugget returns the greatest local nugget, so that package transform does not
// slice a small cell merely for its nugget being large.
func (w *worker) Nugget(block engine.Support) float64 { return w.greatest * w.inner.Nugget(block) }

// Diagnostics lists the local mean and the local variance.
func (m *Model) Diagnostics() []engine.Diagnostic {
	return []engine.Diagnostic{
		{Name: "local_mean", Meaning: "the kriged value, which stands for the local mean"},
		{Name: "local_variance", Meaning: "the local variance, which takes the place of the variogram's sill"},
	}
}

// NewDiagnosticWorker returns scratch space for one goroutine.
func (m *Model) NewDiagnosticWorker() engine.DiagnosticWorker { return m.newWorker() }

func (w *worker) Diagnose(targets []engine.Target, out [][]float64) {
	w.predictions = reuse.Resize(w.predictions, len(targets))
	w.inner.Predict(targets, w.predictions)
	for i, factor := range w.factorsAt(targets, w.predictions) {
		out[0][i], out[1][i] = w.predictions[i].Value, factor*(w.kernel.Sill+w.nugget)
	}
}

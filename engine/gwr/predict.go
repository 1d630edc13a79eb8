package gwr

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// NewWorker returns scratch space for one goroutine.
func (m *Model) NewWorker() engine.Worker {
	return m.newWorker(newWindow(m.design, m.kernel, m.precision))
}

func (m *Model) newWorker(w *window) *worker {
	return &worker{window: w, model: m, row: make([]float64, m.rank())}
}

type worker struct {
	*window
	model   *Model
	scatter localScatter
	search  neighbour.Scratch
	row     []float64
	// placesX and placesY are the targets' centres, or one block's nodes.
	placesX, placesY, b2 []float64
	// wide lists the blocks of a batch that need more than their centre.
	wide  []wideBlock
	block blockScratch
}

// estimate is a regression's answer at one place.
type estimate struct {
	value float64
	// signal is the variance of the signal about the regression.
	signal float64
	spread spread
	status engine.Status
}

// variance returns the mean squared error for a target whose own residual has
// the given share of a point's variance.
func (e estimate) variance(share float64) float64 {
	return e.signal*(share+e.spread.signal) + e.spread.errors
}

func (e estimate) point() engine.Prediction {
	p := engine.Gaussian(e.value, e.variance(1))
	p.Status = e.status
	return p
}

// Predict implements [engine.Worker].
func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	if g := w.model.global; g != nil {
		for i := range targets {
			w.targetRow(w.row, targets[i].Covariates)
			e := estimate{value: w.mean + inner(w.row, g.beta), signal: w.model.scatter.site, spread: g.spreadAt(w.row, w.gamma)}
			out[i] = w.fromCentre(&targets[i], e, g.beta)
		}
		return
	}
	w.placesX, w.placesY, w.wide = reuse.Resize(w.placesX, len(targets)), reuse.Resize(w.placesY, len(targets)), w.wide[:0]
	for i := range targets {
		centre := targets[i].Support.Centre()
		w.placesX[i], w.placesY[i] = centre[0], centre[1]
	}
	w.regressPlaces(func(i int, b2 float64, ok bool) {
		t := &targets[i]
		if nodes := nodesFor(t.Support, b2); nodes > 1 {
			w.wide = append(w.wide, wideBlock{i, nodes})
		} else if ok {
			w.targetRow(w.row, t.Covariates)
			out[i] = w.fromCentre(t, w.estimate(), w.beta)
		} else {
			out[i] = engine.Empty(engine.NoNeighbours)
		}
	})
	for _, b := range w.wide {
		out[b.target] = w.fromNodes(&targets[b.target], b.nodes)
	}
}

// regressPlaces fits the regression at each place in turn, and calls visit
// with its squared bandwidth and whether any sample is in reach.
func (w *worker) regressPlaces(visit func(i int, b2 float64, ok bool)) {
	xs, ys, b := w.placesX, w.placesY, w.model.bandwidth
	each := func(group []int, b2 []float64) {
		w.loadScatter()
		for k, i := range group {
			visit(i, b2[k], w.regressAt(xs[i], ys[i], b2[k], noSample, b.Neighbours > 0))
		}
	}
	if b.Neighbours > 0 {
		w.tree.Patches(xs, ys, b.Neighbours, &w.search, func(p *neighbour.Patch) {
			w.loadPatch(p)
			each(p.Targets, p.Radius2)
		})
		return
	}
	if w.b2 == nil {
		w.b2 = slices.Repeat([]float64{b.Distance * b.Distance}, neighbour.MaxPatch)
	}
	spread := func(int) float64 { return groupSpread * w.kernel.reach() * b.Distance }
	neighbour.Groups(xs, ys, spread, &w.search, func(group []int) {
		w.loadAround(xs, ys, group, w.b2)
		each(group, w.b2)
	})
}

// loadPatch loads the samples in reach of a patch. Under a tapered kernel they
// are the patch's own, unless a window may lie wholly on its rim: then it
// needs the samples that tie with its last one too.
func (w *worker) loadPatch(p *neighbour.Patch) {
	if w.kernel.tapered() && w.hasInterior(p) {
		w.members = append(append(w.members[:0], p.Core...), p.Fringe...)
		w.load()
		return
	}
	w.loadAround(w.placesX, w.placesY, p.Targets, p.Radius2)
}

// hasInterior reports whether one of the core's samples lies inside every
// target's rim, and not on it.
func (w *worker) hasInterior(p *neighbour.Patch) bool {
	return slices.ContainsFunc(p.Core, func(sample int) bool {
		for k, i := range p.Targets {
			if dx, dy := w.xs[sample]-w.placesX[i], w.ys[sample]-w.placesY[i]; dx*dx+dy*dy >= 0.99*p.Radius2[k] {
				return false
			}
		}
		return true
	})
}

func (w *worker) loadScatter() {
	if w.model.method == Heteroscedastic {
		w.scatter.load(w.window, w.model.scatter)
	}
}

// estimate evaluates the window's regression for w.row, and leaves l in w.l.
func (w *worker) estimate() estimate {
	e := estimate{value: w.mean + inner(w.row, w.beta), signal: w.model.scatter.site, spread: w.spreadOf(w.hat(w.row))}
	if w.model.method == Heteroscedastic {
		e.signal = w.scatter.at(w.window)
	}
	if w.normal.dropped {
		e.status = engine.TermDropped
	}
	return e
}

package gwr

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

const (
	// nodeSize is the side, as a share of the bandwidth, of the part of a block
	// that one regression stands for.
	nodeSize = 0.08
	maxNodes = 1024
)

// wideBlock is a target over which the coefficients change too much for its
// centre to stand for it.
type wideBlock struct{ target, nodes int }

type blockScratch struct {
	integrator *block.Integrator
	// l is the mean over the nodes of their rows l, by sample, and touched lists
	// its entries in use.
	l       []float64
	touched []int
	row     []float64
}

// nodesFor returns how many regressions a support needs under the squared
// bandwidth b2.
func nodesFor(s engine.Support, b2 float64) int {
	width, height := s.Size()
	side := max(width, height)
	if side*side <= nodeSize*nodeSize*b2 {
		return 1
	}
	across := math.Ceil(side / (nodeSize * math.Sqrt(b2)))
	return int(min(across*across, maxNodes))
}

// fromCentre predicts a target on which the coefficients are beta throughout.
func (w *worker) fromCentre(t *engine.Target, e estimate, beta []float64) engine.Prediction {
	if t.Support.IsPoint() {
		return e.point()
	}
	w.block.row = reuse.Resize(w.block.row, len(beta))
	var trend float64
	for _, piece := range t.Pieces {
		w.targetRow(w.block.row, piece.Covariates)
		offset := w.mean + inner(w.block.row, beta) - e.value
		trend += piece.Share * offset * offset
	}
	return w.blockMean(t.Support, e, trend, e.variance(1))
}

// fromNodes averages the regressions at nodes spread over a block. It is empty
// if any of them has no sample in reach.
func (w *worker) fromNodes(t *engine.Target, count int) engine.Prediction {
	nodes := block.Nodes(*t, count)
	w.placesX, w.placesY = reuse.Resize(w.placesX, len(nodes)), reuse.Resize(w.placesY, len(nodes))
	for i, node := range nodes {
		w.placesX[i], w.placesY[i] = node.Centre[0], node.Centre[1]
	}
	var mean estimate
	var shares, trend, pointVariance float64
	w.regressPlaces(func(i int, _ float64, ok bool) {
		if !ok {
			mean.status |= engine.NoNeighbours
			return
		}
		w.targetRow(w.row, nodes[i].Covariates)
		e, share := w.estimate(), nodes[i].Share
		if shares += share; shares > 0 { // West's running mean and variance
			offset := e.value - mean.value
			mean.value += offset * (share / shares)
			trend += share * offset * (e.value - mean.value)
		}
		mean.signal += share * e.signal
		mean.status |= e.status
		pointVariance += share * e.variance(1)
		w.addHat(share)
	})
	mean.spread = w.takeSpread()
	if mean.status&engine.NoNeighbours != 0 {
		return engine.Empty(engine.NoNeighbours)
	}
	return w.blockMean(t.Support, mean, trend, pointVariance)
}

// addHat adds a share of the window's l to the block's.
func (w *worker) addHat(share float64) {
	b := &w.block
	if b.l == nil {
		b.l = make([]float64, len(w.z))
	}
	for k, i := range w.members {
		if b.l[i] == 0 {
			b.touched = append(b.touched, i)
		}
		b.l[i] += share * w.l[k]
	}
}

// takeSpread returns the spread of the block's l, and clears that.
func (w *worker) takeSpread() (s spread) {
	b := &w.block
	for _, i := range b.touched {
		square := b.l[i] * b.l[i]
		s.signal, s.errors, b.l[i] = s.signal+square, s.errors+square*w.errors[i], 0
	}
	b.touched = b.touched[:0]
	return s
}

// blockMean completes the prediction of a block, over which the predicted
// values have the variance trend. Its variance is σ²(ρ + l·l), where ρ is the
// mean correlation of the standardised residuals within the block. Where the
// samples cannot tell ρ it is taken as 1, and the points' mean variance stays.
func (w *worker) blockMean(s engine.Support, e estimate, trend, pointVariance float64) engine.Prediction {
	rho, known := w.correlationWithin(s)
	p := engine.Gaussian(e.value, pointVariance)
	p.Status, p.Within = e.status|engine.PointVariance, trend
	if known {
		p = engine.Gaussian(e.value, e.variance(rho))
		p.Status, p.Within = e.status, trend+e.signal*(1-rho)
	}
	return p
}

package gwr

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	// With fewer samples than these, block intervals from the residuals'
	// correlation cover too few true means of simulated fields.
	minCorrelatedGlobal, minCorrelatedLocal = 50, 100
	// A large survey's correlation is fitted on clusters of samples, which keep
	// the short distances that a random subset would lose.
	clusters, clusterSize = 24, 32
	// maxSpaced bounds the samples from which the spacing is taken.
	maxSpaced = 1000
)

// correlation is that of the standardised residuals. Only blocks need it, and
// only those that are large enough, so it is fitted when the first one comes.
type correlation struct {
	// spacing is the least distance at which the samples tell the correlation.
	spacing float64
	once    sync.Once
	// kernel is nil if no correlation can be fitted.
	kernel *covar.Kernel
}

// correlationWithin returns the mean correlation between two points of a
// block, and whether the samples can tell it.
func (w *worker) correlationWithin(s engine.Support) (rho float64, known bool) {
	c := &w.model.correlation
	if s.Area() < c.spacing*c.spacing {
		return 0, false
	}
	if w.block.integrator == nil {
		c.once.Do(w.model.fitCorrelation)
		if c.kernel == nil {
			return 0, false
		}
		w.block.integrator = block.NewIntegrator(c.kernel)
	}
	w.block.integrator.Set(s)
	return min(w.block.integrator.Variance(), 1), true
}

// fitCorrelation fits a nugget and an exponential term. A local regression
// soaks up correlation, and the samples cannot tell a nugget from a range below
// their spacing; a nugget would average out of a block and leave intervals too
// narrow. So it is given the spacing as its range.
func (m *Model) fitCorrelation() {
	n, spacing := len(m.z), m.correlation.spacing
	if spacing == 0 || n < minCorrelatedGlobal || m.method != Global && n < minCorrelatedLocal {
		return
	}
	spec, err := variogram.Parse("nugget+exp")
	if err != nil {
		return
	}
	fit, err := variogram.Fit(context.Background(), m.standardisedResiduals(), variogram.Options{Spec: spec, Threads: m.threads})
	if err != nil {
		return // blocks keep the point variance, and their status says so
	}
	var terms []covar.Term
	for _, t := range append(fit.Model.Terms, variogram.Term{Sill: fit.Model.Nugget, Range: spacing}) {
		if t.Sill > 0 {
			terms = append(terms, covar.Term{Shape: variogram.Exponential, Sill: t.Sill / fit.Model.Sill(), Range: max(t.Range, spacing)})
		}
	}
	m.correlation.kernel = covar.New(terms)
}

func (m *Model) standardisedResiduals() engine.Samples {
	chosen := indices(len(m.z))
	if len(chosen) > clusters*clusterSize {
		chosen = chosen[:0]
		for _, i := range someOf(len(m.z), clusters) {
			for _, n := range m.tree.Nearest(m.xs[i], m.ys[i], clusterSize, nil) {
				chosen = append(chosen, n.Index)
			}
		}
		slices.Sort(chosen)
		chosen = slices.Compact(chosen)
	}
	s := engine.Samples{X: m.xs, Y: m.ys, Z: m.residuals, ErrorVariance: m.errors}.Subset(chosen)
	for k, i := range chosen {
		s.Z[k] /= math.Sqrt(m.signal[i])
		s.ErrorVariance[k] /= m.signal[i]
	}
	return s
}

// spacing returns the median distance from a sample to the nearest one at
// another place, or 0 if there is none.
func (d *design) spacing() float64 {
	var found []neighbour.Neighbour
	var squares []float64
	for _, i := range someOf(len(d.z), maxSpaced) {
		found = d.tree.Within(d.xs[i], d.ys[i], 0, found)
		found = d.tree.Nearest(d.xs[i], d.ys[i], len(found)+1, found)
		squares = append(squares, found[len(found)-1].Distance2)
	}
	slices.Sort(squares)
	return math.Sqrt(squares[len(squares)/2])
}

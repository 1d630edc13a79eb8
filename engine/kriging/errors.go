package kriging

import (
	"math"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Errors relates the kriging errors of any targets to those at a fixed set of
// points, and so tells how much a sample at one of the points would reveal.
// It is immutable and safe for concurrent use.
//
// The covariance of the errors of a and b is
//
//	C_ab − c_a'Σ⁻¹c_b + (x_a − u_a)'V(x_b − u_b)
type Errors struct {
	model  *Model
	points []engine.Target
	// whole is empty with local neighbourhoods.
	whole errorTerms
}

// errorTerms holds, for each of some targets under one system, L⁻¹c, the gap
// R⁻¹(x − u), and the reciprocal of the standard error, or 0 without error.
type errorTerms struct {
	samples, terms    int
	rows, gaps, scale []float64
}

// Errors prepares for the given points, which it keeps. It takes 8 bytes for
// each pair of a point and a sample, unless neighbourhoods are local.
func (m *Model) Errors(points []engine.Target) *Errors {
	e := &Errors{model: m, points: points}
	if m.neighbours == 0 {
		w := m.NewWorker().(*worker)
		e.whole.set(w, w.whole, points)
	}
	return e
}

func (t *errorTerms) set(w *worker, s *system, targets []engine.Target) {
	n := len(s.members)
	t.samples, t.terms = n, w.terms
	t.gaps, t.scale = reuse.Resize(t.gaps, len(targets)*w.terms), reuse.Resize(t.scale, len(targets))
	w.whitenedRows(s, targets)
	t.rows, w.rows = w.rows, t.rows
	for i := range targets {
		row, gap := t.of(i)
		w.trendGap(gap, s, row, targets[i].Covariates, targets[i].Support.Depth())
		t.scale[i] = 0
		if variance := w.variances[i] - simd.Dot(row, row) + dot(gap, gap); variance > 1e-12*w.variogram.Sill() {
			t.scale[i] = 1 / math.Sqrt(variance)
		}
	}
}

func (t *errorTerms) of(i int) (row, gap []float64) {
	return t.rows[i*t.samples : (i+1)*t.samples], t.gaps[i*t.terms : (i+1)*t.terms]
}

// correlation relates t's target i to other's target j, given their C_ab.
func (t *errorTerms) correlation(i int, other *errorTerms, j int, prior float64) float64 {
	row, gap := t.of(i)
	otherRow, otherGap := other.of(j)
	return max(-1, min(1, (prior-simd.Dot(row, otherRow)+dot(gap, otherGap))*t.scale[i]*other.scale[j]))
}

// Correlations returns, for each target i, the correlation of its error with
// the error at each of the points numbered in picks[i]. It is 0 where either has
// no error, and for a point beyond the target's local neighbourhood. Batches of
// some dozens of targets are the fastest.
func (e *Errors) Correlations(targets []engine.Target, picks [][]int) [][]float64 {
	w, out := e.model.NewWorker().(*worker), make([][]float64, len(targets))
	var own, local errorTerms
	var nodes []engine.Piece
	if w.neighbours == 0 {
		own.set(w, w.whole, targets)
	}
	for i, target := range targets {
		nodes, out[i] = nodes[:0], make([]float64, len(picks[i]))
		for _, j := range picks[i] {
			nodes = append(nodes, engine.Piece{Centre: e.points[j].Support.Centre(), Depth: e.points[j].Support.Depth()})
		}
		w.covariances(out[i], w.placesOf(nodes), target.Support)
		if w.neighbours > 0 {
			e.correlateLocally(w, &local, target, picks[i], out[i])
			continue
		}
		for k, j := range picks[i] {
			out[i][k] = own.correlation(i, &e.whole, j, out[i][k])
		}
	}
	return out
}

// correlateLocally turns the priors C_ab into correlations under the target's
// own system.
func (e *Errors) correlateLocally(w *worker, terms *errorTerms, target engine.Target, picks []int, priors []float64) {
	s, centre := w.systemFor(target.Support), target.Support.Centre()
	reach := math.Hypot(target.Support.Size()) / 2
	for k, x := range s.x {
		reach = max(reach, math.Hypot(x-centre[0], s.y[k]-centre[1]))
	}
	together, kept := []engine.Target{target}, []int(nil)
	for k, j := range picks {
		if planar.Distance(centre, e.points[j].Support.Centre()) <= reach {
			together, kept = append(together, e.points[j]), append(kept, k)
		} else {
			priors[k] = 0
		}
	}
	terms.set(w, s, together)
	for j, k := range kept {
		priors[k] = terms.correlation(0, terms, j+1, priors[k])
	}
}

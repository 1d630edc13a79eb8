package gwr

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// groupSpread is the half-diagonal of a group of places that share a window,
// as a share of the kernel's reach.
const groupSpread = 0.35

// smoother is a kernel of a known bandwidth over the samples.
type smoother struct {
	*design
	kernel    Kernel
	bandwidth Bandwidth // never in percent
	threads   int
}

func (s smoother) adaptive() bool { return s.bandwidth.Neighbours > 0 }

// sweep is a plan for visiting some of the samples, each with its window. It
// is made once and run on every iteration of a fit.
type sweep struct {
	smoother
	groups []group
	// leaveOut takes each sample out of its own window.
	leaveOut bool
}

// group is a set of samples that share a window.
type group struct {
	samples []int
	b2      []float64 // squared bandwidths
}

func (s smoother) plan(ctx context.Context, samples []int, leaveOut bool) (*sweep, error) {
	xs, ys, b2 := make([]float64, len(samples)), make([]float64, len(samples)), make([]float64, len(samples))
	for k, i := range samples {
		xs[k], ys[k], b2[k] = s.xs[i], s.ys[i], s.bandwidth.Distance*s.bandwidth.Distance
	}
	if s.adaptive() {
		rank := s.bandwidth.Neighbours
		if leaveOut {
			rank++
		}
		if err := s.radii(ctx, xs, ys, rank, b2); err != nil {
			return nil, err
		}
	}
	plan := &sweep{smoother: s, leaveOut: leaveOut}
	spread := func(k int) float64 { return groupSpread * s.kernel.reach() * math.Sqrt(b2[k]) }
	neighbour.Groups(xs, ys, spread, new(neighbour.Scratch), func(members []int) {
		g := group{make([]int, len(members)), make([]float64, len(members))}
		for m, k := range members {
			g.samples[m], g.b2[m] = samples[k], b2[k]
		}
		plan.groups = append(plan.groups, g)
	})
	return plan, nil
}

// run calls each goroutine's visitor with every group, its window loaded.
func (s *sweep) run(ctx context.Context, precision []float64, newVisitor func(*window) func(group)) error {
	return parallel.Do(ctx, s.threads, len(s.groups), func() func(int) {
		w := newWindow(s.design, s.kernel, precision)
		visit := newVisitor(w)
		return func(k int) {
			g := s.groups[k]
			w.loadAround(s.xs, s.ys, g.samples, g.b2)
			visit(g)
		}
	})
}

// regress calls visit with the regression at every sample that has others in
// reach, and with that sample's row of X.
func (s *sweep) regress(ctx context.Context, precision []float64, visit func(w *window, i int, row []float64)) error {
	return s.run(ctx, precision, func(w *window) func(group) {
		row := make([]float64, s.rank())
		return func(g group) {
			for k, i := range g.samples {
				leftOut := noSample
				if s.leaveOut {
					leftOut = i
				}
				if w.regressAt(s.xs[i], s.ys[i], g.b2[k], leftOut, s.adaptive()) {
					s.sampleRow(row, i)
					visit(w, i, row)
				}
			}
		}
	})
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// someOf returns at most limit of the indices below n, the same ones each time.
func someOf(n, limit int) []int {
	if n <= limit {
		return indices(n)
	}
	return rand.New(rand.NewPCG(1, 1)).Perm(n)[:limit]
}

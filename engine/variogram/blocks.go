package variogram

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// block is one factor of a Vecchia likelihood: the density of a compact group
// of samples given the nearest of those that come before it.
type block struct {
	// members lists the given samples, then the group.
	members []int
	given   int
}

// blockPlan sizes the blocks. A budget above 0 is about the most blocks kept.
type blockPlan struct{ group, given, budget int }

// blocksOf orders the samples from coarse to fine, as random levels that each
// double their number, so that early blocks see long distances and late ones
// short. Over the budget, every level keeps an evenly spread share of its
// groups. The kept densities are still correct, and so the fit stays consistent.
func blocksOf(ctx context.Context, s *survey, plan blockPlan, threads int) []block {
	n := len(s.z)
	order := rand.New(rand.NewPCG(1, 2)).Perm(n)
	halvings := 0
	for n>>halvings > plan.group+plan.given {
		halvings++
	}
	blocks := []block{{members: order[:n>>halvings]}}
	for ; halvings > 0 && ctx.Err() == nil; halvings-- {
		start, end := n>>halvings, n>>(halvings-1)
		groups := s.split(order, start, end, plan.group, nil)
		kept := len(groups)
		if plan.budget > 0 && plan.budget*plan.group < n {
			kept = min(kept, max(plan.budget>>halvings, plan.budget/24))
		}
		x, y := make([]float64, end), make([]float64, end)
		for rank, i := range order[:end] {
			x[rank], y[rank] = s.x[i], s.y[i]
		}
		tree := neighbour.New(x, y)
		level := make([]block, kept)
		// The caller reads a cancellation from ctx.
		_ = parallel.Do(ctx, threads, kept, func() func(int) {
			near := make([][]neighbour.Neighbour, plan.group)
			return func(k int) {
				g := groups[k*len(groups)/kept]
				for rank := g.start; rank < g.end; rank++ {
					near[rank-g.start] = tree.Nearest(x[rank], y[rank], plan.given, near[rank-g.start])
				}
				level[k] = g.block(order, near[:g.end-g.start], plan.given)
			}
		})
		blocks = append(blocks, level...)
	}
	return blocks
}

// span is a stretch of the ordering.
type span struct{ start, end int }

// split sorts order[start:end] into compact groups of at most size samples.
func (s *survey) split(order []int, start, end, size int, groups []span) []span {
	count := (end - start + size - 1) / size
	if count == 1 {
		return append(groups, span{start, end})
	}
	part := order[start:end]
	width := func(axis []float64) float64 {
		low, high := axis[part[0]], axis[part[0]]
		for _, i := range part {
			low, high = min(low, axis[i]), max(high, axis[i])
		}
		return high - low
	}
	// The margin keeps rounding from choosing the axis on a square lattice.
	if width(s.y) > 1.001*width(s.x) {
		slices.SortFunc(part, func(i, j int) int { return cmp.Or(cmp.Compare(s.y[i], s.y[j]), i-j) })
	} else {
		slices.Sort(part) // a survey is sorted by x
	}
	middle := start + (end-start)*(count/2)/count
	return s.split(order, middle, end, size, s.split(order, start, middle, size, groups))
}

// block gives the group each member's nearest earlier sample, then each one's
// second nearest, and so on, until it has enough.
func (g span) block(order []int, near [][]neighbour.Neighbour, given int) block {
	members := make([]int, 0, given+len(near))
	for k := range given {
		for _, list := range near {
			if k < len(list) && list[k].Index < g.start && len(members) < given && !slices.Contains(members, order[list[k].Index]) {
				members = append(members, order[list[k].Index])
			}
		}
	}
	return block{append(members, order[g.start:g.end]...), len(members)}
}

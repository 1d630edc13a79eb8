package neighbour

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

const (
	// MaxPatch is the most targets that a patch holds.
	MaxPatch = 256
	// compactness bounds a patch's half-diagonal, as a share of the distance
	// from its centre to the k-th neighbour.
	compactness = 0.25
	// slack widens bounds from the triangle inequality to cover rounding.
	slack = 1 + 1e-9
)

// Patch is a compact group of targets with their k nearest samples: for
// Targets[i] these are Core and the samples Fringe[p] for p in PicksOf(i).
type Patch struct {
	// Targets are positions among the query points, ascending.
	Targets []int
	// Core holds the samples among the k nearest of every target, ascending.
	Core []int
	// Fringe holds those among the k nearest of some but not all, ascending.
	Fringe []int
	// Picks holds, target after target, k-len(Core) ascending positions in Fringe.
	Picks []int
	// Radius2 is each target's squared distance to its k-th nearest sample.
	Radius2 []float64
}

// PicksOf returns the part of Picks that belongs to Targets[i].
func (p *Patch) PicksOf(i int) []int {
	n := len(p.Picks) / len(p.Targets)
	return p.Picks[i*n : (i+1)*n]
}

// Scratch is one goroutine's space for [Tree.Patches]. The zero value is ready.
type Scratch struct {
	patch        Patch
	order, spill []int
	found        []Neighbour
	ring         ring
}

// Patches splits finite query points into compact groups and calls visit with
// each. The neighbours are exactly those of [Tree.Nearest]; k is cut to the
// number of samples, and must be positive. A patch is valid during its visit.
func (t *Tree) Patches(xs, ys []float64, k int, scratch *Scratch, visit func(*Patch)) {
	if k = min(k, t.Len()); k <= 0 || len(xs) == 0 {
		return
	}
	s := splitter{t, xs, ys, k, scratch}
	s.split(scratch.identity(len(xs)), math.Inf(1), visit)
}

// Groups splits finite points into groups of at most [MaxPatch], each with a
// half-diagonal within the spread of its first member, and calls visit with
// the positions of each group, ascending. They are valid during that visit.
func Groups(xs, ys []float64, spread func(i int) float64, scratch *Scratch, visit func(members []int)) {
	if len(xs) > 0 {
		s := splitter{xs: xs, ys: ys, Scratch: scratch}
		s.group(scratch.identity(len(xs)), spread, visit)
	}
}

func (s *Scratch) identity(n int) []int {
	s.order = reuse.Resize(s.order, n)
	for i := range s.order {
		s.order[i] = i
	}
	return s.order
}

type splitter struct {
	tree   *Tree
	xs, ys []float64
	k      int
	*Scratch
}

// split bisects targets until they are compact. No place in their bound is
// farther than limit from its k-th neighbour, which saves hopeless searches.
func (s *splitter) split(targets []int, limit float64, visit func(*Patch)) {
	b := s.bound(targets)
	x, y, half := b.circle()
	if len(targets) == 1 || len(targets) <= MaxPatch && half <= compactness*limit {
		s.found = s.tree.nearestHeap(x, y, s.k, s.found)
		radius := math.Sqrt(s.found[0].Distance2)
		if len(targets) == 1 || half <= compactness*radius {
			s.gather(targets, x, y, half, radius)
			visit(&s.patch)
			return
		}
		limit = radius + half
	}
	cut := s.bisect(targets, b)
	s.split(targets[:cut], limit, visit)
	s.split(targets[cut:], limit, visit)
}

func (s *splitter) group(members []int, spread func(int) float64, visit func([]int)) {
	b := s.bound(members)
	if _, _, half := b.circle(); len(members) == 1 || len(members) <= MaxPatch && half <= spread(members[0]) {
		visit(members)
		return
	}
	cut := s.bisect(members, b)
	s.group(members[:cut], spread, visit)
	s.group(members[cut:], spread, visit)
}

func (s *splitter) bound(targets []int) box {
	b := emptyBox()
	for _, i := range targets {
		b = b.with(s.xs[i], s.ys[i])
	}
	return b
}

// circle returns the centre and the half-diagonal.
func (b box) circle() (x, y, radius float64) {
	x, y = b.minX+(b.maxX-b.minX)/2, b.minY+(b.maxY-b.minY)/2
	return x, y, math.Sqrt(norm2(max(x-b.minX, b.maxX-x), max(y-b.minY, b.maxY-y)))
}

// bisect parts targets across the longer side of their bound.
func (s *splitter) bisect(targets []int, b box) (cut int) {
	x, y, _ := b.circle()
	if b.maxX-b.minX >= b.maxY-b.minY {
		return s.partition(targets, s.xs, x)
	}
	return s.partition(targets, s.ys, y)
}

// partition moves the targets below middle to the front, keeping their order,
// and returns their number; or half of all, if they coincide.
func (s *splitter) partition(targets []int, coordinate []float64, middle float64) int {
	cut, spill := 0, s.spill[:0]
	for _, i := range targets {
		if coordinate[i] < middle {
			targets[cut] = i
			cut++
		} else {
			spill = append(spill, i)
		}
	}
	copy(targets[cut:], spill)
	s.spill = spill
	if cut == 0 || cut == len(targets) {
		return len(targets) / 2
	}
	return cut
}

// gather fills the patch for targets within half of x, y, whose k nearest
// samples are in s.found and reach to radius. A target's own k-th distance is
// within half of radius, so only the ring radius ± 2·half is in doubt.
func (s *splitter) gather(targets []int, x, y, half, radius float64) {
	p, r := &s.patch, &s.ring
	p.Targets = targets
	p.Core, p.Fringe, p.Picks, p.Radius2 = p.Core[:0], p.Fringe[:0], p.Picks[:0], p.Radius2[:0]
	if half == 0 {
		for _, n := range s.found {
			p.Core = append(p.Core, n.Index)
		}
		for range targets {
			p.Radius2 = append(p.Radius2, s.found[0].Distance2)
		}
		slices.Sort(p.Core)
		return
	}
	inner := radius/slack - 2*half
	s.found = s.tree.Within(x, y, (radius+2*half)*slack, s.found)
	r.samples = r.samples[:0]
	for _, n := range s.found {
		if n.Distance2 < inner*inner {
			p.Core = append(p.Core, n.Index)
		} else {
			r.samples = append(r.samples, n.Index)
		}
	}
	r.reset(s.tree, s.k-len(p.Core))
	for _, i := range targets {
		r.pick(s.xs[i], s.ys[i], p)
	}
	r.settle(p)
	slices.Sort(p.Core)
}

// Package neighbour finds the samples nearest to a place, for one target or
// for compact groups of targets that share most of their neighbours.
package neighbour

import "math"

// leafSize is the most points that a leaf holds.
const leafSize = 12

// Neighbour is a sample's index and its squared distance from a query.
type Neighbour struct {
	Index     int
	Distance2 float64
}

// before orders neighbours by distance, and equally distant ones by index.
func (a Neighbour) before(b Neighbour) bool {
	return a.Distance2 < b.Distance2 || a.Distance2 == b.Distance2 && a.Index < b.Index
}

// Tree is a k-d tree. It is immutable and safe for concurrent use.
type Tree struct {
	// sites are ordered so that every node holds a run of them, and its
	// children hold the two halves of that run.
	sites []site
	// nodes is a heap: the root is 1, and node i has children 2i and 2i+1.
	nodes  []node
	xs, ys []float64
}

type site struct {
	at    [2]float64
	index int
}

type node struct {
	box
	// first is the least index below the node. It lets a search skip ties
	// that would lose, so a heap of duplicates costs no more than other points.
	first int
}

type box struct{ minX, minY, maxX, maxY float64 }

// norm2 is the one formula for squared distance. The conversions forbid fused
// multiply-adds, so that every search sees the same ties.
func norm2(dx, dy float64) float64 { return float64(dx*dx) + float64(dy*dy) }

func emptyBox() box { return box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

func (b box) with(x, y float64) box {
	if x < b.minX {
		b.minX = x
	}
	if x > b.maxX {
		b.maxX = x
	}
	if y < b.minY {
		b.minY = y
	}
	if y > b.maxY {
		b.maxY = y
	}
	return b
}

func (b *box) distance2(x, y float64) float64 {
	return norm2(gap(x, b.minX, b.maxX), gap(y, b.minY, b.maxY))
}

func gap(v, lo, hi float64) float64 {
	switch {
	case v < lo:
		return lo - v
	case v > hi:
		return v - hi
	}
	return 0
}

// New indexes points with finite coordinates. It keeps the slices, which must
// not change afterwards.
func New(xs, ys []float64) *Tree {
	t := &Tree{sites: make([]site, len(xs)), xs: xs, ys: ys}
	for i := range xs {
		t.sites[i] = site{[2]float64{xs[i], ys[i]}, i}
	}
	count := 2
	for n := len(xs); n > leafSize; n = (n + 1) / 2 {
		count *= 2
	}
	t.nodes = make([]node, count)
	t.build(1, t.sites)
	return t
}

// Len returns the number of points.
func (t *Tree) Len() int { return len(t.sites) }

func (t *Tree) build(id int, sites []site) {
	b, first := emptyBox(), math.MaxInt
	for i := range sites {
		s := &sites[i]
		b, first = b.with(s.at[0], s.at[1]), min(first, s.index)
	}
	t.nodes[id] = node{b, first}
	if len(sites) <= leafSize {
		return
	}
	axis, half := 0, len(sites)/2
	if b.maxY-b.minY > b.maxX-b.minX {
		axis = 1
	}
	selectSite(sites, half, axis)
	t.build(2*id, sites[:half])
	t.build(2*id+1, sites[half:])
}

// selectSite puts the site of the given rank, by one coordinate and then by
// index, in its place, with the lesser ones before it. Pivots are drawn from a
// fixed pseudo-random sequence, so that lattices and sorted files cost no more
// than scattered points.
func selectSite(sites []site, rank, axis int) {
	axis &= 1
	state := uint64(len(sites))
	for lo, hi := 0, len(sites)-1; lo < hi; {
		state = state*6364136223846793005 + 1442695040888963407
		pivot := sites[lo+int(state>>33)%(hi-lo+1)]
		v, i, j := pivot.at[axis], lo, hi
		for i <= j {
			for sites[i].at[axis] < v || sites[i].at[axis] == v && sites[i].index < pivot.index {
				i++
			}
			for sites[j].at[axis] > v || sites[j].at[axis] == v && sites[j].index > pivot.index {
				j--
			}
			if i <= j {
				sites[i], sites[j] = sites[j], sites[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			lo = i
		}
		if rank < i {
			hi = j
		}
	}
}

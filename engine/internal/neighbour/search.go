package neighbour

import "math"

// Nearest returns the k points nearest to x, y, or all if there are fewer, by
// distance and then by index. It overwrites buf, and allocates only if buf is
// too small.
func (t *Tree) Nearest(x, y float64, k int, buf []Neighbour) []Neighbour {
	heap := t.nearestHeap(x, y, k, buf)
	for n := len(heap) - 1; n > 0; n-- {
		last := heap[n]
		heap[n] = heap[0]
		sink(heap[:n], 0, last)
	}
	return heap
}

// nearestHeap returns the k nearest points as a heap, the farthest first.
func (t *Tree) nearestHeap(x, y float64, k int, buf []Neighbour) []Neighbour {
	q := query{tree: t, x: x, y: y, k: min(k, t.Len())}
	if q.k <= 0 {
		return buf[:0]
	}
	return q.descend(1, t.sites, buf[:0])
}

type query struct {
	tree *Tree
	x, y float64
	k    int
}

func (q *query) descend(id int, sites []site, heap []Neighbour) []Neighbour {
	if len(sites) <= leafSize {
		return q.scan(sites, heap)
	}
	near, far := 2*id, 2*id+1
	nearSites, farSites := sites[:len(sites)/2], sites[len(sites)/2:]
	nearBest, farBest := q.best(near), q.best(far)
	if farBest.before(nearBest) {
		near, far, nearSites, farSites, nearBest, farBest = far, near, farSites, nearSites, farBest, nearBest
	}
	if len(heap) < q.k || nearBest.before(heap[0]) {
		heap = q.descend(near, nearSites, heap)
	}
	if len(heap) < q.k || farBest.before(heap[0]) {
		heap = q.descend(far, farSites, heap)
	}
	return heap
}

// best returns a neighbour that no point below the node comes before.
func (q *query) best(id int) Neighbour {
	n := &q.tree.nodes[id]
	return Neighbour{n.first, n.distance2(q.x, q.y)}
}

func (q *query) scan(sites []site, heap []Neighbour) []Neighbour {
	for i := range sites {
		s := &sites[i]
		n := Neighbour{s.index, norm2(s.at[0]-q.x, s.at[1]-q.y)}
		if len(heap) < q.k {
			if heap = append(heap, n); len(heap) == q.k {
				for j := q.k/2 - 1; j >= 0; j-- {
					sink(heap, j, heap[j])
				}
			}
		} else if n.before(heap[0]) {
			sink(heap, 0, n)
		}
	}
	return heap
}

// sink replaces heap[at] with n and restores the order below it.
func sink(heap []Neighbour, at int, n Neighbour) {
	for {
		child := 2*at + 1
		if child+1 < len(heap) && heap[child].before(heap[child+1]) {
			child++
		}
		if child >= len(heap) || !n.before(heap[child]) {
			heap[at] = n
			return
		}
		heap[at], at = heap[child], child
	}
}

// Within returns the points at most radius away from x, y, in an order that
// depends on the tree alone. It overwrites buf, and allocates only if buf is
// too small.
func (t *Tree) Within(x, y, radius float64, buf []Neighbour) []Neighbour {
	if !(radius >= 0) {
		return buf[:0]
	}
	return t.within(1, t.sites, x, y, radius*radius, buf[:0])
}

func (t *Tree) within(id int, sites []site, x, y, radius2 float64, found []Neighbour) []Neighbour {
	if t.nodes[id].distance2(x, y) > radius2 {
		return found
	}
	if len(sites) > leafSize {
		half := len(sites) / 2
		found = t.within(2*id, sites[:half], x, y, radius2, found)
		return t.within(2*id+1, sites[half:], x, y, radius2, found)
	}
	for i := range sites {
		s := &sites[i]
		if d2 := norm2(s.at[0]-x, s.at[1]-y); d2 <= radius2 {
			found = append(found, Neighbour{s.index, d2})
		}
	}
	return found
}

// Select reorders neighbours so that the one of the given rank, counted from
// 0 by distance and then by index, is in its place with the nearer ones before
// it, and returns that one.
func Select(neighbours []Neighbour, rank int) Neighbour {
	state := uint64(len(neighbours))
	for lo, hi := 0, len(neighbours)-1; lo < hi; {
		state = state*6364136223846793005 + 1442695040888963407
		pivot, i, j := neighbours[lo+int(state>>33)%(hi-lo+1)], lo, hi
		for i <= j {
			for neighbours[i].before(pivot) {
				i++
			}
			for pivot.before(neighbours[j]) {
				j--
			}
			if i <= j {
				neighbours[i], neighbours[j] = neighbours[j], neighbours[i]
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
	return neighbours[rank]
}

// Count returns a percentage of n samples, to the nearest one and at least one.
func Count(percent float64, n int) int { return max(1, int(math.Round(percent*float64(n)/100))) }

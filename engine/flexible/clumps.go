package flexible

import (
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// Up to exactSamples, the likelihood is exact. Beyond, the samples come in ever
// denser rounds, each in clumps that depend only on their nearest earlier
// samples: Vecchia's approximation, whose cost is linear in the samples.
const (
	exactSamples = 220
	firstRound   = 96
	clumpSize    = 16
	clumpParents = 28
)

// clump is some samples that lie close together.
type clump struct {
	// members lists the parents, and then the clump's own samples.
	members []int32
	parents int
	// start is the place of the first own sample among whitened scores.
	start int
}

func (c *clump) own() int { return len(c.members) - c.parents }

// seat is a sample's place among the members of a clump.
type seat struct{ clump, place int32 }

// layout puts samples into clumps.
type layout struct {
	clumps []clump
	// seats lists those of each sample in turn, sample i's from firstSeat[i].
	seats     []seat
	firstSeat []int32
}

func (l *layout) seatsOf(i int) []seat { return l.seats[l.firstSeat[i]:l.firstSeat[i+1]] }

func newLayout(xs, ys []float64) layout {
	n := len(xs)
	order, placed := rand.New(rand.NewPCG(1, 1)).Perm(n), make([]bool, n)
	var l layout
	var done int
	add := func(parents []int32, own []int) {
		c := clump{members: parents, parents: len(parents), start: done}
		for _, i := range own {
			c.members, placed[i] = append(c.members, int32(i)), true
		}
		l.clumps, done = append(l.clumps, c), done+len(own)
	}
	if n <= exactSamples {
		add(nil, order)
	} else {
		add(nil, order[:min(n, firstRound)])
	}
	var found []neighbour.Neighbour
	for done < n {
		round := slices.Clone(order[:min(n, 4*done)])
		tree := neighbour.New(gather(xs, round), gather(ys, round))
		neighbour.Bisect(order[done:len(round)], xs, ys, clumpSize, func(own []int) {
			parents := make([]int32, 0, clumpParents+len(own))
			// Each own sample in turn names its nearest earlier one that is not yet a parent.
			near := make([][]int32, len(own))
			for a, i := range own {
				found = tree.Nearest(xs[i], ys[i], clumpParents, found)
				for _, other := range found {
					if j := round[other.Index]; placed[j] {
						near[a] = append(near[a], int32(j))
					}
				}
			}
			for rank := range clumpParents {
				for _, list := range near {
					if rank < len(list) && len(parents) < clumpParents && !slices.Contains(parents, list[rank]) {
						parents = append(parents, list[rank])
					}
				}
			}
			add(parents, own)
		})
	}
	l.seat(n)
	return l
}

func (l *layout) seat(samples int) {
	l.firstSeat = make([]int32, samples+1)
	for _, c := range l.clumps {
		for _, i := range c.members {
			l.firstSeat[i+1]++
		}
	}
	for i := range samples {
		l.firstSeat[i+1] += l.firstSeat[i]
	}
	next := slices.Clone(l.firstSeat)
	l.seats = make([]seat, l.firstSeat[samples])
	for g, c := range l.clumps {
		for place, i := range c.members {
			l.seats[next[i]] = seat{int32(g), int32(place)}
			next[i]++
		}
	}
}

func gather[T any](values []T, indices []int) []T {
	gathered := make([]T, len(indices))
	for k, i := range indices {
		gathered[k] = values[i]
	}
	return gathered
}

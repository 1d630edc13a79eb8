// Package vecchia whitens samples of any kind under one variogram after another,
// at a cost that is linear in their number, for likelihoods and Markov chains.
package vecchia

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// Up to ExactSamples, the likelihood is exact. Beyond, the samples come in ever
// denser rounds, each in clumps that depend only on their nearest earlier
// samples: Vecchia's approximation, whose cost is linear in the samples.
const (
	ExactSamples = 220
	firstRound   = 96
	clumpSize    = 16
	// Samples that are not plain take more parents, as many of those share a spot.
	plainParents, otherParents = 28, 34
	// Up to keptPairs samples, the geometry of their pairs is worked out only once.
	keptPairs = 2000
)

// clump is some samples that lie close together.
type clump struct {
	// members lists the parents, and then the clump's own samples.
	members []int32
	parents int
	// start is the place of the first own sample among whitened scores.
	start int
	// pairs is nil for plain samples, and for many.
	pairs *datum.Pairs
}

func (c *clump) own() int { return len(c.members) - c.parents }

// width is that of the rows of its covariance, as [simd.Eliminate] takes them.
func (c *clump) width() int { return (len(c.members) + 3) &^ 3 }

// seat is a sample's place among the members of a clump.
type seat struct{ clump, place int32 }

// Layout puts samples into clumps. It is immutable.
type Layout struct {
	data *datum.Data
	// free has a row for each term of the trend that has no prior, and tied one for
	// each of the others, times its prior. The first scaled of those are the caller's own.
	free, tied []float64
	scaled     int
	clumps     []clump
	// seats lists those of each sample in turn, sample i's from firstSeat[i].
	seats     []seat
	firstSeat []int32
}

func (l *Layout) seatsOf(i int) []seat { return l.seats[l.firstSeat[i]:l.firstSeat[i+1]] }

// New lays the data out. With knownMean, they have no trend.
func New(d *datum.Data, knownMean bool) *Layout {
	xs, ys, n, clumpParents := d.X, d.Y, d.Len(), plainParents
	// The first variable comes first, so that its own likelihood owes nothing to the others.
	random := rand.New(rand.NewPCG(1, 1))
	order, placed := random.Perm(d.Primary), make([]bool, n)
	for _, i := range random.Perm(n - d.Primary) {
		order = append(order, d.Primary+i)
	}
	if d.Items != nil {
		clumpParents = otherParents
	}
	l := &Layout{data: d}
	if !knownMean {
		l.setTrend()
	}
	var done int
	add := func(parents []int32, own []int) {
		c := clump{members: parents, parents: len(parents), start: done}
		for _, i := range own {
			c.members, placed[i] = append(c.members, int32(i)), true
		}
		l.clumps, done = append(l.clumps, c), done+len(own)
	}
	if n <= ExactSamples {
		add(nil, order)
	} else {
		add(nil, order[:firstRound])
	}
	var found []neighbour.Neighbour
	for done < n {
		round := slices.Clone(order[:min(n, 4*done)])
		if done < d.Primary {
			round = round[:min(len(round), d.Primary)]
		}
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
	var pairer datum.Pairer
	for g := 0; g < len(l.clumps) && d.Items != nil && n <= keptPairs; g++ {
		l.clumps[g].pairs = pairer.NewPairs(d, l.clumps[g].members)
	}
	return l
}

// IsExact reports whether the likelihood is no approximation.
func (l *Layout) IsExact() bool { return len(l.clumps) == 1 }

// HasPriors reports whether any of the first variable's covariates has one.
func (l *Layout) HasPriors() bool { return l.scaled > 0 }

func (l *Layout) setTrend() {
	l.free = slices.Repeat([]float64{1}, l.data.Len())
	for j, c := range l.data.Covariates {
		mean, sd := stat.PopMeanStdDev(c.Values, nil)
		switch {
		case !(sd > 1e-13*math.Abs(mean)):
		case c.Prior == 0:
			for _, v := range c.Values {
				l.free = append(l.free, (v-mean)/sd)
			}
		default:
			for _, v := range c.Values {
				l.tied = append(l.tied, (v-mean)*c.Prior)
			}
			if j < l.data.Own {
				l.scaled++
			}
		}
	}
}

func (l *Layout) seat(samples int) {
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

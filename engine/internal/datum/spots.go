package datum

import (
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// Spots groups samples by their place, such as a borehole.
type Spots struct {
	X, Y []float64
	// Members lists the samples at each spot, in their order.
	Members [][]int
}

// SpotsOf lists the spots in the order in which they first come.
func SpotsOf(xs, ys []float64) (s Spots) {
	index := make(map[[2]float64]int, len(xs))
	for i, x := range xs {
		k, known := index[[2]float64{x, ys[i]}]
		if !known {
			k, index[[2]float64{x, ys[i]}] = len(s.X), len(s.X)
			s.X, s.Y, s.Members = append(s.X, x), append(s.Y, ys[i]), append(s.Members, nil)
		}
		s.Members[k] = append(s.Members[k], i)
	}
	return s
}

// mostPerPrimary secondary samples around one of the first variable say all that can be said of it.
const mostPerPrimary = 6

// Thin returns about count samples of all variables, whatever their values, in
// whole boreholes. It reports false, and returns them all, if there are no more.
func Thin(s engine.Samples, count int) (engine.Samples, bool) {
	others := 0
	for _, other := range s.Secondary {
		others += other.Len()
	}
	if s.Len()+others <= count {
		return s, false
	}
	if most := max(count/2, count-others); s.Len() > most {
		s = s.Subset(pick(s, most))
	}
	s.Secondary = slices.Clone(s.Secondary)
	for k, other := range s.Secondary {
		s.Secondary[k].Samples = other.Subset(around(other.Samples, s, max(s.Len()/2, (count-s.Len())/len(s.Secondary))))
	}
	return s, true
}

// pick takes a third of the samples in knots of neighbours, which show the nugget.
func pick(s engine.Samples, count int) []int {
	const knot = 6
	spots := SpotsOf(s.X, s.Y)
	tree, picked, chosen := neighbour.New(spots.X, spots.Y), map[int]bool{}, make([]int, 0, count+knot)
	var found []neighbour.Neighbour
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(spots.X)) {
		size := 1
		if len(chosen) >= count {
			break
		} else if len(chosen) < count/3 {
			size = knot
		}
		found = tree.Nearest(spots.X[i], spots.Y[i], size, found)
		for _, near := range found {
			if !picked[near.Index] {
				picked[near.Index], chosen = true, append(chosen, spots.Members[near.Index]...)
			}
		}
	}
	return chosen
}

// around returns about count of a secondary variable's samples, those nearest to the first's.
func around(other, first engine.Samples, count int) (chosen []int) {
	spots, centres := SpotsOf(other.X, other.Y), SpotsOf(first.X, first.Y)
	tree, picked := neighbour.New(spots.X, spots.Y), map[int]bool{}
	near := make([][]neighbour.Neighbour, len(centres.X))
	for i := range near {
		near[i] = tree.Nearest(centres.X[i], centres.Y[i], mostPerPrimary, nil)
	}
	for rank := range mostPerPrimary {
		for _, list := range near {
			if rank < len(list) && len(chosen) < count && !picked[list[rank].Index] {
				picked[list[rank].Index], chosen = true, append(chosen, spots.Members[list[rank].Index]...)
			}
		}
	}
	return chosen
}

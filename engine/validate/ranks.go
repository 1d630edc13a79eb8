package validate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Rank sums up a method's places when the methods are ordered by absolute error
// at each observation, the best first.
type Rank struct{ Mean, SD float64 }

// Ranks compares methods whose cases are the same observations in the same
// order. Ties share their places. Only what all methods predicted is ranked.
func Ranks(methods ...[]Case) []Rank {
	if len(methods) == 0 {
		return nil
	}
	places, sizes := make([][]float64, len(methods)), make([]float64, len(methods))
	for i := range methods[0] {
		for m, cases := range methods {
			sizes[m] = math.Abs(cases[i].Residual())
		}
		if slices.ContainsFunc(sizes, math.IsNaN) {
			continue
		}
		for m, own := range sizes {
			place := 0.5
			for _, other := range sizes {
				if math.Abs(own-other) <= 1e-10*max(own, other) {
					place += 0.5
				} else if other < own {
					place++
				}
			}
			places[m] = append(places[m], place)
		}
	}
	ranks := make([]Rank, len(methods))
	for m := range ranks {
		ranks[m].Mean, ranks[m].SD = stat.MeanStdDev(places[m], nil)
	}
	return ranks
}

package neighbour

import (
	"cmp"
	"math"
	"slices"
)

// Bisect orders the indices of points so that every run of them lies close
// together, by halving them across their longer side. It visits, in that order,
// each part that has come down to at most size points.
func Bisect(indices []int, xs, ys []float64, size int, visit func(part []int)) {
	if len(indices) <= size {
		visit(indices)
		return
	}
	extent := func(values []float64) float64 {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, i := range indices {
			lo, hi = min(lo, values[i]), max(hi, values[i])
		}
		return hi - lo
	}
	along := xs
	if extent(ys) > extent(xs) {
		along = ys
	}
	slices.SortFunc(indices, func(a, b int) int { return cmp.Compare(along[a], along[b]) })
	Bisect(indices[:len(indices)/2], xs, ys, size, visit)
	Bisect(indices[len(indices)/2:], xs, ys, size, visit)
}

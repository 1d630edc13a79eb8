package gwr

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// radii sets b2 to each place's squared distance to its rank-th nearest sample.
// Samples are too sparse to share patches, but nearby ones have like distances,
// so a search within a guess and a selection mostly replace the slower heap.
func (s smoother) radii(ctx context.Context, xs, ys []float64, rank int, b2 []float64) error {
	rank = min(rank, s.tree.Len())
	var runs [][]int
	anywhere := func(int) float64 { return math.Inf(1) }
	neighbour.Groups(xs, ys, anywhere, new(neighbour.Scratch), func(members []int) {
		runs = append(runs, slices.Clone(members))
	})
	return parallel.Do(ctx, s.threads, len(runs), func() func(int) {
		var found []neighbour.Neighbour
		var keys []int64
		return func(run int) {
			guess := 0.0
			for _, k := range runs[run] {
				for _, widen := range [...]float64{1.15, 1.7} {
					if found = s.tree.Within(xs[k], ys[k], widen*math.Sqrt(guess), found); len(found) >= rank {
						break
					}
				}
				if len(found) < rank {
					found = s.tree.Nearest(xs[k], ys[k], rank, found)
				}
				keys = keys[:0]
				for _, n := range found {
					keys = append(keys, int64(math.Float64bits(n.Distance2)))
				}
				guess = math.Float64frombits(uint64(selectKey(keys, rank-1)))
				b2[k] = guess
			}
		}
	})
}

// selectKey returns the key of a rank counted from 0, among keys that are not
// negative, and reorders them.
func selectKey(keys []int64, rank int) int64 {
	for state := uint64(len(keys)); ; {
		state = state*6364136223846793005 + 1442695040888963407
		pivot := keys[int(state>>33)%len(keys)]
		less := moveBelow(keys, pivot)
		if rank < less {
			keys = keys[:less]
			continue
		}
		if less == 0 { // the pivot is the least key, and only dropping its ties makes progress
			if less = moveBelow(keys, pivot+1); rank < less {
				return pivot
			}
		}
		keys, rank = keys[less:], rank-less
	}
}

// moveBelow moves the keys below limit to the front, without a branch on their
// values, and returns their number.
func moveBelow(keys []int64, limit int64) (count int) {
	for i, key := range keys {
		keys[i], keys[count] = keys[count], key
		count += int(uint64(key-limit) >> 63)
	}
	return count
}

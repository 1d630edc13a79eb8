package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// A secondary variable helps if the gain is too large to come often by chance, and it goes with the samples itself.
const leastGain, leastCorrelation = 0.05, 0.5

// Worth returns what the secondary variables of the model's samples were worth, or nil if there are none.
// It is found once, and not for concurrent use.
func (m *Model) Worth(ctx context.Context, samples engine.Samples) (_ *SecondaryReview, err error) {
	if m.worth == nil && samples.Secondary != nil {
		m.worth, err = m.reviewSecondary(ctx, samples)
	}
	return m.worth, err
}

// Helps reports whether the secondary variables together clearly help.
func (r *SecondaryReview) Helps() bool { return r.Gain() >= leastGain }

// Telling reports whether the k-th is one of those that help.
func (r *SecondaryReview) Telling(samples engine.Samples, k int) bool {
	return r.Helps() && math.Abs(r.Correlation(samples, k)) >= leastCorrelation
}

// Correlation returns Spearman's of the k-th's pairs, which is NaN if either side is constant.
func (r *SecondaryReview) Correlation(samples engine.Samples, k int) float64 {
	p := r.Pairs[k]
	return stat.Correlation(midRanks(list.Pick(samples.Z, p.Samples)), midRanks(list.Pick(samples.Secondary[k].Z, p.Readings)), nil)
}

func midRanks(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	return list.Map(values, func(v float64) float64 {
		first, _ := slices.BinarySearch(sorted, v)
		end, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
		return float64(first+end) / 2
	})
}

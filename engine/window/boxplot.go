package window

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// countOutliers counts the values beyond the fences of the boxplot that Hubert
// and Vandervieren (2008) adjusted for skew.
func countOutliers(values []float64) (count int) {
	sorted := slices.Sorted(slices.Values(values))
	q1, q3 := stat.Quantile(0.25, stat.Empirical, sorted, nil), stat.Quantile(0.75, stat.Empirical, sorted, nil)
	skew, below, above := medcouple(sorted), -4.0, 3.0
	if skew < 0 {
		below, above = -3, 4
	}
	low, high := q1-1.5*math.Exp(below*skew)*(q3-q1), q3+1.5*math.Exp(above*skew)*(q3-q1)
	for _, v := range sorted {
		if v < low || v > high {
			count++
		}
	}
	return count
}

// medcouple is a robust measure of skew: the median, over the pairs a ≤ m ≤ b
// about the median m, of ((b − m) − (m − a)) / (b − a). Of many values it takes
// evenly spaced quantiles.
func medcouple(sorted []float64) float64 {
	const most = 32
	n := len(sorted)
	m, half := (sorted[(n-1)/2]+sorted[n/2])/2, (n+1)/2
	count := min(half, most)
	ratios := make([]float64, 0, count*count)
	rank := func(k int) int { return (2*k + 1) * half / (2 * count) }
	for i := range count {
		for j := range count {
			var ratio float64
			if a, b := sorted[rank(i)], sorted[n-1-rank(j)]; b > a {
				ratio = (b + a - 2*m) / (b - a)
			}
			ratios = append(ratios, ratio)
		}
	}
	slices.Sort(ratios)
	return (ratios[(len(ratios)-1)/2] + ratios[len(ratios)/2]) / 2
}

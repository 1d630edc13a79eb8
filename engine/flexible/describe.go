package flexible

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SharesBelow returns a row for each member: the share of the samples that its
// fitted distribution puts at or below each of the values. With depths, each
// level has a distribution of its own.
func (m *Model) SharesBelow(values []float64) (shares [][]float64) {
	levels, n := m.levels(), float64(m.samples.Len())
	for _, one := range m.members {
		row := slices.Repeat([]float64{1}, len(values))
		for _, level := range levels {
			scores := make([]float64, len(level))
			for k, i := range level {
				scores[k] = float64(one.Scores[i])
			}
			mean, deviation := stat.MeanStdDev(scores, nil)
			for k, value := range values {
				row[k] -= float64(len(level)) / n * one.pointAbove(math.Log(max(value, 1e-300)), part{mean: mean, deviation: deviation}, float64(len(one.Spiked))/n)
			}
		}
		shares = append(shares, row)
	}
	return shares
}

// levels puts the samples into a few groups of like depth.
func (m *Model) levels() (levels [][]int) {
	depth := func(i int) float64 { return placeOf(m.samples, i).depth }
	order := make([]int, m.samples.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(depth(a), depth(b)) })
	least := max(10, len(order)/(mostSwell+2))
	for len(order) > 0 {
		end := min(least, len(order))
		for end < len(order) && (depth(order[end]) == depth(order[end-1]) || len(order)-end < least) {
			end++
		}
		levels, order = append(levels, order[:end]), order[end:]
	}
	return levels
}

// ScoreErrorVariance returns sample i's error variance on the scale of the scores.
func (m *Model) ScoreErrorVariance(i int) (variance float64) {
	z := m.samples.Z[i]
	if m.samples.ErrorVariance == nil || z == 0 {
		return 0
	}
	for _, one := range m.members {
		variance += square(one.warp.slope(math.Log(z))) / float64(len(m.members))
	}
	return variance * math.Log1p(m.samples.ErrorVariance[i]/(z*z))
}

// Spikes lists the samples that most members take for spikes: values of a second
// population, scattered among ordinary ones.
func (m *Model) Spikes() (samples []int) {
	votes := map[int]int{}
	for _, one := range m.members {
		for _, i := range one.Spiked {
			if votes[i]++; votes[i] == len(m.members)/2+1 {
				samples = append(samples, i)
			}
		}
	}
	slices.Sort(samples)
	return samples
}

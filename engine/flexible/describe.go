package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SharesBelow returns a row for each member: the share of the samples that its
// fitted distribution puts at or below each of the values.
func (m *Model) SharesBelow(values []float64) (shares [][]float64) {
	scores := make([]float64, m.samples.Len())
	for _, one := range m.members {
		for i, y := range one.own() {
			scores[i] = float64(y)
		}
		mean, deviation := stat.MeanStdDev(scores, nil)
		row, rate := make([]float64, len(values)), float64(len(one.Spiked))/float64(len(scores))
		for k, value := range values {
			row[k] = 1 - one.pointAbove(math.Log(max(value, 1e-300)), part{mean: mean, deviation: deviation}, rate)
		}
		shares = append(shares, row)
	}
	return shares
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

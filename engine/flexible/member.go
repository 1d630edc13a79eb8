package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// scatters is their number for a member that has spikes.
const scatters = 8

// drawn is one draw from the posterior, on a scale where the sill is 1.
type drawn struct {
	// Slopes and Origin give the warp.
	Slopes [steps]float64
	Origin float64
	// Grain is nil for none.
	Grain  *grain
	Spread spread
	// Scores holds each sample's, and Misses by how much that lies above what the others predict.
	Scores, Misses []float32

	// Scatters is empty if the draw has no spikes.
	Scatters []scatter
	Spikes   spikeLaw
	// Spiked lists the samples that are spikes.
	Spiked []int
	// TaperedSize is the mean over the scatters of [spikeLaw.taperedSize].
	TaperedSize float64
}

// member is a draw made ready for prediction.
type member struct {
	*drawn
	warp  warp
	means *meanTable
}

func newMember(d *drawn, k knots) *member {
	m := &member{drawn: d, warp: newWarp(k, d.Slopes, d.Origin)}
	m.means = newMeanTable(m.meanValue, float64(slices.Min(d.Scores)), float64(slices.Max(d.Scores)))
	return m
}

// meanValue returns the mean value of a point with a known score.
func (m *member) meanValue(score float64) float64 {
	x := m.warp.logValue(score)
	return math.Exp(x + square(m.grainAt(x))/2)
}

func (m *member) grainAt(x float64) float64 {
	if m.Grain == nil {
		return 0
	}
	return m.Grain.at(m.warp.knots, x)
}

// rate returns the chance that a point is a spike.
func (m *member) rate(x, y float64) (rate float64) {
	for k := range m.Scatters {
		rate += m.Scatters[k].rateAt(x, y) / scatters
	}
	return rate
}

// take returns the state as a draw. The chain's i-th sample is the survey's order[i]-th.
func (c *chain) take(order []int) *drawn {
	c.drawSill()
	n, level := c.Len(), stat.Mean(c.scores, nil)
	d := &drawn{Origin: -level / c.deviation, Spikes: c.spikes, Scores: make([]float32, n), Misses: make([]float32, n)}
	floats.ScaleTo(d.Slopes[:], 1/c.deviation, c.warp.slopes[:])
	if c.kind == grained {
		d.Grain = new(c.grain)
	}
	var kriged, squares []float64
	for i, y := range c.scores {
		miss, variance := c.factor.miss(i, c.residuals)
		score, miss := (y-level)/c.deviation, miss/c.deviation
		d.Scores[order[i]], d.Misses[order[i]] = float32(score), float32(miss)
		if i%(1+n/spreadSamples) == 0 {
			kriged, squares = append(kriged, score-miss), append(squares, miss*miss/variance)
		}
		if c.spike[i] {
			d.Spiked = append(d.Spiked, order[i])
		}
	}
	d.Spread = newSpread(kriged, squares)
	for len(d.Spiked) > 0 && len(d.Scatters) < scatters {
		d.Scatters = append(d.Scatters, c.drawScatter())
		d.TaperedSize += c.spikes.taperedSize(c.knots) / scatters
	}
	return d
}

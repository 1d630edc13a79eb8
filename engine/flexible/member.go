package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/internal/datum"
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
	// Scores holds each sample's, of all variables. Misses has by how much each of the
	// first variable's lies above what the samples at other spots predict.
	Scores, Misses []float32

	// Scatters is empty if the draw has no spikes.
	Scatters []scatter
	Spikes   spikeLaw
	// Spiked lists the samples that are spikes.
	Spiked []int
	// TaperedSize is the mean over the scatters of [spikeLaw.taperedSize].
	TaperedSize float64
}

// own returns the first variable's scores.
func (d *drawn) own() []float32 { return d.Scores[:len(d.Misses)] }

// member is a draw made ready for prediction.
type member struct {
	*drawn
	warp  warp
	means *meanTable
}

func newMember(d *drawn, k knots) *member {
	m := &member{drawn: d, warp: newWarp(k, d.Slopes, d.Origin)}
	m.means = newMeanTable(m.meanValue, float64(slices.Min(d.own())), float64(slices.Max(d.own())))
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
func (m *member) rate(at place) (rate float64) {
	for k := range m.Scatters {
		rate += m.Scatters[k].rateAt(at) / scatters
	}
	return rate
}

// take returns the state as a draw. The chain's i-th sample is the survey's order[i]-th.
func (c *chain) take(order []int) *drawn {
	c.drawSill()
	n, level := c.Primary, stat.Mean(c.scores[:c.Primary], nil)
	d := &drawn{Origin: -level / c.deviation, Spikes: c.spikes, Scores: make([]float32, c.Len()), Misses: make([]float32, n)}
	floats.ScaleTo(d.Slopes[:], 1/c.deviation, c.warp.slopes[:])
	if c.kind == grained {
		d.Grain = new(c.grain)
	}
	var kriged, squares []float64
	misses, variances := c.misses()
	for i, y := range c.scores {
		score := (y - level) / c.deviation
		if d.Scores[order[i]] = float32(score); i >= n {
			continue
		}
		miss, variance := misses[i]/c.deviation, variances[i]
		d.Misses[order[i]] = float32(miss)
		if i%(1+n/spreadSamples) == 0 {
			kriged, squares = append(kriged, score-miss), append(squares, miss*miss/variance)
		}
		if c.spike[i] {
			d.Spiked = append(d.Spiked, order[i])
		}
	}
	if d.Spread = newSpread(kriged, squares); c.mixed > 0 {
		// The composites were unmixed under the sill alone.
		copy(d.Spread.Factors[:], slices.Repeat([]float64{1}, spreadKnots))
	}
	for len(d.Spiked) > 0 && len(d.Scatters) < scatters {
		d.Scatters = append(d.Scatters, c.drawScatter())
		d.TaperedSize += c.spikes.taperedSize(c.knots) / scatters
	}
	return d
}

// misses returns by how much each score lies above what the samples at other spots
// predict, and that error's variance under a unit sill.
func (c *chain) misses() (misses, variances []float64) {
	misses, variances = make([]float64, c.Len()), make([]float64, c.Len())
	if c.Items == nil {
		for i := range misses {
			misses[i], variances[i] = c.factor.Miss(i, c.residuals)
		}
		return misses, variances
	}
	for _, spot := range datum.SpotsOf(c.X, c.Y).Members {
		if spot[0] < c.Primary {
			own := make([]float64, 2*len(spot))
			c.factor.MissTogether(spot, c.residuals, own, own[len(spot):])
			for k, i := range spot {
				misses[i], variances[i] = own[k], own[len(spot)+k]
			}
		}
	}
	return misses, variances
}

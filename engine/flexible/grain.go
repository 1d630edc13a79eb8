package flexible

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Grain is variation from spot to spot that multiplies the field's value. Unlike
// the nugget it does not pass through the warp, so dirty ground can be erratic
// inside and still have a sharp edge.
//
// Its standard deviation, on the log scale, is lognormal about grainShare of the
// samples', or about mostUsualGrain if that is less.
const (
	grainShare, mostUsualGrain = 0.2, 0.3
	// grainSpread is that of its logarithm, and grainTilt that of the difference between the two ends.
	grainSpread, grainTilt = 0.8, 0.7
)

// grain holds the logs of that standard deviation at the first knot and the last.
type grain [2]float64

func (g *grain) at(k knots, x float64) float64 {
	along := max(0, min(1, (x-k.first)/(steps*k.width)))
	return math.Exp(g[0] + along*(g[1]-g[0]))
}

// logDensityOfGrain is given the field's values at the samples.
func (c *chain) logDensityOfGrain(g *grain, anchor []float64) float64 {
	if max(g[0], g[1]) > 0 {
		return math.Inf(-1)
	}
	density := logNormal((g[0]+g[1])/2, math.Log(c.usualGrain), grainSpread) + logNormal(g[1], g[0], grainTilt)
	for i, x := range anchor[:c.Primary] {
		density += c.logLikelihoodOf(g, i, x)
	}
	return density
}

// drawGrain takes one step with the field's values fixed. They pin the grain
// down, so in two more steps their distances from the samples change with it.
func (c *chain) drawGrain() {
	now := c.logDensityOfGrain(&c.grain, c.anchor)
	next := grain{c.grain[0] + c.jump(0.3), c.grain[1] + c.jump(0.3)}
	if density := c.logDensityOfGrain(&next, c.anchor); c.accepts(density - now) {
		c.grain, now = next, density
	}
	anchor, change := c.work[:c.Len()], c.work[c.Len():2*c.Len()]
	for range 2 {
		by := grain{c.jump(0.3), c.jump(0.3)}
		next = grain{c.grain[0] + by[0], c.grain[1] + by[1]}
		var logOdds float64
		copy(anchor, c.anchor)
		clear(change)
		for i, x := range c.anchor[:c.Primary] {
			jacobian := by.at(c.knots, c.logs[i])
			anchor[i] = c.logs[i] + jacobian*(x-c.logs[i])
			if change[i] = c.warp.score(anchor[i]) - c.warp.score(x); c.side[i] == 0 {
				jacobian *= c.warp.slope(anchor[i]) / c.warp.slope(x)
			}
			logOdds += math.Log(jacobian)
		}
		c.factor.Whiten(change, 1)
		logOdds -= (simd.Dot(change, change) + 2*simd.Dot(change, c.residuals)) / (2 * square(c.deviation))
		if density := c.logDensityOfGrain(&next, anchor); c.accepts(logOdds + density - now) {
			c.grain, now = next, density
			copy(c.anchor, anchor)
			simd.Axpy(c.residuals, 1, change)
			c.rescore()
		}
	}
}

package flexible

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// drawHidden draws the sill and the trend, and then each hidden score given all
// the others, so many times over.
func (c *chain) drawHidden(sweeps int) {
	if len(c.hidden) == 0 {
		return
	}
	c.drawSill()
	for range sweeps {
		if c.kind == spiked {
			c.drawSpikeLaw()
		}
		for _, i := range c.hidden {
			miss, variance := c.factor.Miss(i, c.residuals)
			c.drawScore(i, distuv.Normal{Mu: c.scores[i] - miss, Sigma: c.deviation * math.Sqrt(variance)})
			score := c.warpOf(i).score(c.anchor[i]) + c.offset[i]
			c.factor.Move(i, score-c.scores[i], c.residuals)
			c.scores[i] = score
		}
	}
}

// drawScore sets sample i's anchor and offset, given the law that the others give its score.
func (c *chain) drawScore(i int, law distuv.Normal) {
	if c.maySpike(i) {
		c.drawSpike(i, law)
	}
	switch side := float64(c.side[i]); {
	case c.spike[i]:
		c.anchor[i] = c.median
		c.offset[i] = law.Mu + law.Sigma*c.random.NormFloat64() - c.warp.score(c.median)
	case side != 0:
		if c.kind == grained {
			// The field's own limit is the measurement's, less the grain there.
			x, deviation := c.warp.logValue(c.scores[i]), c.grain.at(c.knots, c.logs[i])
			c.anchor[i] = x - side*deviation*c.excess(side*(c.logs[i]-x)/deviation)
		}
		c.offset[i] = side * law.Sigma * c.excess(side*(c.warpOf(i).score(c.anchor[i])-law.Mu)/law.Sigma)
	case c.isBlurred(i):
		c.drawBlurred(i, law)
	}
}

// excess returns by how much a standard normal number that exceeds limit does so.
func (c *chain) excess(limit float64) float64 {
	if !(limit < 1e6) {
		return 0
	}
	for limit < 0.3 {
		if t := c.random.NormFloat64(); t > limit {
			return t - limit
		}
	}
	// An exponential proposal, at the rate that is accepted most often.
	rate := (limit + math.Sqrt(limit*limit+4)) / 2
	for {
		if t := c.random.ExpFloat64() / rate; c.accepts(-square(limit+t-rate) / 2) {
			return t
		}
	}
}

// isBlurred reports whether grain or an error lies between the field and a measurement.
func (c *chain) isBlurred(i int) bool { return c.kind == grained || c.noise(i) > 0 }

// logLikelihoodOf returns the density of sample i's logarithm, if the field's is x. Grain
// multiplies the value and an error adds to it. The inverse hyperbolic sine makes both
// together normal: it is a logarithm where grain is the larger, and straight where the error is.
func (c *chain) logLikelihoodOf(g *grain, i int, x float64) float64 {
	law, noise := distuv.Normal{Mu: x, Sigma: c.grainOf(g, i, x)}, c.noise(i)
	if noise == 0 {
		return law.LogProb(c.logs[i])
	}
	law.Sigma = max(law.Sigma, 1e-6)
	z, bend := math.Exp(c.logs[i]), math.Sqrt(noise)/law.Sigma
	law.Mu = math.Asinh(math.Exp(x) / bend)
	return law.LogProb(math.Asinh(z/bend)) + math.Log(z/math.Hypot(z, bend))
}

// grainOf returns the grain's deviation in sample i, if the field's logarithm is x.
func (c *chain) grainOf(g *grain, i int, x float64) float64 {
	if c.kind != grained {
		return 0
	}
	if c.side[i] != 0 {
		x = c.logs[i]
	}
	return g.at(c.knots, x)
}

// drawBlurred takes two Metropolis steps on the field's value behind a
// measurement. One suits a large blur, and the other a small one.
func (c *chain) drawBlurred(i int, law distuv.Normal) {
	likelihood := func(x float64) float64 { return c.logLikelihoodOf(&c.grain, i, x) }
	now, x := likelihood(c.anchor[i]), c.warpOf(i).logValue(law.Mu+law.Sigma*c.random.NormFloat64())
	if next := likelihood(x); c.accepts(next - now) {
		c.anchor[i], now = x, next
	}
	blur := square(c.grainOf(&c.grain, i, c.logs[i]))
	if noise := c.noise(i); noise > 0 {
		blur += math.Log1p(noise * math.Exp(-2*c.logs[i]))
	}
	x = c.anchor[i] + 1.2*math.Sqrt(blur)*c.random.NormFloat64()
	if c.accepts(c.logDensity(i, x, law) + likelihood(x) - c.logDensity(i, c.anchor[i], law) - now) {
		c.anchor[i] = x
	}
}

// logDensity returns that of the logarithm x, if sample i's score has the given law.
func (c *chain) logDensity(i int, x float64, law distuv.Normal) float64 {
	w := c.warpOf(i)
	return law.LogProb(w.score(x)) + math.Log(w.slope(x))
}

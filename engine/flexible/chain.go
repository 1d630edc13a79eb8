package flexible

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
)

// parameters are the part of a state that holds for any samples of the site.
type parameters struct {
	pattern pattern
	bends   bends
	grain   grain
	spikes  spikeLaw
}

// state is one point of the posterior distribution.
type state struct {
	parameters
	// A sample's score is the warp of its anchor, plus its offset. The anchor is
	// the log of the field's value, of the limit, or for a spike the median. So a
	// censored sample stays on its side of the limit when the warp changes.
	// A secondary variable's score is all in its offset.
	anchor, offset []float64
	// spike marks the samples that come from the second population, under which
	// the field's own value is hidden.
	spike []bool
}

func (s state) clone() state {
	s.anchor, s.offset, s.spike = slices.Clone(s.anchor), slices.Clone(s.offset), slices.Clone(s.spike)
	return s
}

// kind is what a chain allows for besides the warped field.
type kind int

const (
	plain kind = iota
	grained
	spiked
	kinds
)

// chain is a Markov chain over states.
type chain struct {
	*survey
	state
	kind   kind
	random *rand.Rand
	// hidden lists the samples whose score does not follow from their value.
	hidden []int
	// factor is that of the state's variogram, and spare that of a proposal.
	factor, spare *vecchia.Factor

	// blurred is the warp of the most varied composite, and blurs has how near each
	// sample's is to it. It is empty without composites. between is scratch.
	warp, blurred, between warp
	blurs                  []float64
	// deviation is the square root of the sill.
	deviation               float64
	scores, residuals, work []float64
	zones                   zoneCounts
}

// start returns parameters that are about the priors' middles.
func (t *site) start() parameters {
	return parameters{
		pattern: pattern{
			logReach: math.Log(t.span / 3), nugget: -1.5, short: usualShort, shorter: usualShorter,
			logVertical: [2]float64{math.Log(t.deep), math.Log(t.deep)}, whole: usualWhole, logPriors: math.Log(usualPriors), ties: slices.Repeat([]tie{{share: usualShare}}, len(t.secondaries)),
		},
		bends:  bends{logSlopes: t.lean},
		grain:  grain{math.Log(t.usualGrain), math.Log(t.usualGrain)},
		spikes: spikeLaw{MeanLog: t.spikeFloor + usualSize, Spread: usualSpikeSpread, rate: usualRate, logEvenness: usualEvenness, logSide: math.Log(usualSide * t.span)},
	}
}

// newChain starts a chain at the parameters, with its hidden scores settled under
// them. One that is made once keeps its variogram.
func newChain(s *survey, k kind, p parameters, once bool, random *rand.Rand) (*chain, error) {
	n := s.Len()
	c := &chain{survey: s, kind: k, random: random, factor: s.layout.NewFactor(), spare: s.layout.NewFactor(), scores: make([]float64, n), residuals: make([]float64, n)}
	c.state = state{p, slices.Concat(s.logs, slices.Repeat([]float64{s.median}, n-s.Primary)), make([]float64, n), make([]bool, n)}
	c.rescore()
	deviation := stat.StdDev(c.scores[:s.Primary], nil)
	for i, side := range s.side[:s.Primary] {
		c.offset[i] = float64(side) * deviation
		if side != 0 || c.isBlurred(i) || c.maySpike(i) {
			c.hidden = append(c.hidden, i)
		}
	}
	floats.ScaleTo(c.offset[s.Primary:], deviation, s.Z[s.Primary:])
	if c.rescore(); !c.set(c.factor, &c.pattern, once) {
		return nil, engine.InputErrorf("the samples lie too close together for the variogram %s: give it a nugget, or leave --variogram out", c.variogram(&c.pattern).Rounded())
	}
	c.unmix(c.factor)
	c.restretch()
	for range 6 {
		c.drawHidden(4)
	}
	return c, nil
}

// enter returns to an earlier state.
func (c *chain) enter(s state) {
	c.state = s.clone()
	c.set(c.factor, &c.pattern, false)
	c.rescore()
	c.unmix(c.factor)
}

func (c *chain) accepts(logOdds float64) bool { return logOdds > -c.random.ExpFloat64() }

// jump returns a symmetric step whose size is itself random, up to about scale,
// so that some steps suit a posterior of any width.
func (c *chain) jump(scale float64) float64 {
	return scale * c.random.NormFloat64() * math.Exp(0.5-2*c.random.Float64())
}

func (c *chain) rescore() {
	c.warp = newWarp(c.knots, c.bends.slopes(), 0)
	for i, x := range c.anchor {
		score := c.warp.score(x)
		if len(c.blurs) > 0 {
			score += c.blurs[i] * (c.blurred.score(x) - score)
		}
		c.scores[i] = score + c.offset[i]
	}
}

// whiten sets the residuals under a factor, and returns their sum of squares.
func (c *chain) whiten(f *vecchia.Factor) float64 {
	copy(c.residuals, c.scores)
	f.Whiten(c.residuals, 1)
	f.Detrend(c.residuals)
	return simd.Dot(c.residuals, c.residuals)
}

// drawSill draws the sill and the trend, and leaves the residuals about that trend.
func (c *chain) drawSill() {
	c.factor.Invert()
	c.deviation = math.Sqrt(c.whiten(c.factor) / distuv.ChiSquared{K: c.factor.Freedom(), Src: c.random}.Rand())
	if c.mixed > 0 {
		c.blur(c.factor, c.deviation)
		c.whiten(c.factor)
	}
	c.factor.DrawTrend(c.residuals, func() float64 { return c.deviation * c.random.NormFloat64() })
}

// advance draws everything but the variogram.
func (c *chain) advance() {
	c.drawWarp()
	if c.drawHidden(2); c.kind == grained {
		c.drawGrain()
	}
}

package flexible

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// pattern holds the parameters of a variogram whose sill is 1: a nugget, a short
// exponential term, and a long term that is exponential or smooth. The samples
// seldom tell the short term from the nugget, but it does not average out of a
// small block as a nugget does.
type pattern struct {
	// logReach is that of the long term's practical range: the geometric mean of both axes'.
	logReach float64
	// nugget is the logit of the nugget's share.
	nugget float64
	// short is the logit of the short term's share of the rest, and shorter the
	// log of its practical range over the long term's.
	short, shorter float64
	smooth         bool
	// stretch has twice the major axis' azimuth for its angle, and the log of
	// the axes' ratio for its length.
	stretch [2]float64
}

// The prior of a pattern leans away from a nugget alone, from a range too short to be
// seen or beyond the survey, under which blocks look most certain, and from anisotropy.
const (
	// The practical range is lognormal about this share of the survey's diagonal.
	usualReach, reachSpread = 0.3, 1.2
	// The nugget's share follows a beta law.
	nuggetA, nuggetB            = 0.35, 2
	usualShort, shortSpread     = -1, 1.5
	usualShorter, shorterSpread = -1.6, 0.6
	// stretchSpread is the scale of a Student law with 3 degrees of freedom.
	stretchSpread = 0.2
)

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// logNormal is the log of a normal density, less a constant.
func logNormal(x, mean, deviation float64) float64 { return -square((x-mean)/deviation) / 2 }

func (p *pattern) logPrior(t *site) float64 {
	reach, share, logRatio := math.Exp(p.logReach), logistic(p.nugget), math.Hypot(p.stretch[0], p.stretch[1])
	if reach < min(1.5*t.gap, t.span/4) || reach > 1.5*t.span || share < 1e-4 || logRatio > 4 {
		return math.Inf(-1)
	}
	return logNormal(p.logReach, math.Log(usualReach*t.span), reachSpread) + nuggetA*math.Log(share) + nuggetB*math.Log(1-share) +
		logNormal(p.short, usualShort, shortSpread) + logNormal(p.shorter, usualShorter, shorterSpread) - 2.5*math.Log1p(square(logRatio/stretchSpread)/3)
}

func (p *pattern) model() variogram.Model {
	share, logRatio := logistic(p.nugget), math.Hypot(p.stretch[0], p.stretch[1])
	reach := math.Exp(p.logReach + logRatio/2)
	long := variogram.Term{Shape: variogram.Exponential, Sill: (1 - share) * logistic(-p.short), Range: reach / 3}
	if logRatio > 0 {
		long.Ratio, long.Azimuth = math.Exp(-logRatio), math.Mod(180+math.Atan2(p.stretch[1], p.stretch[0])*90/math.Pi, 180)
	}
	short := long
	short.Sill, short.Range = (1-share)*logistic(p.short), long.Range*math.Exp(p.shorter)
	if p.smooth {
		long.Shape, long.Nu, long.Range = variogram.Matern, 1.5, reach/4.74
	}
	return variogram.Model{Nugget: share, Terms: []variogram.Term{long, short}}
}

// variogram returns the state's, unless one was given.
func (c *chain) variogram() variogram.Model {
	if c.given != nil {
		return *c.given
	}
	return c.pattern.model()
}

// drawPattern takes two Metropolis steps on the variogram, with the trend and
// the sill integrated out.
func (c *chain) drawPattern(round int) {
	if c.given != nil {
		return
	}
	current := c.pattern.logPrior(c.site) + c.logLikelihood(c.factor)
	for _, move := range []int{0, 1 + round%3} {
		next := c.propose(move)
		prior := next.logPrior(c.site)
		if math.IsInf(prior, -1) || !c.spare.set(next.model(), false) {
			continue
		}
		if density := prior + c.logLikelihood(c.spare); c.accepts(density - current) {
			c.pattern, current, c.factor, c.spare = next, density, c.spare, c.factor
		}
	}
}

// propose follows the ridges of the likelihood: a longer range goes with less
// nugget, and a smooth shape with more nugget and a shorter range.
func (c *chain) propose(move int) pattern {
	next, scale := c.pattern, min(1, 10/math.Sqrt(float64(c.Len())))
	switch move {
	case 0:
		by := c.jump(0.7)
		next.logReach += by
		next.nugget += c.jump(1.6*scale) - 0.7*by
	case 1:
		by := c.random.Float64()
		if next.smooth = !next.smooth; !next.smooth {
			by = -by
		}
		next.nugget, next.short, next.logReach = next.nugget+0.7*by, next.short+by, next.logReach-0.5*by
	case 2:
		next.stretch[0] += c.jump(0.5 * scale)
		next.stretch[1] += c.jump(0.5 * scale)
	default:
		next.short += c.jump(1.5)
		next.shorter += c.jump(0.5)
	}
	return next
}

func (c *chain) logLikelihood(f *factor) float64 {
	return -(f.logDet + f.freedom()*math.Log(c.whiten(f))) / 2
}

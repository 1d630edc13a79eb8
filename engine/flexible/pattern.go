package flexible

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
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
	// With depths, logVertical holds those of the long and the short term's practical ranges
	// downwards. A third term holds for whole boreholes: whole is the logit of its share of
	// all three, and wider the log of its range over the long term's.
	logVertical  [2]float64
	whole, wider float64
	wholeSmooth  bool
	// swell has the log of a factor on each of the three, at some depths of the profile.
	swell [3][mostSwell]float64
	// logPriors is that of the factor on the covariates' priors.
	logPriors float64
	// ties has one for each secondary variable. Patterns share it, so it is never changed.
	ties []tie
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
	// Composites hide the nugget, so they take that of soil at large for their prior.
	mixedNuggetA, mixedNuggetB = 1.6, 3
	// The practical range downwards is lognormal about the samples' span in depth.
	verticalSpread          = 1.0
	usualWhole, wholeSpread = -1.2, 1.2
	widerSpread             = 0.8
	// The terms' swells have a part in common, and each its own. Both have this correlation from one depth to the next.
	commonSwell, swellCarried = 0.4, 0.7
	// A borehole shows the short term, whatever its range across.
	deepShorter, deepShorterSpread = -2.2, 1.2
	mostSwell                      = 6
	// Classes differ by about this many of the field's standard deviations.
	usualPriors, priorsSpread = 0.8, 0.8
)

// ownSwell is the deviation of each term's own part.
var ownSwell = [3]float64{0.4, 0.3, 0.9}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// logNormal is the log of a normal density, less a constant.
func logNormal(x, mean, deviation float64) float64 { return -square((x-mean)/deviation) / 2 }

func (p *pattern) logPrior(t *site) float64 {
	reach, share, logRatio := math.Exp(p.logReach), logistic(p.nugget), math.Hypot(p.stretch[0], p.stretch[1])
	if reach < min(1.5*t.gap, t.span/4) || reach > 1.5*t.span || share < 1e-4 || logRatio > 4 {
		return math.Inf(-1)
	}
	a, b := nuggetA+t.mixed*(mixedNuggetA-nuggetA), nuggetB+t.mixed*(mixedNuggetB-nuggetB)
	prior := logNormal(p.logReach, math.Log(usualReach*t.span), reachSpread) + a*math.Log(share) + b*math.Log(1-share) +
		logNormal(p.short, usualShort, shortSpread) - 2.5*math.Log1p(square(logRatio/stretchSpread)/3) +
		logNormal(p.logPriors, math.Log(usualPriors), priorsSpread)
	for _, tie := range p.ties {
		prior += tie.logPrior()
	}
	switch {
	case t.deep == 0:
		return prior + logNormal(p.shorter, usualShorter, shorterSpread)
	case math.Exp(min(p.logVertical[0], p.logVertical[1])) < max(t.thickness, t.deep/50) || reach*math.Exp(p.wider) < min(t.gap, t.span/4):
		return math.Inf(-1)
	}
	return prior + p.logPriorOfSwell(len(t.swelling)) + logNormal(p.shorter, deepShorter, deepShorterSpread) +
		logNormal(p.logVertical[0], math.Log(t.deep), verticalSpread) + logNormal(p.logVertical[1], p.logVertical[0], verticalSpread) +
		logNormal(p.whole, usualWhole, wholeSpread) + logNormal(p.wider, 0, widerSpread)
}

// logPriorOfSwell has the common part integrated out.
func (p *pattern) logPriorOfSwell(depths int) (prior float64) {
	for k := range depths {
		var squares, pull float64
		precision := 1 / square(commonSwell)
		for term, own := range ownSwell {
			step := p.swell[term][k]
			if k > 0 {
				step = (step - swellCarried*p.swell[term][k-1]) / math.Sqrt(1-swellCarried*swellCarried)
			}
			squares, pull, precision = squares+square(step/own), pull+step/square(own), precision+1/square(own)
		}
		prior -= (squares - pull*pull/precision) / 2
	}
	return prior
}

func (p *pattern) model(t *site) variogram.Model {
	share, logRatio := logistic(p.nugget), math.Hypot(p.stretch[0], p.stretch[1])
	reach := math.Exp(p.logReach + logRatio/2)
	long := variogram.Term{Shape: variogram.Exponential, Sill: (1 - share) * logistic(-p.short), Range: reach / 3}
	if logRatio > 0 {
		long.Ratio, long.Azimuth = math.Exp(-logRatio), math.Mod(180+math.Atan2(p.stretch[1], p.stretch[0])*90/math.Pi, 180)
	}
	short := long
	short.Sill, short.Range = (1-share)*logistic(p.short), long.Range*math.Exp(p.shorter)
	whole := long
	if p.smooth {
		long.Shape, long.Nu, long.Range = variogram.Matern, 1.5, reach/4.74
	}
	v := variogram.Model{Nugget: share, Terms: []variogram.Term{long, short}}
	if t.deep > 0 {
		whole.Sill, whole.Range = (1-share)*logistic(p.whole), whole.Range*math.Exp(p.wider)
		v.Terms[0].Sill, v.Terms[0].Vertical = long.Sill*logistic(-p.whole), math.Exp(p.logVertical[0])*long.Range/reach
		v.Terms[1].Sill, v.Terms[1].Vertical = short.Sill*logistic(-p.whole), math.Exp(p.logVertical[1])/3
		if p.wholeSmooth {
			whole.Shape, whole.Nu, whole.Range = variogram.Matern, 1.5, whole.Range*3/4.74
		}
		v.Terms = append(v.Terms, whole)
	}
	if t.swelling != nil {
		v.Swell = &variogram.Swell{Depths: t.swelling, Factors: make([][]float64, len(p.swell))}
		for term, logs := range p.swell {
			for _, log := range logs[:len(t.swelling)] {
				v.Swell.Factors[term] = append(v.Swell.Factors[term], math.Exp(log))
			}
		}
	}
	return coregionalise(v, t.secondaries, p.ties)
}

// variogram returns a pattern's, unless one was given.
func (t *site) variogram(p *pattern) variogram.Model {
	if t.given != nil {
		return *t.given
	}
	return p.model(t)
}

// set reports false if the pattern is singular.
func (c *chain) set(f *vecchia.Factor, p *pattern, once bool) bool {
	return f.Set(covarianceOf(c.variogram(p)), math.Exp(p.logPriors), once)
}

func covarianceOf(v variogram.Model) *datum.Covariance {
	return datum.NewCovariance(v.Nugget, covar.Terms(v.Terms), v.Secondary, (*datum.Swell)(v.Swell))
}

// The moves on a pattern.
const (
	moveReach = iota
	moveShape
	moveStretch
	moveShort
	moveVertical
	moveWhole
	moveSwell
	movePriors
	moveTie
)

// moves returns those of a round.
func (c *chain) moves(round int) (moves []int) {
	if c.given == nil {
		moves = []int{moveReach, moveShape + round%3}
	}
	if c.given == nil && c.deep > 0 {
		// Boreholes have more numbers to draw, so these take turns.
		moves = []int{[]int{moveReach, moveShort}[round%2], []int{moveVertical, moveWhole, moveShape, moveVertical, moveWhole, moveStretch}[round%6]}
	}
	if c.given == nil && c.swelling != nil {
		moves = append(moves, moveSwell, moveSwell)
	}
	if c.layout.HasPriors() && round%2 == 0 {
		moves = append(moves, movePriors)
	}
	for k := range c.secondaries {
		moves = append(moves, moveTie+k)
	}
	return moves
}

// drawPattern takes some Metropolis steps on the variogram, with the trend and
// the sill integrated out.
func (c *chain) drawPattern(round int) {
	moves := c.moves(round)
	if moves == nil {
		return
	}
	current := c.pattern.logPrior(c.site) + c.logLikelihood(c.factor)
	for _, move := range moves {
		next := c.propose(move)
		prior := next.logPrior(c.site)
		if math.IsInf(prior, -1) || !c.set(c.spare, &next, false) {
			continue
		}
		if density := prior + c.logLikelihood(c.spare); c.accepts(density - current) {
			c.pattern, current, c.factor, c.spare = next, density, c.spare, c.factor
		}
	}
	c.unmix(c.factor)
	c.restretch()
}

// propose follows the ridges of the likelihood: a longer range goes with less
// nugget, and a smooth shape with more nugget and a shorter range.
func (c *chain) propose(move int) pattern {
	next, scale := c.pattern, min(1, 10/math.Sqrt(float64(c.Primary)))
	switch move {
	case moveReach:
		by := c.jump(0.7)
		next.logReach += by
		next.nugget += c.jump(1.6*scale) - 0.7*by
	case moveShape:
		by := c.random.Float64()
		if next.smooth = !next.smooth; !next.smooth {
			by = -by
		}
		next.nugget, next.short, next.logReach = next.nugget+0.7*by, next.short+by, next.logReach-0.5*by
	case moveStretch:
		next.stretch[0] += c.jump(0.5 * scale)
		next.stretch[1] += c.jump(0.5 * scale)
	case moveShort:
		if c.deep > 0 {
			next.short, next.shorter = next.short+c.jump(2*scale), next.shorter+c.jump(1)
			break
		}
		next.short += c.jump(1.5)
		next.shorter += c.jump(0.5)
	case moveVertical:
		by := c.jump(scale)
		next.logVertical[0], next.logVertical[1], next.nugget = next.logVertical[0]+c.jump(1.5*scale), next.logVertical[1]+by, next.nugget+by*c.random.Float64()
	case moveWhole:
		next.whole += c.jump(2 * scale)
		next.wider += c.jump(0.6)
		next.wholeSmooth = next.wholeSmooth != (c.random.IntN(4) == 0)
	case moveSwell:
		// It swells one term, the two that reach far, or all.
		middle, width, by := c.random.Float64()*float64(len(c.swelling)+1)-1, 0.6+1.5*c.random.Float64(), c.jump(scale)
		for term, weight := range [][3]float64{{1, 0, 0}, {0, 0.7, 0}, {0, 0, 2}, {1, 0, 1}, {0.7, 0.7, 0.7}}[c.random.IntN(5)] {
			for k := range c.swelling {
				next.swell[term][k] += weight * by * math.Exp(logNormal(float64(k), middle, width))
			}
		}
	case movePriors:
		next.logPriors += c.jump(0.8)
	default:
		next.ties = slices.Clone(next.ties)
		t := &next.ties[move-moveTie]
		t.slope, t.share = t.slope+c.jump(0.8*scale), t.share+c.jump(0.3*scale)
	}
	return next
}

func (c *chain) logLikelihood(f *vecchia.Factor) (slopes float64) {
	if c.unmix(f); c.mixed > 0 {
		slopes = c.logSlopes()
	}
	if c.Primary < c.Len() {
		_, density := c.bestStretch(f)
		return slopes + density - f.LogDet/2
	}
	return slopes - (f.LogDet+f.Freedom()*math.Log(c.whiten(f)))/2
}

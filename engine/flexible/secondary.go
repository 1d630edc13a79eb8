package flexible

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// A secondary variable gets its own warp and variogram, from its own samples. The
// first variable's scores are then a multiple of its signal, a multiple of its
// nugget, and a field of their own. That is a linear model of coregionalisation
// in which an unrelated variable has no say in the first's variogram.

// tie is how the first variable goes with a secondary one.
type tie struct {
	// slope is on the secondary's signal, in standard deviations of the first's own
	// field. share is the part of that slope which holds for the secondary's nugget.
	slope, share float64
}

const (
	// A slope is as likely to be all but 0 as to follow a Cauchy law.
	idleSpread, slopeSpread = 0.08, 1.0
	// An instrument's noise is no part of the first variable, and another analyte's nugget may well be.
	usualShare, shareSpread = 0.6, 0.4
)

func (t tie) logPrior() float64 {
	idle := math.Exp(logNormal(t.slope, 0, idleSpread)) / (idleSpread * math.Sqrt(2*math.Pi))
	return math.Log(idle+1/(math.Pi*slopeSpread*(1+square(t.slope/slopeSpread)))) + logNormal(t.share, usualShare, shareSpread)
}

// coregionalise adds the secondary variables to the variogram of the first's own field.
func coregionalise(v variogram.Model, secondaries []variogram.Model, ties []tie) variogram.Model {
	if len(secondaries) == 0 {
		return v
	}
	count := len(v.Terms)
	for _, other := range secondaries {
		count += len(other.Terms)
	}
	for k, other := range secondaries {
		slope, onNugget := ties[k].slope, ties[k].slope*ties[k].share
		s := variogram.Secondary{Loadings: make([]float64, count), Nugget: other.Nugget, CrossNugget: onNugget * other.Nugget}
		for _, term := range other.Terms {
			s.Loadings[len(v.Terms)] = math.Copysign(math.Sqrt(term.Sill), slope)
			term.Sill *= slope * slope
			v.Terms = append(v.Terms, term)
		}
		v.Nugget, v.Secondary = v.Nugget+onNugget*s.CrossNugget, append(v.Secondary, s)
	}
	for k := range v.Secondary {
		v.Secondary[k].CrossNugget /= math.Sqrt(v.Sill())
	}
	return withUnitSill(v)
}

// positive shifts a variable that has negative values, such as an instrument's readings.
func positive(s engine.Samples) engine.Samples {
	if s.ErrorVariance = nil; s.Len() == 0 || !(slices.Min(s.Z) < 0) {
		return s
	}
	s.Z = slices.Clone(s.Z)
	sorted := slices.Sorted(slices.Values(s.Z))
	floats.AddConst(cmp.Or(sorted[len(sorted)/4]-sorted[0], (sorted[len(sorted)-1]-sorted[0])/10)-sorted[0], s.Z)
	return s
}

// addSecondary returns a secondary variable's samples with their mean scores. It keeps
// the typical variogram of those, and takes the variable for a guide if it is the best.
func (t *site) addSecondary(ctx context.Context, first, samples engine.Samples, opts Options) (engine.Samples, error) {
	samples = positive(samples)
	s, err := new(site).schedule(ctx, samples, opts)
	if err != nil {
		return samples, err
	}
	s.teams, s.size, s.all.swelling = 1, 8, nil // a model has room for one swell
	teams, err := s.runTask(ctx, task{plain, 1}, s.all.start(), s.random(0))
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return samples, err
	}
	var slopes [steps]float64
	for _, one := range teams[0].Members {
		floats.AddScaled(slopes[:], 1/float64(s.size), one.Slopes[:])
	}
	g := newGuide(first, t.logsOf(first.Z), samples, s.all.logsOf(samples.Z), newWarp(s.all.knots, slopes, 0))
	if t.secondaries = append(t.secondaries, teams[0].Variogram); math.Abs(g.correlation) > math.Abs(t.guide.correlation) {
		t.guide = g
	}
	samples.Z, samples.Censored, samples.Above = meanScores(teams[0].Members), nil, nil
	return samples, nil
}

func meanScores(members []*drawn) []float64 {
	mean := make([]float64, len(members[0].Scores))
	for _, one := range members {
		for i, y := range one.Scores {
			mean[i] += float64(y) / float64(len(members))
		}
	}
	return mean
}

// bestStretch returns the likeliest factor on the secondary variables' scores under
// a factor, and the log of its density less the determinant's part. The scale of the
// first variable's scores is free, so theirs has to follow it.
func (c *chain) bestStretch(f *vecchia.Factor) (stretch, density float64) {
	n := c.Len()
	c.work = reuse.Resize(c.work, 2*n)
	own, others := c.work[:n], c.work[n:]
	clear(others)
	copy(others[c.Primary:], c.offset[c.Primary:])
	floats.SubTo(own, c.scores, others)
	f.Whiten(c.work, 2)
	f.Detrend(own)
	f.Detrend(others)
	all := f.Freedom()
	theirs, aa, ab, bb := all*float64(n-c.Primary)/float64(n), simd.Dot(own, own), simd.Dot(own, others), simd.Dot(others, others)
	linear := (all - 2*theirs) * ab
	stretch = (math.Sqrt(linear*linear+4*(all-theirs)*bb*theirs*aa) - linear) / (2 * (all - theirs) * bb)
	return stretch, theirs*math.Log(stretch) - all/2*math.Log(aa+2*ab*stretch+bb*stretch*stretch)
}

// restretch sets the secondary variables' scores to their likeliest scale.
func (c *chain) restretch() {
	if c.Primary < c.Len() {
		stretch, _ := c.bestStretch(c.factor)
		floats.Scale(stretch, c.offset[c.Primary:])
		c.rescore()
	}
}

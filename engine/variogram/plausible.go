package variogram

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// The posterior is taken on a lattice of practical ranges and nugget shares.
const (
	reachSteps, shareSteps = 9, 10
	// widestReach is the longest practical range, in survey diagonals.
	widestReach = 1.5
	// The prior of the practical range is lognormal about usualReach.
	usualReach, reachSpread = 0.25, 1.2
)

// Plausible returns count equally likely models that stand for what the samples
// leave open about the variogram: strata of its posterior distribution, under
// a weak prior that leans away from the models that make blocks look most
// certain: a nugget alone, or a range beyond the survey. fitted is the result of [Fit] under the same options; its
// anisotropy is kept. Plausible returns nothing if the options' Spec has given
// numbers or several terms. It factorises a few hundred covariance matrices, so
// it is meant for the small surveys that need it.
func Plausible(ctx context.Context, samples engine.Samples, options Options, fitted Model, count int) ([]Model, error) {
	shapes := plausibleShapes(options.Spec, fitted)
	if shapes == nil || !samples.IsPlain() {
		return nil, nil
	}
	data, err := prepare(samples, options)
	if err != nil {
		return nil, err
	}
	models, weights := lattice(data, shapes)
	err = parallel.Do(ctx, options.Threads, len(models), func() func(int) {
		return func(k int) {
			m, logLikelihood := scaledToFit(ctx, samples, models[k])
			models[k], weights[k] = m, weights[k]+logLikelihood
		}
	})
	top := floats.Max(weights)
	if err != nil || math.IsInf(top, 0) {
		return nil, err
	}
	for k, w := range weights {
		weights[k] = math.Exp(w - top)
	}
	floats.CumSum(weights, weights)
	picks, freedom := make([]Model, count), float64(data.freedom())
	for i := range picks {
		k, _ := slices.BinarySearch(weights, (float64(i)+0.5)/float64(count)*weights[len(weights)-1])
		// The scale's own strata go out from the middle by turns, so that they
		// are unrelated to the order of the picks.
		stratum := (float64(count/2+(i+1)/2*(1-i%2*2)) + 0.5) / float64(count)
		picks[i] = models[k].inUnits(1, freedom/distuv.ChiSquared{K: freedom}.Quantile(stratum))
		if t := &picks[i].Terms[0]; options.SillLimit > 0 {
			if limit := options.SillLimit * data.spread * data.spread; t.Sill > limit {
				t.Sill, t.Range = limit, t.Range*covar.Shortening(limit/t.Sill, t.Nu)
			}
		}
	}
	return picks, nil
}

// plausibleShapes returns the form's shape, or for the default search a rough
// shape and a smoother one.
func plausibleShapes(spec Spec, fitted Model) []Term {
	var best Term
	if len(fitted.Terms) == 1 {
		best = fitted.Terms[0]
	}
	if spec.IsZero() {
		rough, smooth := best, best
		rough.Shape, rough.Nu, smooth.Shape, smooth.Nu = Exponential, 0, Matern, 1.5
		return []Term{rough, smooth}
	}
	if f := spec.form; len(f.Terms) == 1 && isUnknown(f.Nugget) && isUnknown(f.Terms[0].Sill) && isUnknown(f.Terms[0].Range) {
		return []Term{best}
	}
	return nil
}

// lattice lists models in the user's units, by nugget share and then by range,
// with the logs of their prior weights. Shares crowd towards 0, where
// predictions are most sensitive to them.
func lattice(data *survey, shapes []Term) (models []Model, logPriors []float64) {
	shortest := min(2*data.spacing(), widestReach/2)
	for s := range shareSteps {
		share := math.Pow((float64(s)+0.5)/shareSteps, 2)
		for r := range reachSteps {
			reach := shortest * math.Pow(widestReach/shortest, (float64(r)+0.5)/reachSteps)
			for _, t := range shapes {
				t.Sill, t.Range = 1-share, reach/t.reach()
				if t.isAnisotropic() {
					t.Range /= math.Sqrt(t.Ratio)
				}
				models = append(models, data.toUser(Model{Nugget: share, Terms: []Term{t}}))
				logPriors = append(logPriors, 2*math.Log(1-share)-math.Pow(math.Log(reach/usualReach)/reachSpread, 2)/2)
			}
		}
	}
	return models, logPriors
}

// scaledToFit returns the likeliest multiple of m, and its log-likelihood.
func scaledToFit(ctx context.Context, samples engine.Samples, m Model) (Model, float64) {
	// plain is the log-likelihood of m itself, and best that of its best multiple
	// if the error variances were multiplied too.
	score := func(m Model) (plain, best, scale float64) {
		l, err := NewLikelihood(ctx, samples, m)
		if err != nil {
			return math.Inf(-1), math.Inf(-1), 1
		}
		best, scale = l.Profile(samples.Z)
		return best + float64(l.Freedom())/2*(math.Log(scale)+1-scale), best, scale
	}
	_, best, scale := score(m)
	if m = m.inUnits(1, scale); samples.ErrorVariance == nil {
		return m, best
	}
	// They are not, so a parabola in the log of the scale finds the peak.
	const step = 0.5
	below, _, _ := score(m.inUnits(1, math.Exp(-step)))
	here, _, _ := score(m)
	above, _, _ := score(m.inUnits(1, math.Exp(step)))
	slope, bend := (above-below)/2, 2*here-above-below
	if math.IsNaN(slope + bend) {
		return m, math.Inf(-1)
	}
	shift := max(-3, min(slope/max(bend, 1e-9), 3))
	return m.inUnits(1, math.Exp(shift*step)), here + shift*(slope-bend*shift/2)
}

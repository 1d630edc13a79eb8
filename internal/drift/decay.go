package drift

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/censor"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
)

const (
	// decaySamples bounds the samples that a decay is fitted to, which keeps the search well under a second.
	decaySamples = 300
	// decayFreedom is the fewest samples, beyond the terms of the trend, to fit it to.
	decayFreedom = 6
	// otherCurve is the log-likelihood by which a curve must beat the usual one.
	otherCurve = 1
	// stretchGain is that by which a stretch must beat none, as chance does one time in twenty.
	// A strong one needs more, by a normal prior on the logarithm of its ratio.
	stretchGain, stretchSpread = 3, 0.45
	// mostStrength keeps the priors of a decay's errors finite where it fits exactly.
	mostStrength = 50
	// clearGain keeps rounding, which differs between machines, from deciding between equal fits.
	clearGain = 1e-6
)

// FitDecay returns the trend with each distance's decay fitted to samples at the
// given rows, by profile likelihood over the decay, its coefficient and the
// correlation. It works on logarithms, unless asIs is set or a value is negative.
func (t *Trend) FitDecay(samples engine.Samples, rows []int, asIs bool) *Trend {
	if len(t.distances) == 0 {
		return t
	}
	fitted := *t
	fitted.distances, fitted.spans = slices.Clone(t.distances), slices.Clone(t.spans)
	// Each decay is fitted given the others, so several need a second round.
	for range min(2, len(t.distances)) {
		for k := range fitted.distances {
			samples.Covariates = fitted.Distances(samples.Covariates, rows)
			fitted.distances[k].fit(fitted.without(samples, fitted.distances[k].term), rows, asIs)
		}
	}
	for k := range fitted.distances {
		d := &fitted.distances[k]
		values := d.column(d.decay, rows)
		own := &fitted.spans[slices.IndexFunc(fitted.spans, func(s span) bool { return s.term == d.term })]
		own.low, own.high = floats.Min(values), floats.Max(values)
		d.spread = own.high - own.low
	}
	return &fitted
}

// without leaves a term out of the samples' trend, and the errors of all decays.
func (t *Trend) without(s engine.Samples, term int) engine.Samples {
	s.Covariates = list.Pick(s.Covariates, slices.DeleteFunc(list.Indices(len(s.Covariates)), func(k int) bool {
		return k == term || slices.ContainsFunc(t.distances, func(d distance) bool { return slices.Contains(d.doubts, k) })
	}))
	return s
}

// fit takes samples whose trend lacks the term.
func (d *distance) fit(all engine.Samples, rows []int, asIs bool) {
	order := list.Indices(len(rows))
	removes := list.Map(rows, func(row int) float64 { return d.removes[row].mean() })
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(removes[i], removes[j]), cmp.Compare(all.X[i], all.X[j]), cmp.Compare(all.Y[i], all.Y[j]), i-j)
	})
	order = thinByRank(order)
	samples, scale := decaySurvey(all.Subset(order), asIs)
	if samples.Len() < len(samples.Covariates)+2+decayFreedom {
		return
	}
	search := decaySearch{term: d, samples: samples, rows: list.Pick(rows, order), decays: candidateDecays(list.Pick(removes, order))}
	best, found := search.climb(substituted(samples), 1)
	// Censored values then give way to stand-ins with error variances, which depend on the last fit.
	for round, sill := 0, best.sill; found && round < 4 && slices.Contains(samples.Censored, true); round++ {
		standIns, err := search.standIns(best, sill)
		if err != nil {
			break
		}
		next, ok := search.climb(standIns, sill)
		if !ok || next.decay == best.decay && round > 0 {
			break
		}
		best = next
	}
	if !found {
		return
	}
	d.decay, d.why = best.decay, "it fits "+scale+" best, allowing for their likeness from place to place"
	if d.strength = rounded(min(math.Abs(best.slope)/math.Sqrt(best.sill), mostStrength), 2); best.slope < 0 {
		d.why += "; they are lower near it, not higher"
	}
}

// thinByRank keeps the first third of decaySamples, which show the steep part, and spreads the others over the rest.
func thinByRank(order []int) []int {
	const first = decaySamples / 3
	if len(order) <= decaySamples {
		return order
	}
	kept := slices.Clone(order[:first])
	for k := range decaySamples - first {
		kept = append(kept, order[first+k*(len(order)-first)/(decaySamples-first)])
	}
	return kept
}

// decaySurvey brings a copy of samples to the scale of the fit, with the trend's other terms as free ones.
func decaySurvey(s engine.Samples, asIs bool) (_ engine.Samples, scale string) {
	s.ErrorVariance = nil
	if len(s.Covariates) > s.Len()/3 {
		s.Covariates = slices.DeleteFunc(s.Covariates, func(c engine.Covariate) bool { return c.Prior > 0 })
	}
	if s.Depths != nil {
		s.Covariates = append(s.Covariates, engine.Covariate{Name: "depth", Values: list.Map(s.Depths, engine.Depth.Middle)})
	}
	independent := design{Trend: new(Trend)}
	for _, c := range s.Covariates {
		independent.add(c.Name, c.Values)
	}
	s = s.Plain()
	if s.Covariates = independent.Covariates; asIs || floats.Min(s.Z) < 0 || floats.Max(s.Z) == 0 {
		return s, "the values"
	}
	least := slices.Min(slices.DeleteFunc(slices.Clone(s.Z), func(z float64) bool { return z == 0 }))
	if s.Censored == nil {
		s.Censored = make([]bool, s.Len())
	}
	for i, z := range s.Z {
		s.Z[i], s.Censored[i] = math.Log(max(z, least/2)), s.Censored[i] || z == 0
	}
	return s, "the logarithms of the values"
}

// candidateDecays takes sorted distances. No decay is so fast that fewer than three samples see it.
func candidateDecays(distances []float64) (decays []decay) {
	farthest := distances[len(distances)-1]
	for _, c := range curves {
		for half := 2 * farthest; half > max(distances[2]/2, farthest/500); half /= math.Sqrt2 {
			decays = append(decays, decay{curve: c, half: twoDigits(half)})
		}
	}
	return decays
}

// decaySearch compares decays under a lattice of variograms.
type decaySearch struct {
	term *distance
	// samples, which are at the rows, lack the term.
	samples engine.Samples
	rows    []int
	decays  []decay
}

// correlation is an exponential one, with a range as a part of the survey's diagonal.
type correlation struct{ nugget, reach float64 }

var correlations = []correlation{{1, 1}, {0.1, 0.02}, {0.1, 0.07}, {0.1, 0.25}, {0.35, 0.02}, {0.35, 0.07}, {0.35, 0.25}, {0.7, 0.02}, {0.7, 0.07}, {0.7, 0.25}}

func (s *decaySearch) variogram(c correlation, sill float64) variogram.Model {
	m := variogram.Model{Nugget: c.nugget * sill}
	if c.nugget < 1 {
		m.Terms = []variogram.Term{{Shape: variogram.Exponential, Sill: sill - m.Nugget, Range: c.reach * geo.Diagonal(geo.BoundOf(s.samples.X, s.samples.Y))}}
	}
	return m
}

// decayFit is a decay with the correlation, the coefficient and the sill that suit it.
type decayFit struct {
	decay decay
	correlation
	slope, sill, score float64
}

// climb takes samples of which none is censored. The sill only sets the variograms against their error variances.
func (s *decaySearch) climb(samples engine.Samples, sill float64) (best decayFit, found bool) {
	likelihoods := list.Map(correlations, func(c correlation) *variogram.Likelihood {
		l, _ := variogram.NewLikelihood(context.Background(), samples, s.variogram(c, sill)) // nil if these places do not allow it
		return l
	})
	best, found = s.best(s.decays, likelihoods, samples.Z, sill)
	if !found || s.term.stacks == nil {
		return best, found
	}
	// The stretch and the curve take turns, and only their outcome must earn its place.
	stretched := best
	for range 2 {
		stretched, _ = s.best(list.Map(stretches, func(by stretch) decay { return decay{stretched.decay.curve, stretched.decay.half, by} }), likelihoods, samples.Z, sill)
		stretched, _ = s.best(list.Map(s.decays, func(by decay) decay { return decay{by.curve, by.half, stretched.decay.stretch} }), likelihoods, samples.Z, sill)
	}
	if stretched.score > best.score+stretchGain {
		return stretched, true
	}
	return best, true
}

func (s *decaySearch) best(decays []decay, likelihoods []*variogram.Likelihood, z []float64, sill float64) (best decayFit, found bool) {
	best.score = math.Inf(-1)
	columns, work := list.Map(decays, func(by decay) []float64 { return s.term.column(by, s.rows) }), make([]float64, len(z))
	for c, l := range likelihoods {
		if l == nil {
			continue
		}
		whole, zz := l.Profile(z)
		for k, f := range columns {
			// The scale is a quadratic form, so three values of it give the regression of z on f.
			_, ff := l.Profile(f)
			size := math.Sqrt(zz / ff)
			_, both := l.Profile(floats.AddScaledTo(work, z, size, f))
			r := both/(2*zz) - 1
			unexplained := max(1-r*r, 1e-12)
			score := whole - float64(l.Freedom())/2*math.Log(unexplained)
			score -= math.Pow(math.Log(max(1, decays[k].ratio))/stretchSpread, 2) / 2
			if decays[k].curve != curves[0] {
				score -= otherCurve
			}
			if ff*sill > 1e-8 && score > best.score+clearGain {
				best, found = decayFit{decays[k], correlations[c], r * size, sill * zz * unexplained, score}, true
			}
		}
	}
	return best, found
}

// substituted puts non-detects half a standard deviation below their limits, to start from.
func substituted(s engine.Samples) engine.Samples {
	z, step := slices.Clone(s.Z), stat.PopStdDev(s.Z, nil)/2
	for i, censored := range s.Censored {
		if censored && (s.Above == nil || !s.Above[i]) {
			z[i] -= step
		}
	}
	s.Z, s.Censored, s.Above = z, nil, nil
	return s
}

// standIns returns the samples with the censored ones estimated under a fit.
func (s *decaySearch) standIns(fit decayFit, sill float64) (engine.Samples, error) {
	samples := s.samples
	samples.Covariates = append(slices.Clip(samples.Covariates), engine.Covariate{Name: "nearness", Values: s.term.column(fit.decay, s.rows)})
	spec, err := variogram.Parse(s.variogram(fit.correlation, sill).String())
	if err != nil {
		return samples, err
	}
	estimate, err := censor.Estimate(context.Background(), samples, variogram.Options{Spec: spec, Threads: 1})
	if err != nil {
		return samples, err
	}
	samples = estimate.Samples
	samples.Covariates = s.samples.Covariates
	return samples, nil
}

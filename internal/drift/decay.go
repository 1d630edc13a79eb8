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
			fitted.distances[k].fit(samples, rows, asIs)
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

func (d *distance) fit(all engine.Samples, rows []int, asIs bool) {
	order := list.Indices(len(rows))
	removes := list.Map(rows, func(row int) float64 { return d.removes[row].mean() })
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(removes[i], removes[j]), cmp.Compare(all.X[i], all.X[j]), cmp.Compare(all.Y[i], all.Y[j]), i-j)
	})
	order = thinByRank(order)
	samples, scale := decaySurvey(all.Subset(order), d.term, asIs)
	if samples.Len() < len(samples.Covariates)+2+decayFreedom {
		return
	}
	search := newDecaySearch(samples)
	for _, by := range candidateDecays(list.Pick(removes, order)) {
		search.decays, search.columns = append(search.decays, by), append(search.columns, d.column(by, list.Pick(rows, order)))
	}
	best, found := search.best(search.substituted())
	// Censored values take their means under the last fit, as in the EM algorithm.
	for round := 0; found && round < 3 && slices.Contains(samples.Censored, true); round++ {
		next, ok := search.best(search.expected(best))
		if !ok || next.decay == best.decay {
			break
		}
		best = next
	}
	if !found {
		return
	}
	d.decay, d.why = search.decays[best.decay], "it fits "+scale+" best, allowing for their likeness from place to place"
	if best.slope < 0 {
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
func decaySurvey(s engine.Samples, term int, asIs bool) (_ engine.Samples, scale string) {
	s.Covariates, s.ErrorVariance = slices.Delete(s.Covariates, term, term+1), nil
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
			decays = append(decays, decay{c, twoDigits(half)})
		}
	}
	return decays
}

// decaySearch compares decays under a lattice of variograms, each of which is factorised once.
type decaySearch struct {
	// samples lack the distance's term, of which columns has one for each decay.
	samples     engine.Samples
	decays      []decay
	columns     [][]float64
	models      []variogram.Model
	likelihoods []*variogram.Likelihood
}

func newDecaySearch(samples engine.Samples) *decaySearch {
	s, span := &decaySearch{samples: samples}, geo.Diagonal(geo.BoundOf(samples.X, samples.Y))
	models := []variogram.Model{{Nugget: 1}}
	for _, nugget := range []float64{0.1, 0.35, 0.7} {
		for _, reach := range []float64{0.02, 0.07, 0.25} {
			models = append(models, variogram.Model{Nugget: nugget, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 1 - nugget, Range: reach * span}}})
		}
	}
	samples.Censored, samples.Above = nil, nil
	for _, m := range models {
		// A variogram that these places do not allow is no candidate.
		if l, err := variogram.NewLikelihood(context.Background(), samples, m); err == nil {
			s.models, s.likelihoods = append(s.models, m), append(s.likelihoods, l)
		}
	}
	return s
}

// decayFit is a decay and a variogram, by their indices, with the coefficient and the sill that suit them.
type decayFit struct {
	decay, model       int
	slope, sill, score float64
}

func (s *decaySearch) best(z []float64) (best decayFit, found bool) {
	best.score = math.Inf(-1)
	work := make([]float64, len(z))
	for m, l := range s.likelihoods {
		whole, zz := l.Profile(z)
		for k, f := range s.columns {
			// The scale is a quadratic form, so three values of it give the regression of z on f.
			_, ff := l.Profile(f)
			size := math.Sqrt(zz / ff)
			_, both := l.Profile(floats.AddScaledTo(work, z, size, f))
			r := both/(2*zz) - 1
			unexplained := max(1-r*r, 1e-12)
			score := whole - float64(l.Freedom())/2*math.Log(unexplained)
			if s.decays[k].curve != curves[0] {
				score -= otherCurve
			}
			if ff > 1e-8 && score > best.score+clearGain {
				best, found = decayFit{k, m, r * size, zz * unexplained, score}, true
			}
		}
	}
	return best, found
}

// substituted puts non-detects half a standard deviation below their limits, to start from.
func (s *decaySearch) substituted() []float64 {
	z, step := slices.Clone(s.samples.Z), stat.PopStdDev(s.samples.Z, nil)/2
	for i, censored := range s.samples.Censored {
		if censored && (s.samples.Above == nil || !s.samples.Above[i]) {
			z[i] -= step
		}
	}
	return z
}

// expected returns the values with the censored ones at their conditional means under a fit.
func (s *decaySearch) expected(fit decayFit) []float64 {
	samples, model := s.samples, s.models[fit.model]
	samples.Covariates = append(slices.Clip(samples.Covariates), engine.Covariate{Name: "nearness", Values: s.columns[fit.decay]})
	model.Nugget, model.Terms = model.Nugget*fit.sill, slices.Clone(model.Terms)
	for i := range model.Terms {
		model.Terms[i].Sill *= fit.sill
	}
	if spec, err := variogram.Parse(model.String()); err == nil {
		if estimate, err := censor.Estimate(context.Background(), samples, variogram.Options{Spec: spec, Threads: 1}); err == nil {
			return estimate.Expected()
		}
	}
	return s.substituted()
}

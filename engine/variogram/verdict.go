package variogram

import (
	"context"
	"fmt"
	"math"
	"slices"
)

func (t Term) name() string {
	if t.Shape == Matern {
		return fmt.Sprintf("matern(nu=%v)", t.Nu)
	}
	return t.Shape
}

// present returns a summit's model in the user's units, with given numbers
// exactly as they were given.
func (f *fitter) present(top summit) Model {
	m, given := f.toUser(top.model), f.options.Spec.form
	if given.Nugget > 0 && top.form.Nugget != stabilisingNugget {
		m.Nugget = given.Nugget
	}
	for i, t := range given.Terms {
		if !isUnknown(t.Sill) {
			m.Terms[i].Sill = t.Sill
		}
		if !isUnknown(t.Range) {
			m.Terms[i].Range = t.Range
		}
	}
	// Only smooth shapes need the nugget's floor.
	rough := slices.ContainsFunc(top.model.Terms, func(t Term) bool { return (t.Shape == Exponential || t.Shape == Spherical) && t.Sill > 1e-3 })
	if isUnknown(top.form.Nugget) && top.model.Nugget < 1.001*leastNugget && rough {
		m.Nugget = 0
	}
	for i, t := range top.form.Terms {
		term := &m.Terms[i]
		if !term.isAnisotropic() {
			term.Azimuth, term.Ratio = 0, 0
		} else if isUnknown(t.Azimuth) {
			term.Azimuth -= 180 * math.Floor(term.Azimuth/180)
		}
	}
	return m
}

// unitShift takes an objective's value from standard units to the user's.
func (f *fitter) unitShift(goal objective) float64 {
	contrasts := 0
	switch goal := goal.(type) {
	case *exact:
		contrasts = f.freedom()
	case *vecchia:
		contrasts = -len(f.trend)
		for _, b := range goal.blocks {
			contrasts += len(b.members) - b.given
		}
	}
	return -float64(contrasts) * math.Log(f.spread)
}

func (f *fitter) logLikelihood(ctx context.Context, top summit) float64 {
	value := top.value
	if f.options.WLS {
		s, ok := f.likelihood.score(ctx, top.model, nil)
		if !ok {
			// Least squares can choose a model under which the samples are impossible.
			return -math.MaxFloat64
		}
		value = s.value
	}
	return value + f.unitShift(f.likelihood)
}

// doubts lists what a user should know before relying on the fit.
func (f *fitter) doubts(top summit) []string {
	var doubts []string
	warn := func(format string, args ...any) { doubts = append(doubts, fmt.Sprintf(format, args...)) }
	m := f.present(top)
	if len(m.Terms) == 0 {
		warn("the variogram is a pure nugget, with no spatial correlation: the map is the trend (the mean, if there are no covariates), and hot spots will not show on it; samples closer together may reveal correlation")
	}
	if top.form.Nugget == stabilisingNugget {
		warn("the variogram's equations are singular as given, so its nugget was raised to %.3g, a millionth of the variance: give it a nugget", m.Nugget)
	}
	if top.unsettled {
		warn("the variogram fit was still improving after %d steps: try a form with fewer terms", maxSteps)
	}
	if f.freedom() < 30 {
		warn("the variogram rests on only %d samples, so variances and probabilities are themselves uncertain: 50 to 100 are usual, so take more before a costly decision", len(f.z))
	}
	if top.model.Sill() < 1e-4 && slices.Max(f.noise) > 0 {
		warn("the given error variance accounts for all the variation in the values: check that it is a variance, in the square of their unit")
	}
	for _, p := range top.parameters {
		if p.role == roleNugget {
			continue
		}
		t, x := m.Terms[p.term], p.get(top.model)
		low, high := x < p.low+1e-6, x > p.high-1e-6
		idle := t.Sill < 1e-3*m.Semivariance(f.length, f.length)
		switch {
		case p.role == roleSill && idle && len(m.Terms) == 1:
			warn("the sill of %s is next to 0, so the variogram is a pure nugget in effect and the map is the trend: samples closer together may reveal correlation", t.name())
		case p.role == roleSill && idle:
			warn("the sill of term %d, %s, is next to 0: the term can be left out", p.term+1, t.name())
		case idle:
		case p.role == roleSill && high && f.sillLimit > 0:
			warn("the variogram does not level off within the survey, so its sill was held at %.4g and results far from the samples are rough; a covariate or a trend in the coordinates may help", t.Sill)
		case p.role == roleSill && high:
			warn("the sill of %s stopped at its upper bound, %.4g: check the other numbers of the variogram", t.name(), t.Sill)
		case p.role == roleRange && high:
			warn("the range of %s stopped at its upper bound, %.4g: the variogram does not level off within the survey, which suggests a trend; consider a covariate or a trend in the coordinates", t.name(), t.Range)
		case p.role == roleRange && low:
			warn("the range of %s stopped at its lower bound, %.4g: the samples are too far apart to tell it from a nugget, so add some close together", t.name(), t.Range)
		case p.role == roleRatio && low:
			warn("the anisotropy ratio of %s stopped at its lower bound, %v: the values run in bands, which a covariate may describe better", t.name(), leastRatio)
		}
	}
	return doubts
}

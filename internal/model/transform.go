package model

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	// powerSamples is enough to fix a Box-Cox power to a few hundredths.
	powerSamples = 800
	powerSteps   = 100
	leastSamples = 10
	// A transform must raise the log-likelihood by this much to be worth it.
	// Box-Cox pays for its power at the 5% level of the likelihood ratio test.
	logCost, powerCost = 1, 1.92
)

// transform chooses the transform and applies it to the samples.
func (f *fitting) transform() (err error) {
	if f.transformsLocally() {
		f.model.Transform = None
		return nil
	}
	m, least := f.model, slices.Min(f.samples.Z)
	if m.Transform = f.Transform; m.Transform == "" || m.Transform == Auto {
		m.Transform = Auto
		if why := f.whyNoTransform(least); why != "" {
			m.Transform = None
			f.model.choseTransform("none", why)
		}
	}
	if m.Transform == None {
		return nil
	}
	if least < 0 || slices.Max(f.samples.Z) == 0 {
		return engine.InputErrorf("--transform %s needs values of 0 or more, and some above 0, but the least is %v: use --transform none", m.Transform, least)
	}
	if m.Transform == Auto && least == 0 {
		f.censorZeros()
	}
	shift := shiftFor(f.samples.Z)
	if m.Transform != Log {
		if err := f.choosePower(shift); err != nil || m.Transform == None {
			return err
		}
	}
	if m.Shift = shift; shift > 0 {
		f.model.chose("shift", fmt.Sprint(shift), "zero has no logarithm, so this is added to every value before the transform and taken off afterwards")
		f.model.note("some values are 0, so %v was added to all before the transform, and taken off the results", shift)
	}
	f.samples, err = m.scale().Apply(f.samples)
	return err
}

func (m *Model) scale() transform.BoxCox { return transform.BoxCox{Lambda: m.Lambda, Shift: m.Shift} }

// whyNoTransform returns the reason, if any, not even to try a transform.
func (f *fitting) whyNoTransform(least float64) string {
	_, given := f.givenVariogram()
	switch unasked := f.Transform == ""; {
	case unasked && (given || f.spec.HasSills()):
		return "the variogram was given in the unit of the values"
	case unasked && f.Mean != nil:
		return "the mean was given in the unit of the values"
	case least < 0:
		return "some values are negative"
	case f.samples.Len() < leastSamples+len(f.samples.Covariates) || least == slices.Max(f.samples.Z):
		return "there are too few different values to judge a transform"
	}
	return ""
}

// shiftFor returns 0 for positive values. With zeros it returns q₁²/q₃ of the
// positive ones (Stahel's rule), which lies in the low tail of a lognormal law
// and, unlike the least value, does not move with the number of samples.
func shiftFor(values []float64) float64 {
	positive := slices.DeleteFunc(slices.Clone(values), func(z float64) bool { return z == 0 })
	if len(positive) == len(values) {
		return 0
	}
	slices.Sort(positive)
	q1, q3 := stat.Quantile(0.25, stat.Empirical, positive, nil), stat.Quantile(0.75, stat.Empirical, positive, nil)
	var rounded float64
	_, _ = fmt.Sscan(fmt.Sprintf("%.3g", q1*q1/q3), &rounded)
	return rounded
}

// choosePower sets the model's Lambda and, under "auto", its Transform.
func (f *fitting) choosePower(shift float64) error {
	if hasNonDetects(f.samples) {
		return f.chooseCensoredPower(shift)
	}
	scores, err := remember(f, "powers", func() ([]float64, error) { return scorePowers(f.ctx, f.samples, shift, f.Threads) })
	if err != nil {
		return err
	}
	m, best := f.model, bestOf(scores)
	none, log, power := scores[powerSteps], scores[0], scores[best]
	why := "this power makes the values most like a normal field, by likelihood"
	if m.Transform == Auto {
		switch {
		case power-powerCost > max(none, log):
			m.Transform = BoxCox
			why += fmt.Sprintf(": %.1f better than no transform, and %.1f better than logarithms", power-none, power-log)
		case log-logCost > none:
			m.Transform = Log
			f.model.choseTransform("log", fmt.Sprintf("the values are skewed: their logarithms fit a normal field better, by %.1f in log-likelihood", log-none))
			return nil
		default:
			m.Transform = None
			f.model.choseTransform("none", "no transform makes the values clearly more like a normal field")
			return nil
		}
	}
	m.Lambda = float64(best) / powerSteps
	f.model.choseTransform(fmt.Sprintf("boxcox, power %v", m.Lambda), why)
	return nil
}

func bestOf(scores []float64) int { return max(0, slices.Index(scores, slices.Max(scores))) }

// scorePowers returns the restricted log-likelihood of each power from 0 to 1.
// It starts as if the samples were independent, and then allows for the
// correlation that the best power so far shows.
func scorePowers(ctx context.Context, all engine.Samples, shift float64, threads int) (scores []float64, err error) {
	s := thinned(all, powerSamples)
	s.ErrorVariance = nil // which then counts as nugget, on every scale alike
	// Values over their geometric mean have a Jacobian of 1 under every power.
	relative := make([]float64, s.Len())
	for i, z := range s.Z {
		relative[i] = z + shift
	}
	mean := stat.GeometricMean(relative, nil)
	for i := range relative {
		relative[i] /= mean
	}
	under := func(step int) []float64 {
		z := make([]float64, len(relative))
		for i, v := range relative {
			z[i] = transform.BoxCox{Lambda: float64(step) / powerSteps}.Score(v)
		}
		return z
	}
	correlation, last := variogram.Model{Nugget: 1}, math.MinInt32
	for round := 0; err == nil; round++ {
		var likelihood *variogram.Likelihood
		if likelihood, err = variogram.NewLikelihood(ctx, s, correlation); err != nil {
			break
		}
		scores = make([]float64, powerSteps+1)
		for step := range scores {
			scores[step], _ = likelihood.Profile(under(step))
		}
		best := bestOf(scores)
		if round == 2 || max(best-last, last-best) < powerSteps/5 || math.IsInf(scores[best], 0) {
			break
		}
		var fit variogram.Result
		s.Z, last = under(best), best
		fit, err = variogram.Fit(ctx, s, variogram.Options{Spec: plainFormOf(s), Threads: threads})
		correlation = fit.Model
	}
	return scores, err
}

// thinned returns at most count of the samples, picked at random but the same
// on every run.
func thinned(s engine.Samples, count int) engine.Samples {
	if s.Len() <= count {
		return s
	}
	picks := rand.New(rand.NewPCG(1, 1)).Perm(s.Len())[:count]
	slices.Sort(picks)
	return s.Subset(picks)
}

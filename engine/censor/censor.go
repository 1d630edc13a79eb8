// Package censor estimates samples of which only a limit is known, such as
// non-detects, under a kriging model.
//
// It uses expectation propagation: each limit is replaced by a
// stand-in measurement with an error variance, chosen so that the sample's
// value, given all the others, has the mean and variance that the limit
// implies. Any method that honours error variances then carries the censored
// samples' uncertainty into its results.
package censor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	// Above globalSamples, a sample is estimated from its nearest others.
	globalSamples, neighbours = 500, 40
	maxSweeps, maxRefits      = 40, 12
	// settled is the change, in standard deviations, at which sweeps end.
	settled = 2e-3
	// leastDetected is the number of uncensored values that a fit needs.
	leastDetected = 5
)

// Result is an estimate of censored samples.
type Result struct {
	// Samples has a stand-in value and error variance for each censored sample.
	Samples engine.Samples
	// Fit is the variogram that goes with them.
	Fit variogram.Result
	// LogLikelihood approximates the restricted log-likelihood of the values
	// and the limits together, if the variogram was fitted.
	LogLikelihood float64
	// Settled is false if the estimates were still changing at the last sweep.
	Settled bool

	limits []limit
}

// limit is a censored sample. mean and sd describe its measurement given all
// other samples; value and variance are its stand-in.
type limit struct {
	index int
	// The measurement lies from lower to upper, either of which may be infinite.
	lower, upper, noise float64
	mean, sd            float64
	value, variance     float64
}

// Estimate replaces the censored samples. Unless the options' Spec gives the
// whole variogram, it fits that too, turn and turn about.
func Estimate(ctx context.Context, samples engine.Samples, opts variogram.Options) (*Result, error) {
	return EstimateAbove(ctx, samples, opts, func(float64) float64 { return math.Inf(-1) })
}

// EstimateAbove is [Estimate] for values that have a floor, such as zero: a
// sample below the limit z lies above floor(z).
func EstimateAbove(ctx context.Context, samples engine.Samples, opts variogram.Options, floor func(limit float64) float64) (*Result, error) {
	r, err := start(samples, floor)
	if err != nil {
		return nil, err
	}
	if given, ok := opts.Spec.Model(); ok {
		r.Fit.Model = given
		return r, r.propagate(ctx, opts)
	}
	if detected := samples.Len() - len(r.limits); detected < leastDetected {
		return nil, engine.TooFewSamplesErrorf("only %d of %d values are above their detection limit, and a model needs %d: give a --variogram, or use --nondetect half or limit",
			detected, samples.Len(), leastDetected)
	}
	// The form is chosen once the stand-ins have settled under a plain one,
	// since the first guesses at them are too alike to show it.
	plain := opts
	if plain.Spec.IsZero() && samples.IsPlain() {
		if plain.Spec, err = variogram.Parse("nugget+exp"); err != nil {
			return nil, err
		}
	}
	if err := r.alternate(ctx, plain); err != nil || !opts.Spec.IsZero() || !samples.IsPlain() {
		return r, err
	}
	if r.Fit, err = variogram.Fit(ctx, r.Samples, opts); err != nil {
		return nil, err
	}
	return r, r.propagate(ctx, opts)
}

// start puts each censored sample somewhat beyond its limit.
func start(samples engine.Samples, floor func(float64) float64) (*Result, error) {
	r := &Result{Samples: samples}
	r.Samples.Censored, r.Samples.Above = nil, nil
	if err := datum.Check(r.Samples); err != nil {
		return nil, err
	}
	r.Samples.Z, r.Samples.ErrorVariance = slices.Clone(samples.Z), make([]float64, samples.Len())
	copy(r.Samples.ErrorVariance, samples.ErrorVariance)
	sd := stat.PopStdDev(samples.Z, nil)
	if sd == 0 {
		sd = 1
	}
	for i, censored := range samples.Censored[:min(len(samples.Censored), samples.Len())] {
		if censored {
			z := samples.Z[i]
			l := limit{index: i, lower: z, upper: math.Inf(1), noise: r.Samples.ErrorVariance[i], value: z + sd, variance: sd * sd / 4}
			if i >= len(samples.Above) || !samples.Above[i] {
				if l.lower, l.upper = floor(z), z; !(l.lower < z) {
					l.lower = math.Inf(-1)
				}
				depth := min(sd, (z-l.lower)/2)
				l.value, l.variance = z-depth, depth*depth/4
			}
			r.limits = append(r.limits, l)
			r.store(l)
		}
	}
	return r, nil
}

func (r *Result) store(l limit) {
	r.Samples.Z[l.index], r.Samples.ErrorVariance[l.index] = l.value, l.noise+l.variance
}

// alternate fits the variogram and the stand-ins in turn. With the stand-ins
// settled, their likelihood has the same gradient as that of the limits.
func (r *Result) alternate(ctx context.Context, opts variogram.Options) (err error) {
	for range maxRefits {
		last := r.LogLikelihood
		if r.Fit, err = variogram.Fit(ctx, r.Samples, opts); err != nil {
			return err
		}
		r.LogLikelihood = r.Fit.LogLikelihood
		for _, l := range r.limits {
			r.LogLikelihood += l.truncated().logMass() - distuv.Normal{Mu: l.mean, Sigma: math.Sqrt(l.sd*l.sd + l.variance)}.LogProb(l.value)
		}
		if err := r.propagate(ctx, opts); err != nil || math.Abs(r.LogLikelihood-last) < 0.02+2e-4*float64(len(r.limits)) {
			return err
		}
		opts.Start = new(r.Fit.Model)
	}
	return nil
}

// propagate updates all stand-ins together until they settle.
func (r *Result) propagate(ctx context.Context, opts variogram.Options) error {
	kriged := kriging.Options{Mean: opts.Mean, KeepSpot: true, Threads: opts.Threads}
	if r.Samples.Len() > globalSamples {
		kriged.Neighbours = max(neighbours, 4*len(r.Samples.Covariates))
	}
	for range maxSweeps {
		others, err := r.leaveOneOut(ctx, kriged)
		if err != nil {
			return err
		}
		var change float64
		for k := range r.limits {
			l := &r.limits[k]
			p := others[l.index]
			l.mean, l.sd = p.Value, math.Sqrt(max(p.Variance+l.noise, 1e-12*r.Fit.Model.Sill()))
			moved := l.update()
			change += moved * moved / float64(len(r.limits))
			r.store(*l)
		}
		if r.Settled = change < settled*settled; r.Settled {
			break
		}
	}
	return ctx.Err()
}

// leaveOneOut predicts each sample from the others. A local trend would be
// lost in a patch that is all censored, so local kriging takes the site's.
func (r *Result) leaveOneOut(ctx context.Context, opts kriging.Options) ([]engine.Prediction, error) {
	m, err := kriging.Fit(r.Samples, r.Fit.Model, opts)
	if err != nil {
		return nil, err
	}
	if opts.Neighbours == 0 || opts.Mean != nil || !r.Samples.IsPlain() {
		return m.LeaveOneOut(ctx)
	}
	beta, _ := m.Coefficients()
	residuals := r.Samples
	residuals.Z, residuals.Covariates, opts.Mean = slices.Clone(residuals.Z), nil, &beta[0]
	for j, c := range r.Samples.Covariates {
		floats.AddScaled(residuals.Z, -beta[j+1], c.Values)
	}
	if m, err = kriging.Fit(residuals, r.Fit.Model, opts); err != nil {
		return nil, err
	}
	out, err := m.LeaveOneOut(ctx)
	for i := range out {
		out[i].Value += r.Samples.Z[i] - residuals.Z[i]
	}
	return out, err
}

// update moves the stand-in most of the way to the one that matches the
// truncated normal law, since all move at once. It returns how far the
// sample's expected value moved, in standard deviations.
func (l *limit) update() float64 {
	const step = 0.7
	shift, shrink := l.truncated().moments()
	value, variance := l.mean+l.sd*shift/shrink, l.sd*l.sd*(1-shrink)/shrink

	moved := (l.value-l.mean)*l.sd/(l.sd*l.sd+l.variance) - shift
	precision := (1-step)/l.variance + step/variance
	l.value, l.variance = ((1-step)*l.value/l.variance+step*value/variance)/precision, 1/precision
	return moved
}

// Expected returns the values with each censored one at its conditional mean.
func (r *Result) Expected() []float64 {
	z := slices.Clone(r.Samples.Z)
	for _, l := range r.limits {
		z[l.index] = l.mean + (l.value-l.mean)*l.sd*l.sd/(l.sd*l.sd+l.variance)
	}
	return z
}

// Local returns Samples for kriging from neighbourhoods. Where all of those lie
// far beyond their limits, the stand-ins' variances are too large to fix a local
// trend, so they are capped, with the same conditional means.
func (r *Result) Local() engine.Samples {
	const most = 10
	s := r.Samples
	s.Z, s.ErrorVariance = r.Expected(), slices.Clone(s.ErrorVariance)
	for _, l := range r.limits {
		variance := min(l.variance, most*l.sd*l.sd)
		s.Z[l.index] = l.mean + (s.Z[l.index]-l.mean)*(1+variance/(l.sd*l.sd))
		s.ErrorVariance[l.index] = l.noise + variance
	}
	return s
}

// Draw returns the values with each censored one drawn from beyond its limit.
// That keeps the spread right for a method that takes no stand-ins.
func (r *Result) Draw(seed uint64) []float64 {
	z, rng := slices.Clone(r.Samples.Z), rand.New(rand.NewPCG(seed, 0xce50))
	for k, rank := range rng.Perm(len(r.limits)) {
		l := r.limits[k]
		z[l.index] = l.mean + l.sd*l.truncated().quantile((float64(rank)+0.5)/float64(len(r.limits)))
	}
	return z
}

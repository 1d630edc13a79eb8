// Package hked is heteroscedastic kriging (Harris et al. 2011, section 2.4):
// kriging's values, with its variance under a unit sill multiplied by a local
// variance.
//
// The paper takes the local variance from the raw values, which counts the
// trend and the long-range pattern as error. Here it comes from kriging's
// standardised leave-one-out errors, and is regressed on the log scale, so it
// is positive and their mean squared deviation ratio is 1.
package hked

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// Way is a way to the local variance.
type Way string

// All ways but Direct predict the variance from the kriged value.
const (
	// LocalRegression follows a curve in the kriged value.
	LocalRegression Way = "lr"
	// Geographic follows a line in the kriged value that changes across the site.
	Geographic Way = "gwr"
	// Linear follows one line in the kriged value.
	Linear Way = "mlr"
	// Direct averages the squared errors of the samples around.
	Direct Way = "dv"
)

// Options vary the fit. The zero value leaves the way to cross-validation.
type Options struct {
	Way Way
	// NearOnly keeps the local variance to what the errors have measured: variation
	// over the samples' usual spacing. What a place further from them adds to
	// kriging's variance is then left as it is.
	NearOnly bool
	// Threads bounds the goroutines; 0 means all cores.
	Threads int
}

// leastSamples is the fewest that can tell two variances apart at all.
const leastSamples = 20

// Model is a fitted [engine.Predictor], [engine.CrossValidator] and [engine.Diagnoser].
type Model struct {
	*misses
	rule    rule
	kriging *kriging.Model
	slopes  []float64
	// greatest is the greatest factor on the variance among the samples tried.
	greatest float64
	// measured is the most of a point's variance that the factor applies to.
	measured float64
	threads  int
}

// Fit finds the local variance for a kriging model of the samples.
func Fit(ctx context.Context, samples engine.Samples, k *kriging.Model, opts Options) (*Model, error) {
	ways := []Way{Linear, Direct, LocalRegression, Geographic}
	if slices.Contains(ways, opts.Way) {
		ways = []Way{opts.Way}
	} else if opts.Way != "" {
		return nil, engine.InputErrorf("the way to the local variance is %q: use lr, gwr, mlr or dv", opts.Way)
	}
	if err := samples.Check(); err != nil {
		return nil, err
	}
	if samples.Len() < leastSamples {
		return nil, engine.TooFewSamplesErrorf("%d samples are too few to tell how the variance changes across the site: hked needs %d, so use ked", samples.Len(), leastSamples)
	}
	kriged, err := k.LeaveOneOut(ctx)
	if err != nil {
		return nil, err
	}
	if len(kriged) != samples.Len() {
		return nil, engine.InputErrorf("the kriging model has %d samples, not these %d", len(kriged), samples.Len())
	}
	coefficients, _ := k.Coefficients()
	m := &Model{misses: newMisses(samples, kriged, k.Variogram()), kriging: k, slopes: coefficients[1:], threads: opts.Threads}
	if m.measured = math.Inf(1); opts.NearOnly {
		m.measured = usualVariance(kriged)
	}
	if err := m.tune(ctx, ways); err != nil {
		return nil, err
	}
	return m, nil
}

// usualVariance returns the one that nine in ten left-out samples stay under.
func usualVariance(kriged []engine.Prediction) float64 {
	variances := make([]float64, len(kriged))
	for i, p := range kriged {
		variances[i] = p.Variance
	}
	slices.Sort(variances)
	return variances[len(variances)*9/10]
}

// onWhole turns a factor on the measured part of a point's variance into one on all of it.
func (m *Model) onWhole(factor, variance float64) float64 {
	if variance <= m.measured {
		return factor
	}
	return 1 + (factor-1)*m.measured/variance
}

// Way returns the way in use.
func (m *Model) Way() Way { return m.rule.way }

// Neighbours returns the number of samples behind a local variance under the
// ways Geographic and Direct, and otherwise 0.
func (m *Model) Neighbours() int { return m.rule.neighbours }

// Strength returns the power, from 0 to 1, to which the local variance's ratio
// to the site's is raised. It is 0 where the samples show no change of variance.
func (m *Model) Strength() float64 { return m.rule.strength }

// LeaveOneOut predicts each sample's signal from the others. Its local variance
// takes neither its own error nor its part in its neighbours' errors.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out := slices.Clone(m.kriged)
	return out, parallel.Do(ctx, m.threads, len(out), func() func(int) {
		var a absence
		return func(i int) {
			a.leaveOut(m.misses, i, m.rule.neighbours)
			widen(&out[i], m.onWhole(m.rule.factor(a.logRatio(m.misses, &m.rule)), out[i].Variance))
		}
	})
}

func widen(p *engine.Prediction, factor float64) {
	p.Variance *= factor
	p.Distribution = engine.Normal(p.Value, p.Variance)
}

package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/censor"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// censoredPowerSamples keeps the several censored fits of a power quick.
const censoredPowerSamples = 300

// plainForm stands in where only the strength of the correlation matters.
var plainForm, _ = variogram.Parse("nugget+exp")

// plainFormOf leaves the form open for boreholes, whose default is plain already.
func plainFormOf(s engine.Samples) variogram.Spec {
	if s.Depths != nil {
		return variogram.Spec{}
	}
	return plainForm
}

func hasNonDetects(samples engine.Samples) bool { return slices.Contains(samples.Censored, true) }

func isAbove(s engine.Samples, i int) bool { return s.Above != nil && s.Above[i] && s.Censored[i] }

func isNonDetect(s engine.Samples, i int) bool { return s.Censored[i] && !isAbove(s, i) }

func countCensored(s engine.Samples) (below, above int) {
	for i, censored := range s.Censored {
		if isAbove(s, i) {
			above++
		} else if censored {
			below++
		}
	}
	return below, above
}

// asGoodAsZero, times a detection limit, stands for zero under a transform. To
// fit the shape of the detected values, logarithms would otherwise put
// non-detects dozens of powers of ten down, with a variance to match.
const asGoodAsZero = 0.01

// floorUnder returns the least score of a non-detect, given that of its limit.
// Measured zeros have none, since a power holds them as the scores below −1/λ.
// Nor has a variogram that is given whole: it says itself how far scores go down.
func (f *fitting) floorUnder(scale transform.BoxCox) func(limit float64) float64 {
	if _, given := f.givenVariogram(); given || f.zeros {
		return noFloor
	}
	return func(limit float64) float64 { return scale.Score(asGoodAsZero * scale.Value(limit)) }
}

func noFloor(float64) float64 { return math.Inf(-1) }

// floor is floorUnder for the model's own scale.
func (f *fitting) floor() func(limit float64) float64 {
	switch {
	case f.model.Transform != None:
		return f.floorUnder(f.model.scale())
	case slices.Min(f.measured.Z) < 0:
		return noFloor
	}
	return func(float64) float64 { return 0 }
}

// censorZeros reads a zero as "less than any other value". A shift would make
// the zeros a spike of low outliers, whose variance then inflates every mean.
func (f *fitting) censorZeros() {
	s, least, zeros := &f.samples, math.Inf(1), 0
	for _, z := range s.Z {
		if z > 0 {
			least = min(least, z)
		} else {
			zeros++
		}
	}
	if s.Len()-zeros < leastSamples {
		return
	}
	censored := make([]bool, s.Len())
	copy(censored, s.Censored)
	s.Z, s.Censored, f.zeros = slices.Clone(s.Z), censored, true
	for i, z := range s.Z {
		if z == 0 {
			s.Z[i], censored[i] = least/2, true
		}
	}
	f.model.note("%d values are 0, which has no logarithm: in place of a shift, they are modelled as lying below %.4g, half the least other value", zeros, least/2)
}

// estimateNonDetects replaces the non-detects among the transformed samples.
// Kriging gets stand-ins with error variances; other methods get draws.
func (f *fitting) estimateNonDetects() (err error) {
	if !hasNonDetects(f.samples) {
		return nil
	}
	opts, kriges := f.variogramOptions(), f.Method.reads("variogram")
	if !kriges {
		opts.Spec = plainForm
	}
	if f.censored, err = censor.EstimateAbove(f.ctx, f.samples, opts, f.floor()); err != nil {
		return err
	}
	if !f.censored.Settled {
		f.model.warn("the estimates of the non-detects did not settle, so results where nothing was detected are rough: compare them with those of --nondetect limit")
	}
	what, side := "non-detects", "below"
	if f.zeros {
		what = "zeros and any non-detects"
	}
	switch below, above := countCensored(f.samples); {
	case below == 0:
		what, side = "values above a limit", "above"
	case above > 0:
		what, side = what+", and values above a limit", "beyond"
	}
	why := "each is known only to lie " + side + " its limit, so it is estimated from the samples around it"
	if kriges {
		f.samples = f.censored.Samples
		why += ", and its uncertainty is carried into the results"
	} else {
		f.samples.Z, f.samples.Censored, f.samples.Above = f.censored.Draw(f.Seed), nil, nil
		why += ", by one seeded draw"
	}
	f.model.chose(what, "modelled", why)
	return nil
}

// chooseCensoredPower compares a few powers by the likelihood of values and
// limits together. The samples hide the low tail, where powers differ most, so
// logarithms, which keep it positive, stand unless they are clearly worse.
func (f *fitting) chooseCensoredPower(shift float64) error {
	s := thinned(f.samples, censoredPowerSamples)
	s.Z, s.ErrorVariance = slices.Clone(s.Z), nil
	floats.AddConst(shift, s.Z)
	var detected []float64
	for i, z := range s.Z {
		if !s.Censored[i] {
			detected = append(detected, z)
		}
	}
	m, powers := f.model, []float64{0, 0.15, 0.3, 0.5, 1}
	scores := make([]float64, len(powers))
	if len(detected) >= leastSamples {
		floats.Scale(1/stat.GeometricMean(detected, nil), s.Z) // for a Jacobian of 1
		for k, lambda := range powers {
			scale := transform.BoxCox{Lambda: lambda}
			under, err := scale.Apply(s)
			if err != nil {
				return err
			}
			r, err := censor.EstimateAbove(f.ctx, under, variogram.Options{Spec: plainFormOf(s), SillLimit: transformedSillLimit, Threads: f.Threads}, f.floorUnder(scale))
			if err != nil {
				return err
			}
			scores[k] = r.LogLikelihood
		}
	}
	best := bestOf(scores)
	why := fmt.Sprintf("the values and detection limits fit a normal field better so than as logarithms, by %.1f in log-likelihood", scores[best]-scores[0])
	switch auto := m.Transform == Auto; {
	case auto && (best == 0 || !f.zeros && scores[best]-scores[0] < powerCost):
		m.Transform = Log
		f.model.choseTransform("log", "it keeps the non-detects positive, and no power fits the values clearly better")
	case auto && powers[best] == 1 && !f.zeros:
		m.Transform = None
		f.model.choseTransform("none", why)
	default:
		m.Transform, m.Lambda = "boxcox", powers[best]
		f.model.choseTransform(fmt.Sprintf("boxcox, power %v", m.Lambda), why)
	}
	return nil
}

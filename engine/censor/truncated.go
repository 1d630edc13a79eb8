package censor

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// truncated is the law of sign·T, where T is standard normal and lies from lo to
// hi. The sign puts the interval on the low side, where Φ keeps its precision.
type truncated struct{ lo, hi, sign float64 }

// truncated returns the sample's law given its limits, in standard deviations
// from its mean given the other samples.
func (l *limit) truncated() truncated {
	lo, hi := (l.lower-l.mean)/l.sd, (l.upper-l.mean)/l.sd
	if lo+hi > 0 {
		return truncated{-hi, -lo, -1}
	}
	return truncated{lo, hi, 1}
}

// logMass returns the logarithm of the interval's probability.
func (t truncated) logMass() float64 {
	return logCDF(t.hi) + math.Log(-math.Expm1(logCDF(t.lo)-logCDF(t.hi)))
}

// moments returns the mean, and the share of the variance that the limits remove.
func (t truncated) moments() (mean, shrink float64) {
	const most = 1 - 1e-6
	if t.hi-t.lo < 1e-3 { // as good as measured, and too narrow for the differences below
		return t.sign * (t.lo + t.hi) / 2, most
	}
	// A limit far from the mean says nothing, and gets a vast variance.
	t.hi = min(t.hi, 5)
	logMass := t.logMass()
	hazard := math.Exp(distuv.UnitNormal.LogProb(t.hi) - logMass)
	mean, shrink = -hazard, hazard*t.hi
	if !math.IsInf(t.lo, -1) {
		hazard = math.Exp(distuv.UnitNormal.LogProb(t.lo) - logMass)
		mean, shrink = mean+hazard, shrink-hazard*t.lo
	}
	if shrink += mean * mean; !(shrink > 0 && shrink < most) {
		shrink = most
	}
	return t.sign * mean, shrink
}

// quantile returns the value at which T's distribution function is p.
func (t truncated) quantile(p float64) float64 {
	level := (1-p)*distuv.UnitNormal.CDF(t.lo) + p*distuv.UnitNormal.CDF(t.hi)
	if !(level > 0) {
		return t.sign * t.hi
	}
	return t.sign * max(t.lo, min(t.hi, distuv.UnitNormal.Quantile(level)))
}

// logCDF returns ln Φ(x), by its asymptotic series where Φ underflows.
func logCDF(x float64) float64 {
	if x < -30 {
		return distuv.UnitNormal.LogProb(x) - math.Log(-x) + math.Log1p((3/(x*x)-1)/(x*x))
	}
	return math.Log(distuv.UnitNormal.CDF(x))
}

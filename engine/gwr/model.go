package gwr

import (
	"fmt"
	"slices"
)

// Model is a fitted regression. It is an [engine.Predictor].
type Model struct {
	smoother
	method         Method
	crossValidated bool
	covariates     int
	// precision holds the samples' weights, or nil where they are equal.
	precision []float64
	residuals []float64
	// signal holds the signal variance at each sample.
	signal   []float64
	scatter  *scatter
	enp      float64
	meanBeta []float64
	// global is the one regression of the method Global.
	global   *global
	warnings []string

	correlation correlation
}

// Method returns the kind of regression.
func (m *Model) Method() Method { return m.method }

// Kernel returns the kernel, which is empty for Global.
func (m *Model) Kernel() Kernel { return m.kernel }

// Bandwidth returns the distance or the number of neighbours in use, and the
// zero value for Global.
func (m *Model) Bandwidth() Bandwidth { return m.bandwidth }

// CrossValidated reports whether cross-validation chose the bandwidth.
func (m *Model) CrossValidated() bool { return m.crossValidated }

// EffectiveParameters returns ENP = 2 tr S − tr S'S.
func (m *Model) EffectiveParameters() float64 { return m.enp }

// ResidualVariance returns σ² = RSS/(n − ENP) for the whole site, less any
// known measurement error.
func (m *Model) ResidualVariance() float64 { return m.scatter.site }

// Coefficients returns the intercept and then one coefficient per covariate,
// in the units of the samples. Local ones are averaged over the samples. A
// covariate counts as 0 where it was left out.
func (m *Model) Coefficients() []float64 { return m.unscaled(m.meanBeta, m.covariates) }

// Warnings tell what the fit decided or repaired by itself.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

func (m *Model) warnf(format string, args ...any) {
	m.warnings = append(m.warnings, fmt.Sprintf(format, args...))
}

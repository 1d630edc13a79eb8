// Package gwr predicts by regression on covariates: one regression for the
// whole site, or geographically weighted ones whose coefficients, and perhaps
// whose residual variance, change from place to place.
//
// With W the diagonal of the samples' weights at a place s, the prediction is
// l·z, where l = x(s)'(X'WX)⁻¹X'W. The rows l at the samples make the hat
// matrix S, and the effective number of parameters is ENP = 2 tr S − tr S'S.
// The prediction variance is σ²(1 + l·l), with σ² = RSS/(n − ENP).
package gwr

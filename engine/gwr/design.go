package gwr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// design holds the samples with values centred and covariates standardised,
// so that one test for collinearity serves any unit.
type design struct {
	xs, ys, z []float64
	mean      float64 // taken off z
	terms     []term
	// errors are the known measurement variances: all 0 where none were given.
	errors   []float64
	hasError bool
	tree     *neighbour.Tree
}

// term is a covariate that takes part in the regression.
type term struct {
	covariate     int // position in Samples.Covariates
	name          string
	centre, scale float64
	values        []float64
}

func newDesign(s engine.Samples) *design {
	d := &design{xs: slices.Clone(s.X), ys: slices.Clone(s.Y), mean: stat.Mean(s.Z, nil), errors: make([]float64, s.Len())}
	d.z = standardised(s.Z, d.mean, 1)
	copy(d.errors, s.ErrorVariance)
	d.hasError = slices.Max(d.errors) > 0
	for j, c := range s.Covariates {
		centre, scale := stat.PopMeanStdDev(c.Values, nil)
		if scale > 1e-13*math.Abs(centre) { // more than rounding
			d.terms = append(d.terms, term{j, c.Name, centre, scale, standardised(c.Values, centre, scale)})
		}
	}
	d.tree = neighbour.New(d.xs, d.ys)
	return d
}

func standardised(values []float64, centre, scale float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = (v - centre) / scale
	}
	return out
}

// rank returns the number of coefficients, the intercept included.
func (d *design) rank() int { return len(d.terms) + 1 }

// targetRow sets row to x(s) for covariates in the user's units.
func (d *design) targetRow(row, covariates []float64) {
	row[0] = 1
	for j := range d.terms {
		t := &d.terms[j]
		row[j+1] = (covariates[t.covariate] - t.centre) / t.scale
	}
}

// sampleRow sets row to x(s) of sample i.
func (d *design) sampleRow(row []float64, i int) {
	row[0] = 1
	for j := range d.terms {
		row[j+1] = d.terms[j].values[i]
	}
}

// unscaled returns coefficients in the user's units, for all the covariates.
func (d *design) unscaled(beta []float64, covariates int) []float64 {
	out := make([]float64, covariates+1)
	out[0] = d.mean + beta[0]
	for j, t := range d.terms {
		out[t.covariate+1] = beta[j+1] / t.scale
		out[0] -= beta[j+1] * t.centre / t.scale
	}
	return out
}

package kriging

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
)

// design holds the samples with centred values and standardised covariates,
// which keeps the trend's equations well scaled in any units.
type design struct {
	data          *datum.Data
	x, y          []float64
	errorVariance []float64
	// terms counts the trend's terms, the intercept included: 0 for a known mean.
	terms int
	// records holds terms + 1 numbers per sample: its row of X, then its value
	// less level.
	records       []float64
	level         float64
	centre, scale []float64
	// sameSpot is the rounding error of a coordinate. Within it a point is at a
	// sample, and shares that sample's nugget.
	sameSpot float64
}

func newDesign(data *datum.Data, mean *float64) design {
	s := data.Samples
	d := design{data: data, x: s.X, y: s.Y, errorVariance: s.ErrorVariance}
	if mean != nil {
		d.level = *mean
	} else {
		d.terms, d.level = len(s.Covariates)+1, stat.Mean(s.Z, nil)
	}
	for _, c := range s.Covariates {
		centre, sd := stat.PopMeanStdDev(c.Values, nil)
		scale := 0.0
		if c.Prior > 0 {
			scale = c.Prior
		} else if sd > 1e-13*math.Abs(centre) {
			scale = 1 / sd
		}
		d.centre, d.scale = append(d.centre, centre), append(d.scale, scale)
	}
	d.records = make([]float64, s.Len()*(d.terms+1))
	covariates := make([]float64, len(s.Covariates))
	for i, z := range s.Z {
		for j, c := range s.Covariates {
			covariates[j] = c.Values[i]
		}
		record := d.record(i)
		d.standardise(record, covariates)
		record[d.terms] = z - d.level
		d.sameSpot = max(d.sameSpot, 2e-15*math.Abs(s.X[i]), 2e-15*math.Abs(s.Y[i]))
	}
	return d
}

func (d *design) record(i int) []float64 { return d.records[i*(d.terms+1) : (i+1)*(d.terms+1)] }

// priors returns what the terms that have one add to [X z]'Σ⁻¹[X z], or nil.
func (d *design) priors(sill float64) (gram []float64) {
	for j, c := range d.data.Covariates {
		if c.Prior > 0 {
			gram = append(gram, make([]float64, (d.terms+1)*(d.terms+1)-len(gram))...)
			gram[(j+1)*(d.terms+2)] = 1 / sill
		}
	}
	return gram
}

// row writes a target's row of X to the start of dst.
func (d *design) row(dst, covariates []float64, depth engine.Depth) {
	if d.data.Items != nil && d.terms > 0 {
		covariates = d.data.Terms(dst[1:1], covariates, depth)
	}
	d.standardise(dst, covariates)
}

func (d *design) standardise(dst, covariates []float64) {
	if d.terms > 0 {
		dst[0] = 1
	}
	for j, centre := range d.centre {
		dst[j+1] = (covariates[j] - centre) * d.scale[j]
	}
}

// noise returns a sample's measurement error variance.
func (d *design) noise(i int) float64 {
	if d.errorVariance == nil {
		return 0
	}
	return d.errorVariance[i]
}

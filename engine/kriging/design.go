package kriging

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
)

// design holds the samples with centred values and standardised covariates,
// which keeps the trend's equations well scaled in any units.
type design struct {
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

func newDesign(s engine.Samples, mean *float64) design {
	d := design{x: s.X, y: s.Y, errorVariance: s.ErrorVariance}
	if mean != nil {
		d.level = *mean
	} else {
		d.terms, d.level = len(s.Covariates)+1, stat.Mean(s.Z, nil)
	}
	for _, c := range s.Covariates {
		centre, sd := stat.PopMeanStdDev(c.Values, nil)
		scale := 0.0
		if sd > 1e-13*math.Abs(centre) {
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
		d.row(record, covariates)
		record[d.terms] = z - d.level
		d.sameSpot = max(d.sameSpot, 2e-15*math.Abs(s.X[i]), 2e-15*math.Abs(s.Y[i]))
	}
	return d
}

func (d *design) record(i int) []float64 { return d.records[i*(d.terms+1) : (i+1)*(d.terms+1)] }

// row writes the row of X for the given covariates to the start of dst.
func (d *design) row(dst, covariates []float64) {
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

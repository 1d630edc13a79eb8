package explore

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// finding is what is found out about one analyte. Its slices go by sample.
type finding struct {
	analyte *survey.Analyte
	// chosen has only the transform.
	chosen *model.Model
	// measured has a number for every non-detect, and scaled is that transformed.
	measured, scaled                   distribution
	hasNegatives, isConstant, isOnLine bool
	// breaks are the limits between the classes.
	breaks []float64

	weighted *explore.Weighted
	ground   ground
	contrast contrast
	// statistics sets the plain summary beside the declustered one.
	statistics []statistic
}

// distribution is the samples on one scale.
type distribution struct {
	engine.Samples
	explore.Summary
	spread spread
}

// spread is the local statistics at the samples. Of transformed values, which no
// file holds, it has only the samples that a chart draws.
type spread struct {
	means, deviations []float64
	// link is their correlation, and NaN if either is constant.
	link float64
	// unevenness is the ratio of the deviations' upper quartile to their lower one.
	unevenness float64
}

// ground is the site, divided into the Voronoi cells of the samples.
type ground struct {
	outline orb.MultiPolygon
	// cells has nil for a sample that is nearest to none of the site.
	cells []orb.Geometry
	areas []float64
	area  float64
	// declustered weights each sample by the area of its cell.
	declustered explore.Summary
}

// contrast sets the samples against their neighbours. Its numbers are NaN if the samples are too few.
type contrast struct {
	// Contrast is on the transformed scale.
	explore.Contrast
	// medians are those of the neighbours, in the samples' unit.
	medians []float64
	// likeness is the correlation of samples and neighbours.
	likeness float64
	// outliers lists samples, the most striking first.
	outliers []int
}

// statistic has one name in the file and another on the page.
type statistic struct {
	name, label        string
	plain, declustered float64
}

func (f *finding) isTransformed() bool { return f.chosen.Transform != model.None }

// bySample returns a number for each sample.
func (f *finding) bySample(of func(i int) float64) []float64 {
	column := make([]float64, f.analyte.Len())
	for i := range column {
		column[i] = of(i)
	}
	return column
}

// classOf counts from 0.
func (f *finding) classOf(i int) float64 {
	class, _ := slices.BinarySearch(f.breaks, f.measured.Z[i])
	return float64(class)
}

func (c contrast) kind(i int) string {
	if c.Score[i] > 0 {
		return "high"
	}
	return "low"
}

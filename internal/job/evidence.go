package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// newRule returns what the run's targets are classed by.
func newRule(r *run) verdict.Rule {
	limits := mapped(r.chanceThresholds(), func(t level) verdict.Limit { return verdict.Limit{Text: t.text, Value: t.value} })
	return verdict.Rule{Limits: limits, Confidence: r.Number(optConfidence), LengthUnit: r.lengthUnit()}
}

// footprintFor returns nil if the rule has no limit, so that nothing can be clean.
func (v *survey) footprintFor(rule verdict.Rule) *footprint.Footprint {
	if len(rule.Limits) == 0 {
		return nil
	}
	return footprint.New(v.X, v.Y)
}

// asEvidence gives a modelled non-detect half its limit.
func (v *survey) asEvidence(i int) verdict.Sample {
	s := verdict.Sample{Value: v.Z[i], NonDetect: v.nonDetect[i], OverRange: v.overRange[i]}
	if s.NonDetect && v.Censored != nil && v.Censored[i] {
		s.Value /= 2
	}
	return s
}

// judge classes every row. It needs only the stored results and the inputs, so
// it serves a merged or resumed run as it does a single one.
func (f *features) judge(r *run, results *columns) error {
	sampled := f.survey.footprintFor(results.rule)
	start := func() (grid.Worker[[]int, struct{}], error) {
		reader, err := f.survey.trend.NewReader()
		return &featureJudge{f, results, reader, sampled.NewGauge()}, err
	}
	return grid.Run(r.ctx, slices.Chunk(spatialOrder(f.geometries), f.batch), r.threads(), start, func([]int, *struct{}) error { return nil })
}

// featureJudge gathers the evidence on parcels or points, for one goroutine.
type featureJudge struct {
	features *features
	results  *columns
	reader   *drift.Reader
	gauge    *footprint.Gauge
}

func (j *featureJudge) Close() error {
	j.reader.Close()
	return nil
}

func (j *featureJudge) Do(rows []int, _ *struct{}) (err error) {
	f, supports := j.features, j.features.supports(rows)
	var batch drift.Batch
	if f.survey.trend.HasQuantities() {
		if batch, err = j.reader.Features(supports, f.fields, rows); err != nil {
			return err
		}
	}
	for i, row := range rows {
		e := j.results.evidence(row)
		if batch.Targets != nil && batch.Status[i]&drift.Empty == 0 {
			e.Covariates = mapped(f.survey.trend.Excursions(nil, &batch.Targets[i]), func(x drift.Excursion) verdict.Covariate { return verdict.Covariate(x) })
		}
		if slices.ContainsFunc(e.Exceedance, func(p float64) bool { return j.results.rule.ByChance(p) == verdict.Clean }) {
			e.FarShare, e.Distance = j.gauge.Measure(supports[i])
			if j.results.samples[row] > 0 {
				e.Samples = mapped(f.samples.inside(f.geometries[row], f.samplesReach), f.survey.asEvidence)
			}
		}
		j.results.judge(row, e)
	}
	return nil
}

// cellJudge finds the unproven cells of a tile, for one goroutine.
type cellJudge struct {
	rule  verdict.Rule
	trend *drift.Trend
	gauge *footprint.Gauge
	// far and beyond mark the tile's cells that lie far from the sampled ground,
	// and whose covariates do from the samples'.
	far, beyond []bool
	excursions  []drift.Excursion
}

// examine must see the batch before a prediction reorders it.
func (j *cellJudge) examine(batch drift.Batch) {
	j.far, j.beyond = j.far[:0], j.beyond[:0]
	if len(j.rule.Limits) == 0 && !j.trend.HasQuantities() {
		return
	}
	for i := range batch.Targets {
		target, live := &batch.Targets[i], batch.Status[i]&drift.Empty == 0
		if j.excursions = j.excursions[:0]; live {
			j.excursions = j.trend.Excursions(j.excursions, target)
		}
		j.beyond = append(j.beyond, len(j.excursions) > 0)
		j.far = append(j.far, live && len(j.rule.Limits) > 0 && verdict.IsFar(j.gauge.FarShare(target.Support)))
	}
}

// flag adds to the status of the tile that was examined last.
func (j *cellJudge) flag(values *tileValues) {
	for i, unproven := range j.beyond {
		for k := 0; j.far[i] && k < len(j.rule.Limits); k++ {
			unproven = unproven || j.rule.ByChance(float64(values.bands[firstExceedance+k][i])) == verdict.Clean
		}
		if unproven && !math.IsNaN(float64(values.bands[0][i])) {
			values.status[i] = float32(engine.Status(values.status[i]) | engine.Unproven)
		}
	}
}

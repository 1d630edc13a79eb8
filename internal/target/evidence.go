package target

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// asEvidence gives a modelled non-detect half its limit.
func asEvidence(a *survey.Analyte, i int) verdict.Sample {
	s := verdict.Sample{Value: a.Z[i], NonDetect: a.NonDetect[i], OverRange: a.OverRange[i], Composite: a.IsComposite(i)}
	if s.NonDetect && a.Censored != nil && a.Censored[i] {
		s.Value /= 2
	}
	return s
}

// judge classes every row. It needs only the stored results and the inputs, so
// it serves a merged or resumed run as it does a single one.
func (s *featureSet) judge(ctx context.Context, a *survey.Analyte, threads int) error {
	start := func() (grid.Worker[[]int, struct{}], error) {
		reader, err := a.Trend.NewReader()
		return &featureJudge{featureSet: s, analyte: a, reader: reader}, err
	}
	return grid.Run(ctx, slices.Chunk(geo.SpatialOrder(s.Geometries), s.batch), threads, start, func([]int, *struct{}) error { return nil })
}

// featureJudge gathers the evidence on parcels or points, for one goroutine.
type featureJudge struct {
	*featureSet
	analyte *survey.Analyte
	reader  *drift.Reader
	// gauge is that of the last row's depth.
	gauge *footprint.Gauge
	depth engine.Depth
}

func (j *featureJudge) Close() error {
	j.reader.Close()
	return nil
}

func (j *featureJudge) Do(rows []int, _ *struct{}) (err error) {
	supports := j.Supports(rows)
	var batch drift.Batch
	if j.analyte.Trend.HasQuantities() {
		if batch, err = j.reader.Features(supports, j.Fields, rows); err != nil {
			return err
		}
	}
	for i, row := range rows {
		e := j.columns.Evidence(row)
		if batch.Targets != nil && batch.Status[i]&drift.Empty == 0 {
			e.Covariates = list.Map(j.analyte.Trend.Excursions(nil, &batch.Targets[i]), func(x drift.Excursion) verdict.Covariate { return verdict.Covariate(x) })
		}
		if slices.ContainsFunc(e.Exceedance, func(p float64) bool { return j.columns.Rule.ByChance(p) == verdict.Clean }) {
			j.addSamples(&e, row, supports[i])
		}
		j.columns.Judge(row, e)
	}
	return nil
}

// addSamples adds what the samples in and around a row say.
func (j *featureJudge) addSamples(e *verdict.Evidence, row int, support engine.Support) {
	a, d := j.analyte, j.targets.depthOf(j.Features, row)
	if j.gauge == nil || d != j.depth {
		j.gauge, j.depth = j.targets.ground.At(d).NewGauge(), d
	}
	if e.FarShare, e.Distance = j.gauge.Measure(support); a.Depths != nil {
		inside := list.Map(j.samples.Inside(j.Geometries[row], j.reach), func(i int) orb.Point { return orb.Point{a.X[i], a.Y[i]} })
		e.Depth, e.Ends = depth.Text(d), j.targets.ground.endsAbove(nil, support, inside, d)
	}
	if j.columns.Samples[row] == 0 {
		return
	}
	for _, i := range j.samplesIn(row) {
		s := asEvidence(a, i)
		if a.Depths != nil {
			s.Share = depth.Share(a.Depths[i], d)
		}
		e.Samples = append(e.Samples, s)
	}
}

// cellJudge finds the unproven cells of a tile, for one goroutine.
type cellJudge struct {
	rule  verdict.Rule
	trend *drift.Trend
	gauge *footprint.Gauge
	// ground is nil unless the cells are a layer, at depth. A cell that lies under
	// the last sample of the nearest borehole has that in ends.
	ground *Ground
	depth  engine.Depth
	ends   [][]verdict.End
	// far and beyond mark the tile's cells that lie far from the sampled ground,
	// and whose covariates do from the samples'.
	far, beyond []bool
	excursions  []drift.Excursion
}

// examine must see the batch before a prediction reorders it.
func (j *cellJudge) examine(batch drift.Batch) {
	j.far, j.beyond, j.ends = j.far[:0], j.beyond[:0], j.ends[:0]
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
		if j.ground != nil {
			j.ends = append(j.ends, j.ground.endsAbove(nil, target.Support, nil, j.depth))
		}
	}
}

// flag adds to the status of the tile that was examined last.
func (j *cellJudge) flag(values *tileValues) {
	for i, unproven := range j.beyond {
		for k, limit := range j.rule.Limits {
			doubted := j.far[i] || j.ground != nil && len(j.ends[i]) > 0 && j.ends[i][0].IsOver(limit.Value)
			unproven = unproven || doubted && j.rule.ByChance(float64(values.bands[firstExceedance+k][i])) == verdict.Clean
		}
		if unproven && !math.IsNaN(float64(values.bands[0][i])) {
			values.status[i] = float32(engine.Status(values.status[i]) | engine.Unproven)
		}
	}
}

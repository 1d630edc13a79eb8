package job

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/model"
)

const defaultFolds = 10

func (r *run) makeFolds(v *validation) (folds []validate.Fold, err error) {
	n := v.held.Len()
	k, kind := min(defaultFolds, n), "random folds"
	if r.Has(optFolds) {
		k = r.Int(optFolds)
	}
	if r.Bool(optBlocks) {
		kind = "areas of the site"
		folds, err = validate.BlockFolds(v.held.X, v.held.Y, k)
	} else {
		folds, err = validate.RandomFolds(n, k, uint64(r.Int(optSeed)))
	}
	if err != nil {
		return nil, fmt.Errorf("%v: %w", optFolds, err)
	}
	v.design, v.fold = fmt.Sprintf("%d %s held out in turn, with everything fitted again each time", k, kind), make([]int64, n)
	for f, fold := range folds {
		for _, i := range fold {
			v.fold[i] = int64(f + 1)
		}
	}
	return folds, nil
}

// refitFolds predicts each fold from a model that has seen nothing of it.
func (r *run) refitFolds(v *validation, folds []validate.Fold) error {
	defer r.begin("folds", len(folds)*len(v.entries), 0.9)()
	n := v.held.Len()
	for _, e := range v.entries {
		e.cases = validate.Cases(v.held.observations(), make([]engine.Prediction, n))
		var warnings []string
		for f, fold := range folds {
			rest := v.held.subset(fold.Rest(n))
			fitted, err := model.Fit(r.ctx, rest.Samples, e.settings)
			if err != nil {
				return fmt.Errorf("method %s, fitted to the %s outside fold %d (more %v leave more): %w", e.method, count(rest.Len(), "sample"), f+1, optFolds, err)
			}
			if i := slices.IndexFunc(fitted.Warnings, func(w string) bool { return !slices.Contains(e.fitted.Warnings, w) }); i >= 0 {
				warnings = append(warnings, fitted.Warnings[i])
			}
			predictions, err := r.predictPoints(fitted, targetsAt(v.held.Subset(fold)))
			if err != nil {
				return err
			}
			mean := rest.mean()
			for k, i := range fold {
				e.cases[i].Prediction, e.cases[i].Baseline = predictions[k], mean
			}
			r.progress.Add(1)
		}
		if len(warnings) > 0 {
			r.warnf("%s: the fits of %d of %d folds gave warnings of their own, the first: %s", e.method, len(warnings), len(folds), warnings[0])
		}
	}
	return nil
}

// mean counts non-detects as the scores do.
func (v *survey) mean() (mean float64) {
	for _, c := range validate.Cases(v.observations(), make([]engine.Prediction, v.Len())) {
		mean += c.Value()
	}
	return mean / float64(v.Len())
}

func targetsAt(s engine.Samples) drift.Batch {
	batch := drift.Batch{Status: make([]engine.Status, s.Len())}
	for i := range s.Len() {
		target := engine.Target{Support: engine.Point(s.X[i], s.Y[i])}
		for _, c := range s.Covariates {
			target.Covariates = append(target.Covariates, c.Values[i])
		}
		batch.Targets = append(batch.Targets, target)
	}
	return batch
}

// predictPoints keeps whole predictions, which the scores need.
func (r *run) predictPoints(fitted *model.Model, all drift.Batch) ([]engine.Prediction, error) {
	places := make([]orb.Geometry, len(all.Targets))
	for i, target := range all.Targets {
		places[i] = target.Support.Centre()
	}
	out := make([]engine.Prediction, len(places))
	start := func() (grid.Worker[[]int, struct{}], error) {
		return &heldOutWorker{worker{engine: fitted.Predictor(false).NewWorker()}, all, out}, nil
	}
	return out, grid.Run(r.ctx, slices.Chunk(spatialOrder(places), pointBatch), r.threads(), start, func([]int, *struct{}) error { return nil })
}

type heldOutWorker struct {
	worker worker
	all    drift.Batch
	out    []engine.Prediction
}

func (w *heldOutWorker) Close() error { return nil }

func (w *heldOutWorker) Do(rows []int, _ *struct{}) error {
	for i, p := range w.worker.predict(drift.Batch{Targets: pick(w.all.Targets, rows), Status: pick(w.all.Status, rows)}) {
		w.out[rows[i]] = p
	}
	return nil
}

// readTest makes the usable rows of --test the held-out samples, and returns their targets.
func (r *run) readTest(v *validation, s *site) (_ drift.Batch, err error) {
	if v.source, err = r.readTestLayer(s); err != nil {
		return drift.Batch{}, err
	}
	v.design = fmt.Sprintf("the separate samples of %v", v.source)
	all, err := r.readColumns(&site{samples: v.source, working: s.working})
	if err != nil {
		return drift.Batch{}, err
	}
	var rows []int
	var skipped []string
	var repeats int
	samples, reach := newSampleIndex(r.survey.X, r.survey.Y), hair(r.survey.X, r.survey.Y, s.working)
	for row := range all.rows {
		if reason := all.lack(row, r.record.Value); reason != "" {
			label := v.source.layer.Label(row)
			skipped = append(skipped, label+" ("+reason+")")
			r.record.Skipped = append(r.record.Skipped, skippedRow{fmt.Sprintf("%s of %v", label, v.source), reason})
			continue
		}
		if rows = append(rows, row); samples.count(orb.Point{all.X[row], all.Y[row]}, reach) > 0 {
			repeats++
		}
	}
	if len(rows) == 0 {
		return drift.Batch{}, engine.InputErrorf("%s has no usable sample: %s. Check the file given for %v", v.source.path, firstFew(skipped), optTest)
	}
	if len(skipped) > 0 {
		r.warnf("%v: skipped %s: %s", v.source, count(len(skipped), "row"), firstFew(skipped))
	}
	if repeats > 0 {
		r.warnf("%v has %s at the spot of a fitted sample, which is no fair test: kriging repeats that sample with no uncertainty", v.source, count(repeats, "row"))
	}
	v.held = new(all.subset(rows))
	return r.testTargets(v)
}

func (r *run) readTestLayer(s *site) (*source, error) {
	test, err := r.readLayer(optTest, gisio.ReadOptions{})
	if r.Has(optX) {
		// A table is read by the samples' coordinate columns, if it has them.
		if named, again := r.readLayer(optTest, gisio.ReadOptions{X: r.Text(optX), Y: r.Text(optY)}); again == nil && (err != nil || named.crs.Equal(test.crs) || test.crs.IsZero()) {
			test, err = named, nil
		}
	}
	switch {
	case err != nil:
		return nil, err
	case r.declaredPlanar():
		test.crs = s.samples.crs
	case s.samples.crs.IsZero() && !test.crs.IsZero():
		return nil, engine.InputErrorf("%v is in %v, but %v has no CRS: give that of the samples with %v", test, test.crs, s.samples, optCRS)
	case test.crs.IsZero() && !s.samples.crs.IsZero():
		test.crs = s.samples.crs
		r.warnf("%v has no CRS and is taken to have that of %v, %v", test, s.samples, test.crs)
	}
	return test, r.checkOverlap(s.samples, test)
}

func (r *run) testTargets(v *validation) (drift.Batch, error) {
	fields, err := r.survey.trend.Fields(v.source.layer)
	if err != nil {
		return drift.Batch{}, err
	}
	if fields != nil {
		r.warn(fields.Warnings...)
	}
	reader, err := r.survey.trend.NewReader()
	if err != nil {
		return drift.Batch{}, err
	}
	defer reader.Close()
	supports := make([]engine.Support, v.held.Len())
	for i := range supports {
		supports[i] = engine.Point(v.held.X[i], v.held.Y[i])
	}
	return reader.Features(supports, fields, v.held.rows)
}

func (r *run) predictTest(v *validation, targets drift.Batch) error {
	defer r.begin("validate", len(v.entries), 0.8)()
	mean := r.survey.mean()
	for _, e := range v.entries {
		predictions, err := r.predictPoints(e.fitted, targets)
		if err != nil {
			return err
		}
		e.cases = validate.Cases(v.held.observations(), predictions)
		for i := range e.cases {
			e.cases[i].Baseline = mean
		}
		r.progress.Add(1)
	}
	return nil
}

package validate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// predict returns each method's cases, and the holdout that they came from.
func (a analysis) predict(ctx context.Context, t command.Task, h holdout, fits []fit) (_ holdout, cases [][]validate.Case, err error) {
	switch {
	case h.separate:
		cases, err = a.predictTest(ctx, t, h, fits)
	case h.folds != nil:
		cases, err = a.predictFolds(ctx, t, h, fits)
	default:
		return a.leaveOneOut(ctx, t, h, fits)
	}
	return h, cases, err
}

// leaveOneOut turns to folds for all methods if one needs them, to compare like with like.
func (a analysis) leaveOneOut(ctx context.Context, t command.Task, h holdout, fits []fit) (_ holdout, cases [][]validate.Case, err error) {
	defer t.Meter.Begin("validate", 0, 0.1)()
	for _, f := range fits {
		predictions, err := f.LeaveOneOut(ctx)
		if errors.Is(err, errors.ErrUnsupported) {
			if h, err = a.inFolds(h.held); err != nil {
				return h, nil, err
			}
			t.Log.Notef("%s cannot leave out one sample without being fitted again, so %d folds are used in its place; see %v", f.name(), len(h.folds), optFolds)
			cases, err = a.predictFolds(ctx, t, h, fits)
			return h, cases, err
		}
		if err != nil {
			return h, nil, fmt.Errorf("method %s: %w", f.name(), err)
		}
		cases = append(cases, validate.Cases(h.held.Observations(), predictions))
	}
	return h, cases, nil
}

func (a analysis) predictFolds(ctx context.Context, t command.Task, h holdout, fits []fit) (all [][]validate.Case, err error) {
	defer t.Meter.Begin("folds", len(h.folds)*len(fits), 0.9)()
	for _, f := range fits {
		cases, err := a.refit(ctx, t, h, f)
		if err != nil {
			return nil, err
		}
		all = append(all, cases)
	}
	return all, nil
}

// refit predicts each fold from a model that has seen nothing of it.
func (a analysis) refit(ctx context.Context, t command.Task, h holdout, whole fit) ([]validate.Case, error) {
	n := h.held.Len()
	cases := validate.Cases(h.held.Observations(), make([]engine.Prediction, n))
	var warnings []string
	for f, fold := range h.folds {
		rest, held := h.held.Split(fold.Rest(n), fold)
		m, err := model.Fit(ctx, rest.Samples, whole.settings)
		if err != nil {
			return nil, fmt.Errorf("method %s, fitted to the %s outside fold %d (more %v leave more): %w", whole.name(), note.Count(rest.Len(), "sample"), f+1, optFolds, err)
		}
		if i := slices.IndexFunc(m.Warnings, func(w string) bool { return !slices.Contains(whole.Warnings, w) }); i >= 0 {
			warnings = append(warnings, m.Warnings[i])
		}
		predictions, err := predictPoints(ctx, m, targetsAt(held), a.run.Threads)
		if err != nil {
			return nil, err
		}
		mean := meanOf(rest)
		for k, i := range fold {
			cases[i].Prediction, cases[i].Baseline = predictions[k], mean
		}
		t.Meter.Add(1)
	}
	if len(warnings) > 0 {
		t.Log.Warnf("%s: the fits of %d of %d folds gave warnings of their own, the first: %s", whole.name(), len(warnings), len(h.folds), warnings[0])
	}
	return cases, nil
}

func (a analysis) predictTest(ctx context.Context, t command.Task, h holdout, fits []fit) (all [][]validate.Case, err error) {
	defer t.Meter.Begin("validate", len(fits), 0.8)()
	mean := meanOf(t.Analyte)
	for _, f := range fits {
		predictions, err := predictPoints(ctx, f.Model, h.targets, a.run.Threads)
		if err != nil {
			return nil, err
		}
		cases := validate.Cases(h.held.Observations(), predictions)
		for i := range cases {
			cases[i].Baseline = mean
		}
		all = append(all, cases)
		t.Meter.Add(1)
	}
	return all, nil
}

// meanOf counts non-detects as the scores do.
func meanOf(samples *survey.Analyte) float64 {
	sum := 0.0
	for _, c := range validate.Cases(samples.Observations(), make([]engine.Prediction, samples.Len())) {
		sum += c.Value()
	}
	return sum / float64(samples.Len())
}

func pickTargets(all drift.Batch, rows []int) drift.Batch {
	return drift.Batch{Targets: list.Pick(all.Targets, rows), Status: list.Pick(all.Status, rows)}
}

// predictPoints keeps whole predictions, which the scores need.
func predictPoints(ctx context.Context, m *model.Model, all drift.Batch, threads int) ([]engine.Prediction, error) {
	places := list.Map(all.Targets, func(t engine.Target) orb.Geometry { return t.Support.Centre() })
	out := make([]engine.Prediction, len(places))
	start := func() (grid.Worker[[]int, struct{}], error) {
		w, err := target.NewWorker(nil, m.For(false).Predictor)
		return pointWorker{w, all, out}, err
	}
	return out, grid.Run(ctx, slices.Chunk(geo.SpatialOrder(places), target.PointBatch), threads, start, func([]int, *struct{}) error { return nil })
}

// pointWorker sets the rows of out that it is given, which no other has.
type pointWorker struct {
	*target.Worker
	all drift.Batch
	out []engine.Prediction
}

var _ grid.Worker[[]int, struct{}] = pointWorker{}

func (w pointWorker) Do(rows []int, _ *struct{}) error {
	for i, p := range w.Predict(pickTargets(w.all, rows)) {
		w.out[rows[i]] = p
	}
	return nil
}

package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

const defaultFolds = 10

// scheme is how the user asks for samples to be held out. The zero value leaves out one at a time.
type scheme struct {
	// test is the path of other samples, or "".
	test string
	// folds is 0 if their number is left open.
	folds  int
	blocks bool
}

func (s scheme) hasFolds() bool { return s.folds > 0 || s.blocks }

// holdout is the samples to predict, and how they are kept from the fit.
type holdout struct {
	// design says it in words.
	design string
	held   *survey.Analyte
	// targets are the held samples' places and covariates.
	targets drift.Batch
	// separate is set if they come from another file. Otherwise there may be folds.
	separate bool
	folds    []validate.Fold
}

// holdOut does all that can fail on bad input, so that nobody waits for a fit to hear of it.
func (a analysis) holdOut(t command.Task) (holdout, error) {
	switch {
	case a.scheme.test != "":
		return readTest(t.Analyte, a.scheme.test, t.Log)
	case a.scheme.hasFolds():
		return a.inFolds(t.Analyte)
	}
	each := "sample"
	if t.Analyte.Depths != nil {
		each = "whole borehole"
	}
	return holdout{design: "each " + each + " left out in turn, with the fitted parameters kept", held: t.Analyte, targets: targetsAt(t.Analyte.Samples)}, nil
}

func (a analysis) inFolds(samples *survey.Analyte) (_ holdout, err error) {
	h := holdout{held: samples, targets: targetsAt(samples.Samples)}
	x, y, holes := samples.X, samples.Y, depth.Boreholes(samples.Samples)
	if holes != nil {
		x, y = depth.Places(holes)
	}
	k, kind := cmp.Or(a.scheme.folds, min(defaultFolds, len(x))), "random folds"
	if a.scheme.blocks {
		kind = "areas of the site"
		h.folds, err = validate.BlockFolds(x, y, k)
	} else {
		h.folds, err = validate.RandomFolds(len(x), k, a.run.Seed)
	}
	if err != nil && holes != nil {
		return h, fmt.Errorf("%v, with each of the %s as one sample: %w", optFolds, note.Count(len(holes), "borehole"), err)
	} else if err != nil {
		return h, fmt.Errorf("%v: %w", optFolds, err)
	}
	if holes != nil {
		kind += ", of whole boreholes,"
		h.folds = list.Map(h.folds, func(fold validate.Fold) validate.Fold {
			return slices.Sorted(slices.Values(slices.Concat(list.Map(fold, func(k int) []int { return holes[k].Samples })...)))
		})
	}
	h.design = fmt.Sprintf("%d %s held out in turn, with everything fitted again each time", k, kind)
	return h, nil
}

// foldNumbers gives each sample's fold, counted from 1.
func (h holdout) foldNumbers() []int64 {
	numbers := make([]int64, h.held.Len())
	for f, fold := range h.folds {
		for _, i := range fold {
			numbers[i] = int64(f + 1)
		}
	}
	return numbers
}

func targetsAt(s engine.Samples) drift.Batch {
	return drift.Batch{Targets: list.Map(list.Indices(s.Len()), s.Target), Status: make([]engine.Status, s.Len())}
}

func readTest(samples *survey.Analyte, path string, log *note.Log) (holdout, error) {
	test, err := samples.ReadTest(path, log)
	if err != nil {
		return holdout{}, err
	}
	fields, err := samples.Trend.Fields(test.Source.Layer)
	if err != nil {
		return holdout{}, err
	}
	if fields != nil {
		log.Warn(fields.Warnings...)
	}
	reader, err := samples.Trend.NewReader()
	if err != nil {
		return holdout{}, err
	}
	defer reader.Close()
	supports := list.Map(list.Indices(test.Len()), func(i int) engine.Support { return engine.Point(test.X[i], test.Y[i]) })
	targets, err := reader.Features(supports, fields, test.Rows)
	for i := 0; err == nil && i < len(test.Depths); i++ {
		targets.Targets[i].Support = targets.Targets[i].Support.At(test.Depths[i])
	}
	return holdout{design: fmt.Sprintf("the separate samples of %v", test.Source), held: test, targets: targets, separate: true}, err
}

package job

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	optMethods = &option.Option{
		Name: optMethod.Name, Group: optMethod.Group, Kind: option.Text, Placeholder: "A,B", Default: "ked", Repeats: true,
		Label: "Methods", Help: "The methods to compare, with commas between them.", Choices: optMethod.Choices,
	}
	optFolds = &option.Option{
		Name: "folds", Group: "Validation", Kind: option.Integer, Placeholder: "N", Above: new(1.0),
		Label: "Folds", Help: "Hold out each of this many random groups of samples, and fit everything again without it. Without this, one sample is left out at a time.",
	}
	optBlocks = &option.Option{
		Name: "blocks", Group: "Validation", Kind: option.Switch,
		Label: "Hold out whole areas", Help: "Make the folds areas of the site, 10 unless --folds is given. This tests predictions far from any sample.",
	}
	optTest = &option.Option{
		Name: "test", Group: "Validation", Kind: option.PointLayer, Placeholder: "POINTS",
		Label: "Test samples", Help: "Score against these other samples, which have the same fields and take no part in the fit.",
	}

	outMetrics    = Output{Name: "metrics", Kind: "table", File: "metrics.csv", Label: "Scores", Help: "The scores of each method."}
	outThresholds = Output{Name: "thresholds", Kind: "table", File: "thresholds.csv", Label: "Scores by limit", Help: "How well each method finds the values above each threshold."}
	outHeldOut    = Output{
		Name: outPoints.Name, Kind: outPoints.Kind, File: outPoints.File, Styled: true,
		Label: "Held-out samples", Help: "Each sample with its prediction and error, once for each method.",
	}
)

var validateCommand = &Command{
	Name:    "validate",
	Label:   "Validate and compare methods",
	Summary: "Check predictions against samples that were held out",
	Help: "Predicts samples as if they had not been taken, and scores how close the predictions come and\n" +
		"whether their stated uncertainty is honest. Several methods can be compared side by side.",
	Examples: []Example{
		{"Check the default method, leaving out one sample at a time", "validate samples.csv --value zinc --threshold 500 --out check"},
		{"Compare three methods, fitted again in each of 10 folds", "validate samples.csv --value zinc --covariate river.tif --method ked,ok,hgwr --folds 10 --out check"},
		{"Check against a second round of sampling", "validate samples.csv --value zinc --test round2.gpkg --out check"},
	},
	Options: slices.Concat(
		surveyOptions, []*option.Option{optFolds, optBlocks, optTest, optMethods},
		slices.DeleteFunc(slices.Clone(modelOptions), func(o *option.Option) bool { return o == optMethod }),
		decisionOptions, RunOptions),
	Outputs: append([]Output{outMetrics, outThresholds, outHeldOut, outPointsTable}, recordOutputs...),
	run:     (*run).validate,
}

// validation is the result of the validate command.
type validation struct {
	// design says in words how samples were held out.
	design string
	// held are the samples that were predicted, and source is their layer.
	held   *survey
	source *source
	// fold numbers each sample's fold from 1, or is nil without folds.
	fold    []int64
	entries []*entry
}

// entry is one method's part in a validation.
type entry struct {
	method   string
	settings model.Settings
	// fitted is fitted to all samples.
	fitted *model.Model
	cases  []validate.Case

	validate.Scores
	// losses has each case's CRPS, or NaN where it has no prediction.
	losses     []float64
	rank       validate.Rank
	thresholds []validate.ThresholdScores
	// local has each case's scores among the held-out samples around it.
	local []validate.LocalScores
}

func (r *run) validate() error {
	entries, err := r.methodsToValidate()
	if err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	site, survey, err := r.readSamples()
	if err != nil {
		return err
	}
	v := &validation{held: survey, source: site.samples, entries: entries}
	holdOut, err := r.planValidation(v, site)
	if err != nil {
		return err
	}
	if err := r.out.Reserve(outMetrics.File, outPoints.File, outPointsTable.File, styleOf(outPoints.File)); err != nil {
		return err
	}
	endReading()

	if err := r.fitEntries(entries); err != nil {
		return err
	}
	r.presentLeagues(entries)
	if err := holdOut(); err != nil {
		return err
	}
	if err := r.score(v); err != nil {
		return err
	}
	if err := r.scoreLocally(v); err != nil {
		return err
	}
	r.sayValidation(v)
	r.presentValidation(v)
	return r.writeValidation(v)
}

func (r *run) methodsToValidate() (entries []*entry, err error) {
	if r.Has(optTest) && (r.Has(optFolds) || r.Bool(optBlocks)) {
		return nil, engine.InputErrorf("%v scores against other samples, so it needs no %v or %v: give one or the other", optTest, optFolds, optBlocks)
	}
	typed := optMethods.Default
	if r.Has(optMethods) {
		typed = strings.Join(r.Values[optMethods], ",")
	}
	names := option.Values{}
	list := *optMethod
	list.Repeats = true
	if err := names.Set(&list, "", strings.Split(typed, ",")...); err != nil {
		return nil, err
	}
	for _, name := range names[&list] {
		settings := r.modelSettings()
		if settings.Method = name; name != "sk" && slices.Contains(names[&list], "sk") {
			settings.Mean = nil
		}
		if err := settings.Check(); err != nil {
			return nil, err
		}
		if r.Has(optQuantile) && !model.HasVariance(name) {
			return nil, noQuantile(name)
		}
		entries = append(entries, &entry{method: name, settings: settings})
	}
	return entries, nil
}

// fitEntries fits every method to all samples. The first is the record's model,
// and the others' choices are recorded under their names.
func (r *run) fitEntries(entries []*entry) (err error) {
	given := r.Values
	r.Values = maps.Clone(given)
	if r.Values[optMethod] = []string{entries[0].method}; entries[0].settings.Mean == nil {
		delete(r.Values, optMean)
	}
	entries[0].fitted, err = r.fit(r.survey)
	if r.Values = given; err != nil {
		return fmt.Errorf("method %s: %w", entries[0].method, err)
	}
	defer r.begin("fit", 0, 0.15)()
	for _, e := range entries[1:] {
		if e.fitted, err = model.Fit(r.ctx, r.survey.Samples, e.settings); err != nil {
			return fmt.Errorf("method %s: %w", e.method, err)
		}
		for _, c := range e.fitted.Choices {
			if !slices.Contains(entries[0].fitted.Choices, c) {
				r.choose(c.What+" for "+e.method, c.Value, c.Why)
			}
		}
		r.warnOfTrimming(e.method)
		for _, warning := range e.fitted.Warnings {
			if !slices.Contains(r.record.Warnings, warning) {
				r.warnf("%s: %s", e.method, warning)
			}
		}
	}
	return nil
}

// planValidation does all that can fail on bad input before anything is fitted.
// The function that it returns gives every entry its cases.
func (r *run) planValidation(v *validation, s *site) (holdOut func() error, err error) {
	switch {
	case r.Has(optTest):
		targets, err := r.readTest(v, s)
		return func() error { return r.predictTest(v, targets) }, err
	case r.Has(optFolds) || r.Bool(optBlocks):
		folds, err := r.makeFolds(v)
		return func() error { return r.refitFolds(v, folds) }, err
	}
	return func() error { return r.leaveOneOut(v) }, nil
}

// leaveOneOut turns to folds for all methods if one needs them, to compare like with like.
func (r *run) leaveOneOut(v *validation) error {
	defer r.begin("validate", 0, 0.1)()
	v.design = "each sample left out in turn, with the fitted parameters kept"
	for _, e := range v.entries {
		predictions, err := e.fitted.LeaveOneOut(r.ctx)
		if errors.Is(err, errors.ErrUnsupported) {
			folds, err := r.makeFolds(v)
			if err != nil {
				return err
			}
			r.warnf("%s cannot leave out one sample without being fitted again, so %d folds are used in its place; see %v", e.method, len(folds), optFolds)
			return r.refitFolds(v, folds)
		}
		if err != nil {
			return fmt.Errorf("method %s: %w", e.method, err)
		}
		e.cases = validate.Cases(v.held.observations(), predictions)
	}
	return nil
}

// observations are the samples with censored results as the laboratory gave them,
// whatever stood in for them in the fit.
func (v *survey) observations() engine.Samples {
	s := v.Samples
	s.Z, s.Censored = slices.Clone(v.Z), v.nonDetect
	for i, censored := range v.nonDetect {
		if censored {
			s.Z[i] = v.reported[i]
		}
	}
	return v.withOverRange(s)
}

// allowForZeros follows a model that took the zeros among the values to lie
// below half the least other value, as it does where a transform has no shift.
func (e *entry) allowForZeros(values []float64) {
	if e.fitted.Transform == "none" || e.fitted.Shift > 0 || !slices.Contains(values, 0) {
		return
	}
	least := slices.Min(slices.DeleteFunc(slices.Clone(values), func(z float64) bool { return z == 0 }))
	for i := range e.cases {
		e.cases[i].ZeroLimit = least / 2
	}
}

func (r *run) score(v *validation) error {
	var all [][]validate.Case
	for _, e := range v.entries {
		e.allowForZeros(r.survey.Z)
		e.Scores, all = validate.Score(e.cases), append(all, e.cases)
		if e.losses = mapped(e.cases, crps); e.Accuracy == nil {
			e.CRPS = e.MAPE
		}
		t := newTally(e.method, r.survey)
		for _, c := range e.cases {
			t.add(c.Prediction.Value, c.Prediction.Status)
		}
		if err := r.report(t, e.method+" test", r.survey); err != nil {
			return err
		}
		if len(v.entries) > 1 && model.StaysInHull(e.method) && t.Predicted < t.Count {
			r.warnf("%s is scored without the samples on the rim, so its scores do not compare with those of other methods: the order and the ranks go by the samples that all predict", e.method)
		}
		delete(r.record.Targets, e.method+" tests")
		if e == v.entries[0] {
			r.record.Targets["points"] = t
		}
		for _, threshold := range r.levels(optThreshold) {
			s := validate.ScoreThreshold(e.cases, threshold.value)
			if e.thresholds = append(e.thresholds, s); s.Undecided > 0 {
				r.warnf("the scores against %s leave out %s with a higher detection limit", threshold.text, count(s.Undecided, "non-detect"))
			}
		}
	}
	for i, rank := range validate.Ranks(all...) {
		v.entries[i].rank = rank
	}
	if slices.Contains(v.held.nonDetect, true) {
		r.warn("held-out non-detects count as half their limit in the errors, and as lying anywhere below it in the checks of uncertainty")
	}
	return nil
}

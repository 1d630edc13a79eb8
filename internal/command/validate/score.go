package validate

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// entry is one method's scores.
type entry struct {
	method string
	cases  []validate.Case
	tally  *result.Tally

	validate.Scores
	// losses has each case's CRPS, or NaN where it has no prediction.
	losses     []float64
	rank       validate.Rank
	thresholds []validate.ThresholdScores
	// local has each case's scores among the held-out samples around it.
	local []validate.LocalScores
}

func newEntry(method string, cases []validate.Case, thresholds []level.Level) *entry {
	e := &entry{method: method, cases: cases, Scores: validate.Score(cases), losses: list.Map(cases, crps)}
	if e.Accuracy == nil {
		e.CRPS = e.MAPE
	}
	e.thresholds = list.Map(thresholds, func(t level.Level) validate.ThresholdScores { return validate.ScoreThreshold(cases, t.Value) })
	return e
}

func absoluteError(c validate.Case) float64 { return math.Abs(c.Residual()) }

// crps takes a prediction without a variance as certain, which makes its score
// the absolute error.
func crps(c validate.Case) float64 {
	if math.IsNaN(c.Prediction.Variance) {
		return absoluteError(c)
	}
	return c.CRPS()
}

// score returns an entry for each fit, from its cases.
func (a analysis) score(ctx context.Context, t command.Task, held *survey.Analyte, fits []fit, cases [][]validate.Case) (entries []*entry, err error) {
	for i, f := range fits {
		e := newEntry(f.name(), allowingForZeros(cases[i], f.Model, t.Analyte.Z), a.question.Thresholds)
		e.tally = result.NewTally(f.settings.Method, t.Analyte)
		for _, c := range e.cases {
			e.tally.Add(c.Prediction.Value, c.Prediction.Status)
		}
		if err := e.tally.Close(e.method+" test", t.Analyte, fits[0].Transform, t.Log); err != nil {
			return nil, err
		}
		a.warnOfUnscored(e, t.Log)
		if e.local, err = validate.ScoreLocally(ctx, held.X, held.Y, e.cases, localCases(held), a.run.Threads); err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	for i, rank := range validate.Ranks(list.Map(entries, func(e *entry) []validate.Case { return e.cases })...) {
		entries[i].rank = rank
	}
	if slices.Contains(held.NonDetect, true) {
		t.Log.Notef("held-out non-detects count as half their limit in the errors, and as lying anywhere below it in the checks of uncertainty")
	}
	return entries, nil
}

// warnOfUnscored warns of the samples that an entry's scores leave out.
func (a analysis) warnOfUnscored(e *entry, log *note.Log) {
	if len(a.methods) > 1 && e.tally.By.InHull && e.tally.Predicted < e.tally.Count {
		log.Notef("%s is scored without the samples on the rim, so its scores do not compare with those of other methods: the order and the ranks go by the samples that all predict", e.method)
	}
	for i, s := range e.thresholds {
		if s.Undecided > 0 {
			log.Notef("the scores against %s leave out %s with a higher detection limit", a.question.Thresholds[i].Text, note.Count(s.Undecided, "non-detect"))
		}
	}
}

// allowingForZeros follows a model that took the zeros among the values to lie
// below half the least other value, as it does where a transform has no shift.
func allowingForZeros(cases []validate.Case, m *model.Model, values []float64) []validate.Case {
	if m.Transform == model.None || m.Shift > 0 || !slices.Contains(values, 0) {
		return cases
	}
	least := slices.Min(slices.DeleteFunc(slices.Clone(values), func(z float64) bool { return z == 0 }))
	return list.Map(cases, func(c validate.Case) validate.Case {
		c.ZeroLimit = least / 2
		return c
	})
}

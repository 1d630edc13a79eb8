package validate

import (
	"context"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
)

type analysis struct {
	run command.Run
	// methods are to be compared. The record describes the first.
	methods     []model.Settings
	scheme      scheme
	question    result.Question
	diagnostics bool
	layers      []depth.Layer
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{
		run: command.RunSettings(v), question: command.Question(v), diagnostics: v.Bool(command.OptDiagnostics),
		scheme: scheme{test: v.Text(optTest), folds: v.Int(optFolds), blocks: v.Bool(optBlocks)},
	}
	if a.scheme.test != "" && a.scheme.hasFolds() {
		return nil, engine.InputErrorf("%v scores against other samples, so it needs no %v or %v: give one or the other", optTest, optFolds, optBlocks)
	}
	if a.layers, err = command.Layers(v); err != nil {
		return nil, err
	}
	a.methods, err = methodSettings(v)
	return a.analyse, err
}

func methodSettings(v option.Values) (all []model.Settings, err error) {
	methods, err := namedMethods(v)
	if err != nil {
		return nil, err
	}
	meanIsTaken := slices.ContainsFunc(methods, func(m *model.Method) bool { return m.KnownMean })
	for _, method := range methods {
		text := command.ModelText(v)
		if text.Method = method.Name; meanIsTaken && !method.KnownMean {
			text.Mean = nil
		}
		settings, err := text.Parse()
		if err != nil {
			return nil, err
		}
		if err := command.CheckDepth(v, method); err != nil {
			return nil, err
		}
		if method.NoVariance && v.Has(command.OptQuantile) {
			return nil, command.NoQuantile(method.Name)
		}
		settings.Compared = len(methods) > 1
		all = append(all, settings)
	}
	return all, nil
}

// namedMethods checks each name in the list as other commands check their one --method.
func namedMethods(v option.Values) (methods []*model.Method, err error) {
	typed := optMethods.Default
	if v.Has(optMethods) {
		typed = strings.Join(v[optMethods], ",")
	}
	each, names := *command.OptMethod, option.Values{}
	each.Repeats = true
	if err := names.Set(&each, "", strings.Split(typed, ",")...); err != nil {
		return nil, err
	}
	for _, name := range names[&each] {
		method, err := model.LookUp(name)
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
	}
	return methods, nil
}

// validation is what the command finds.
type validation struct {
	holdout
	entries []*entry
	league  league
	layers  []layerEntry
	// columns has a row for each case of each entry.
	columns *result.Columns
	// errorComap is that of the league's best. It is made only for a report, and not for every method.
	errorComap *result.Comap
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	h, err := a.holdOut(t)
	if err != nil {
		return nil, err
	}
	if err := t.Out.Reserve(outMetrics.Path, outHeldOut.Path, output.PointsTable.Path, output.StyleOf(outHeldOut.Path)); err != nil {
		return nil, err
	}
	fits, err := a.fit(ctx, t)
	if err != nil {
		return nil, err
	}
	v, err := a.validate(ctx, t, h, fits)
	if err != nil {
		return nil, err
	}
	r := result.Of(t.Analyte, a.question)
	r.Tallies = map[string]*result.Tally{"points": v.entries[0].tally}
	if h.separate {
		r.Files, r.Counts.Skipped = h.held.Source.Layer.Files, slices.Concat(r.Counts.Skipped, h.held.Counts.Skipped)
	}
	for _, f := range fits[1:] {
		if f.League != nil {
			r.RivalLeague = f.League
		}
	}
	if err := t.Review(ctx, r, fits[0].Model, a.run, false); err != nil {
		return nil, err
	}
	if err := v.write(t.Out, a.question.Thresholds, t.Log); err != nil {
		return nil, err
	}
	return v.tell(r, a.run.Report), nil
}

func (a analysis) validate(ctx context.Context, t command.Task, h holdout, fits []fit) (v validation, err error) {
	var cases [][]validate.Case
	if v.holdout, cases, err = a.predict(ctx, t, h, fits); err != nil {
		return v, err
	}
	if v.entries, err = a.score(ctx, t, h.held, fits, cases); err != nil {
		return v, err
	}
	if v.league = leagueOf(v.entries); a.run.Report {
		v.errorComap = errorComap(h.held, v.league.entries[0])
	}
	v.columns, v.layers = a.columns(t, h, fits, v.entries), scoreLayers(a.layers, h.held, v.entries)
	return v, ctx.Err()
}

package next

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

type analysis struct {
	run     command.Run
	model   model.Settings
	grid    target.GridSettings
	limits  []level.Level
	count   int
	spacing float64
}

func plan(v option.Values) (_ command.Analysis, err error) {
	if v.Has(optDepths) {
		return nil, engine.InputErrorf(`next-samples chooses places and not depths, so it works on one layer at a time: leave out %v, and pick the layer that is in doubt, as with %v "top >= 0.3 AND bottom <= 1"`, optDepths, command.OptWhere)
	}
	if !v.Has(command.OptThreshold) {
		return nil, engine.InputErrorf("%s is missing: new samples are placed to settle what is above a limit, so give one", command.OptThreshold.Usage())
	}
	a := analysis{run: command.RunSettings(v), limits: v.Levels(command.OptThreshold), count: v.Int(optCount), spacing: v.Number(optSpacing)}
	if a.model, err = command.ModelText(v).Parse(); err != nil {
		return nil, err
	}
	a.grid, err = command.GridSettings(v)
	return a.analyse, err
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	g, err := newGround(t.Analyte, a.grid, t.Log)
	if err != nil {
		return nil, err
	}
	if err := t.Out.Reserve(outNext.Path, output.StyleOf(outNext.Path), outNextTable.Path, outNextGPX.Path); err != nil {
		return nil, err
	}
	m, err := t.Fit(ctx, a.model)
	if err != nil {
		return nil, err
	}
	now, err := a.assess(ctx, t, g, m)
	if err != nil {
		return nil, err
	}
	p, err := a.propose(ctx, t, now, m.Field)
	if err != nil {
		return nil, err
	}
	r := result.Of(t.Analyte, result.Question{Thresholds: a.limits})
	if err := t.Review(ctx, r, m, a.run, true); err != nil {
		return nil, err
	}
	if err := write(t, p); err != nil {
		return nil, err
	}
	return tell(r, p, a.run.Report), nil
}

package variogram

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
)

const cloudPairs = 5000

type analysis struct {
	run   command.Run
	model model.Settings
	// view has 0 for a lag or a cutoff that is left open.
	view variogram.View
	// directional is set if the view's directions were asked for.
	directional bool
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{run: command.RunSettings(v), directional: v.Has(optDirection)}
	text := command.ModelText(v)
	text.Transform = v.Text(optTransformAsked)
	if a.model, err = text.Parse(); err != nil {
		return nil, err
	}
	if err := command.CheckDepth(v, a.model.Method); err != nil {
		return nil, err
	}
	a.view, err = viewOf(v, a.run)
	return a.analyse, err
}

// viewOf has four directions for the report, unless others are asked for.
func viewOf(v option.Values, run command.Run) (variogram.View, error) {
	view := variogram.View{
		Lag: v.Number(optLag), Cutoff: v.Number(optCutoff), Tolerance: v.Number(optAngleTolerance),
		Cloud: cloudPairs, Seed: run.Seed, Threads: run.Threads,
	}
	if view.Tolerance > 90 {
		return view, engine.InputErrorf("%v is %s: it must be at most 90, which takes every pair", optAngleTolerance, v.Text(optAngleTolerance))
	}
	for _, direction := range v.Levels(optDirection) {
		if i := slices.IndexFunc(view.Azimuths, func(a float64) bool { return math.Mod(a-direction.Value, 180) == 0 }); i >= 0 {
			return view, engine.InputErrorf("%v %v and %s are one line, and so take the same pairs: leave one out", optDirection, view.Azimuths[i], direction.Text)
		}
		view.Azimuths = append(view.Azimuths, direction.Value)
	}
	if view.Azimuths == nil {
		view.Azimuths = []float64{0, 45, 90, 135}
	}
	return view, nil
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	f, err := a.examine(ctx, t)
	if err != nil {
		return nil, err
	}
	if err := writeTables(t.Out, f, a.directional); err != nil {
		return nil, err
	}
	return a.tell(f), nil
}

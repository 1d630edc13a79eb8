// Package predict is the command that maps a value and classes parcels.
package predict

import (
	"context"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// Command declares it.
var Command = &command.Command{
	Name:    "predict",
	Label:   "Predict maps and parcels",
	Summary: "Map a measured value, and decide which parcels exceed a limit",
	Help: "Predicts a measured value on a grid, on parcels or at points, with its uncertainty and the\n" +
		"probability that a limit is exceeded. The statistics are chosen from the samples and printed.",
	Examples: []command.Example{
		{Purpose: "Map zinc, and the probability that it is above 500", Arguments: "predict samples.csv --value zinc --threshold 500 --out zinc"},
		{Purpose: "Decide which parcels are above 500 on average", Arguments: "predict samples.gpkg --value zinc --parcels parcels.shp --threshold 500 --out zinc"},
		{Purpose: "Let the distance to the river and the soil type explain part of it", Arguments: "predict samples.csv --value zinc --covariate river.tif --factor soil.tif --out zinc"},
		{Purpose: "Map two metals, each against its own limit", Arguments: "predict samples.csv --value zinc --value lead --threshold zinc=500 --threshold lead=200 --out metals"},
		{Purpose: "Find how deep to dig each parcel, from boreholes", Arguments: "predict boreholes.csv --value lead --depths 0,0.3,1,2 --parcels parcels.shp --threshold 200 --out dig"},
		{Purpose: "Map the topsoil on 10 m cells, from longitudes and latitudes", Arguments: `predict lab.csv --value Pb --where "depth <= 0.3" --crs EPSG:4326 --cell 10 --out lead`},
	},
	Options: slices.Concat(command.SurveyOptions, command.DepthOptions, command.EvidenceOptions, command.TargetOptions, command.ModelOptions, command.DecisionOptions, []*option.Option{command.OptLimits, command.OptContours}, command.RunOptions),
	Outputs: append([]output.File{
		output.Prediction, output.Variance, output.Exceedance, output.Quantile, output.Diagnostic, output.Status, output.Contours, output.Zone, output.Parcels, output.ParcelsTable, output.Points, output.PointsTable,
		output.Dig, output.DigOverall,
	}, command.RecordOutputs...),
	Plan:      plan,
	Combine:   combine,
	Divisible: true,
}

type analysis struct {
	run         command.Run
	model       model.Settings
	targets     target.Settings
	diagnostics bool
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{run: command.RunSettings(v), diagnostics: v.Bool(command.OptDiagnostics)}
	if a.model, err = command.ModelText(v).Parse(); err != nil {
		return nil, err
	}
	if err := command.CheckDepth(v, a.model.Method); err != nil {
		return nil, err
	}
	switch method := a.model.Method; {
	case !method.NoVariance:
	case v.Has(command.OptQuantile):
		return nil, command.NoQuantile(method.Name)
	case v.Has(command.OptThreshold) && !v.Has(command.OptContours):
		return nil, engine.InputErrorf("method %s has no variance, so it cannot give the probability of exceeding a %v: use --method ked, which has one, "+
			"or add %v to outline where the prediction is over it", method.Name, command.OptThreshold, command.OptContours)
	}
	a.targets, err = command.TargetSettings(v)
	return a.analyse, err
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	q := a.targets.Question
	if q.NoVariance && len(q.Thresholds) > 0 {
		t.Log.Warnf("method %s has no variance, so %v gives only the zone where the prediction is over it, with no probability and no classes: "+
			"ground outside the zone may be over the limit too, and --method ked says how likely that is", a.model.Method.Name, command.OptThreshold)
	}
	targets, err := t.PrepareTargets(a.targets)
	if err != nil {
		return nil, err
	}
	reach, err := t.Division.Open(ctx)
	if err != nil || reach == command.Checks {
		return nil, err
	}
	a.model.Memory = t.Division
	m, err := t.FitFor(ctx, targets, a.model)
	if err != nil {
		return nil, err
	}
	if t.WarnOfTrimming(m.For(false).Method, q); reach == command.Fit {
		return nil, nil
	}
	to := t.Destination()
	to.Division = t.Division
	r, err := targets.Predict(ctx, func(f *target.Features, _ *depth.Layer) target.Source {
		return target.Source{Fitted: m.For(f != nil && f.Parcels), Transform: m.Transform, Diagnostics: a.diagnostics}
	}, to)
	if err != nil || t.Division.IsPartial() {
		return nil, err
	}
	if err := t.Review(ctx, r, m, a.run, true); err != nil {
		return nil, err
	}
	return a.tell(r), nil
}

func (a analysis) tell(r *result.Result) *present.Story {
	story := present.Tell(r, a.run.Report)
	story.TellModel()
	story.TellLayers(a.tell)
	story.TellTargets()
	return story
}

package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/simulate"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

type analysis struct {
	run     command.Run
	model   model.Settings
	targets target.Settings
	// realisations is 0, and store negative, if the number is left open.
	realisations, store int
	// depth and unitCost have no text unless they were given.
	depth, unitCost level.Level
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{
		run: command.RunSettings(v), realisations: v.Int(optRealisations), store: -1,
		depth: level.Level{Text: v.Text(optDepth), Value: v.Number(optDepth)}, unitCost: level.Level{Text: v.Text(optUnitCost), Value: v.Number(optUnitCost)},
	}
	if v.Has(optStore) {
		a.store = v.Int(optStore)
	}
	switch {
	case v.Has(optDepth) && v.Has(command.OptDepths):
		return nil, engine.InputErrorf("%v is one depth for all ground, and %v finds the depth from the samples: leave one out", optDepth, command.OptDepths)
	case v.Has(optUnitCost) && v.Has(command.OptDepths) && !v.Has(command.OptThreshold):
		return nil, engine.InputErrorf("%v gives the cost of digging what is over a limit: give %v too", optUnitCost, command.OptThreshold)
	case v.Has(optUnitCost) && !v.Has(optDepth) && !v.Has(command.OptDepths):
		return nil, engine.InputErrorf("%v is the cost of a cubic metre, so it needs a volume: give %v too, or %v for boreholes", optUnitCost, optDepth, command.OptDepths)
	case v.Has(optDepth) && !v.Has(command.OptThreshold):
		return nil, engine.InputErrorf("%v gives the volume over a limit: give %v too", optDepth, command.OptThreshold)
	case a.depth.Value > 1e4 || a.unitCost.Value > 1e15:
		return nil, engine.InputErrorf("%v or %v is too large: give metres, up to 10,000, and the cost of one cubic metre, up to 1e15", optDepth, optUnitCost)
	}
	text := command.ModelText(v)
	text.Method = "ked"
	if a.model, err = text.Parse(); err != nil {
		return nil, err
	}
	if err := command.CheckDepth(v, a.model.Method); err != nil {
		return nil, err
	}
	a.targets, err = command.TargetSettings(v)
	return a.analyse, err
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	targets, err := t.PrepareTargets(a.targets)
	if err != nil {
		return nil, err
	}
	if a.realisations == 0 {
		if a.realisations = featureRealisations; targets.Cells != nil {
			a.realisations = gridRealisations
		}
	}
	if err := a.check(t, targets); err != nil {
		return nil, err
	}
	if t.Analyte.Site.Parcels != nil {
		if err := warnOfOverlap(ctx, targets.Features[0], t.Analyte.Site.Units(), t.Log); err != nil {
			return nil, err
		}
	}
	m, err := t.FitFor(ctx, targets, a.model)
	if err != nil {
		return nil, err
	}
	r, sinks, err := a.simulate(ctx, t, m, targets)
	if err != nil {
		return nil, err
	}
	for _, own := range append(slices.Clone(r.Layers), r) {
		place := placeOf(own)
		own.Simulation = &result.Simulation{Realisations: a.realisations, Seed: a.run.Seed, Totals: []result.Total{}}
		for _, sum := range sinks.byFolder[place.folder] {
			own.Simulation.Totals = append(own.Simulation.Totals, slices.Concat(sum.totals...)...)
		}
		if err := a.writeTotals(place.in(t.Out), sinks.byFolder[place.folder], own.Simulation.Totals); err != nil {
			return nil, err
		}
	}
	if err := t.Review(ctx, r, m, a.run, true); err != nil {
		return nil, err
	}
	return a.tell(r, sinks.byFolder), nil
}

func placeOf(r *result.Result) set {
	if r.Layer == nil {
		return set{}
	}
	return set{folder: r.Layer.Folder}
}

// check settles the files of the realisations before the fit.
func (a analysis) check(t command.Task, targets *target.Targets) error {
	if err := (simulate.Options{Realisations: a.realisations}).Check(t.Analyte.Len()); err != nil {
		return fmt.Errorf("%v: %w", optRealisations, err)
	}
	if a.store > a.realisations {
		return engine.InputErrorf("%v is %d, but there are only %d realisations: lower it, or raise %v", optStore, a.store, a.realisations, optRealisations)
	}
	if a.realisations < 100 {
		t.Log.Warnf("%d realisations give only rough probabilities and intervals: use 200 or more for a decision", a.realisations)
	}
	if a.depth.Text != "" && targets.Cells == nil && t.Analyte.Site.Parcels == nil {
		return engine.InputErrorf("points have no area, so %v gives no volume: give %v or %v too", optDepth, command.OptParcels, command.OptCell)
	}
	if a.unitCost.Text != "" && a.depth.Text == "" && targets.Layers() == nil {
		return engine.InputErrorf("points have no volume, so %v gives no cost: give %v or %v too", optUnitCost, command.OptParcels, command.OptCell)
	}
	if _, known := t.Analyte.Site.Units().SquareMetres(); !known && len(a.targets.Question.Thresholds) > 0 {
		t.Log.Warnf("the coordinates have no known unit, so areas, volumes and costs take them for metres: give %v if they are not", command.OptCRS)
	}
	return a.reserve(t, targets)
}

func (a analysis) reserve(t command.Task, targets *target.Targets) error {
	if err := t.Out.Reserve(outTotals.Path, outTotalRealisations.Path); err != nil {
		return err
	}
	for _, own := range setsOf(targets) {
		files := []string{outTotals.Path, outTotalRealisations.Path}
		if f := own.features; f != nil {
			if most := maxStoredValues / max(1, len(f.Geometries)) / max(1, len(targets.Layers())); a.stored(a.realisations) > most {
				return engine.InputErrorf("the table of realisations of %s would be too large: give %v %d or less", note.Count(len(f.Geometries), f.Noun), optStore, most)
			}
			files = append(files, realisationsFile(f))
		} else {
			if a.stored(storedRasters) > maxStoredRasters {
				return engine.InputErrorf("%v is %d: at most %d maps can be stored", optStore, a.store, maxStoredRasters)
			}
			for _, m := range a.maps(t.Analyte.NameAndUnit()) {
				files = append(files, m.Path, output.StyleOf(m.Path))
			}
		}
		if err := own.in(t.Out).Reserve(files...); err != nil {
			return err
		}
	}
	return nil
}

// stored returns how many realisations to write, given the usual number.
func (a analysis) stored(usual int) int {
	if a.store >= 0 {
		return a.store
	}
	return min(usual, a.realisations)
}

// simulate ties the realisations to the samples, and takes them through the
// targets. The sinks have the totals of the parcels and of the cells.
func (a analysis) simulate(ctx context.Context, t command.Task, m *model.Model, targets *target.Targets) (_ *result.Result, s *sinks, err error) {
	if m.Field == nil {
		return nil, nil, engine.InputErrorf("these samples give no variogram to simulate from: check that the values vary, or give %v", command.OptVariogram)
	}
	end := t.Meter.Begin("condition", 0, 0.05)
	newSimulator, err := m.Field.Simulate(ctx, a.realisations, a.run.Seed)
	if end(); err != nil {
		return nil, nil, err
	}
	squareMetres, _ := t.Analyte.Site.Units().SquareMetres()
	s, err = a.openSinks(targets, t.Out, squareMetres)
	defer func(opened *sinks) { err = errors.Join(err, opened.close()) }(s)
	if err != nil {
		return nil, nil, err
	}
	r, err := targets.Predict(ctx, func(f *target.Features, layer *depth.Layer) target.Source {
		source := target.Source{
			Fitted:    model.Fitted{Method: &model.Method{Name: "simulation"}, Predictor: drawers{newSimulator, a.realisations}},
			Transform: m.Transform, Draws: a.realisations, Exceedance: shareAbove, Sink: s.of(f, layer),
		}
		if f == nil {
			source.Maps = a.maps(t.Analyte.NameAndUnit())
		}
		return source
	}, t.Destination())
	s.conclude(targets.Layers(), a.depth, a.unitCost)
	return r, s, err
}

// maps are those of the first realisations, of which a report shows two.
func (a analysis) maps(analyte string) (maps []target.Map) {
	for r := range a.stored(storedRasters) {
		maps = append(maps, target.Map{
			Band:     output.Band{Path: fmt.Sprintf("realisation_%d.tif", r+1), Description: fmt.Sprintf("realisation %d of %s", r+1, analyte), Style: qml.Prediction},
			Pictured: r < 2,
			Value: func(p *engine.Prediction) float64 {
				if d := drawsOf(p); d != nil {
					return d.values[r]
				}
				return math.NaN()
			},
		})
	}
	return maps
}

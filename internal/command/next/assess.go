package next

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/target"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// assessment is the ground as the existing samples show it.
type assessment struct {
	ground
	// blocks are the parcels or squares with a prediction, and rows their numbers.
	blocks []sampling.Block
	rows   []int
}

// area is that of all the blocks.
func (now assessment) area() (total float64) {
	for _, b := range now.blocks {
		total += b.Area
	}
	return total
}

// assess predicts the parcels or the cells, for their present probabilities.
func (a analysis) assess(ctx context.Context, t command.Task, g ground, m *model.Model) (assessment, error) {
	rows := list.Indices(len(g.squares))
	if g.parcels != nil {
		rows = geo.SpatialOrder(g.parcels.Geometries)
	}
	defer t.Meter.Begin(g.noun+"s", len(rows), 0.4)()
	sampled := footprint.New(t.Analyte.X, t.Analyte.Y)
	start := func() (grid.Worker[[]int, []assessed], error) {
		w, err := target.NewWorker(g.trend, m.For(g.parcels != nil).Predictor)
		return &groundWorker{w, g, a.limits, sampled.NewGauge()}, err
	}
	now, left := assessment{ground: g}, 0
	err := grid.Run(ctx, slices.Chunk(rows, target.ParcelBatch), a.run.Threads, start, func(rows []int, results *[]assessed) error {
		for i, one := range *results {
			if one.Exceedance != nil {
				now.blocks, now.rows = append(now.blocks, one.Block), append(now.rows, rows[i])
			} else if one.status&engine.Masked == 0 {
				left++
			}
		}
		t.Meter.Add(len(rows))
		return nil
	})
	switch {
	case err != nil:
		return now, err
	case len(now.blocks) == 0:
		return now, engine.InputErrorf("no %s can be predicted, so there is nothing to settle: check that the covariates and any mask cover them", g.noun)
	case left > 0:
		t.Log.Warnf("%d of the %d %ss weighed lack an outline or a covariate, and are left out: complete those inputs if that ground matters", left, left+len(now.blocks), g.noun)
	}
	return now, nil
}

// assessed has no Exceedance where there is no prediction.
type assessed struct {
	sampling.Block
	status engine.Status
}

type groundWorker struct {
	*target.Worker
	ground ground
	limits []level.Level
	gauge  *footprint.Gauge
}

// unprovenChance is the least chance of exceeding that counts for ground far beyond
// the samples. No probability makes that clean, so only a sample can settle it.
const unprovenChance = 0.25

func (w *groundWorker) Do(rows []int, results *[]assessed) error {
	batch, err := w.read(rows)
	if err != nil {
		return err
	}
	*results = make([]assessed, len(rows))
	for i, t := range batch.Targets {
		a := &(*results)[i]
		a.Target, a.Area = engine.Target{Support: t.Support, Covariates: slices.Clone(t.Covariates)}, t.Support.Area()
		if w.ground.cells != nil {
			a.Area *= float64(w.ground.squares[rows[i]].Len())
		}
	}
	for i, p := range w.Predict(batch) {
		a := &(*results)[i]
		a.status = p.Status
		least := 0.0
		if !p.IsEmpty() && verdict.IsFar(w.gauge.FarShare(a.Target.Support)) {
			least = unprovenChance
		}
		for _, limit := range w.limits {
			a.Exceedance = append(a.Exceedance, max(least, p.Distribution.Exceedance(limit.Value)))
		}
		if p.IsEmpty() || slices.ContainsFunc(a.Exceedance, math.IsNaN) {
			a.Exceedance = nil
		}
	}
	return nil
}

func (w *groundWorker) read(rows []int) (batch drift.Batch, err error) {
	g := w.ground
	if g.parcels != nil {
		return w.Reader.Features(g.parcels.Supports(rows), g.parcels.Fields, rows)
	}
	for _, row := range rows {
		square := g.squares[row]
		one, err := w.Reader.Cells(g.cells.Cells, grid.Tile{Col: square.Col + square.Cols/2, Row: square.Row + square.Rows/2, Cols: 1, Rows: 1})
		if err != nil {
			return batch, err
		}
		batch.Targets, batch.Status = append(batch.Targets, detached(one.Targets[0])), append(batch.Status, one.Status[0])
	}
	return batch, nil
}

// detached copies a target out of its reader's memory.
func detached(t engine.Target) engine.Target {
	if t.Support.IsParcel() {
		t.Support = engine.Parcel(t.Support.Polygons().Clone())
	}
	t.Covariates, t.Pieces = slices.Clone(t.Covariates), slices.Clone(t.Pieces)
	for i := range t.Pieces {
		t.Pieces[i].Covariates = slices.Clone(t.Pieces[i].Covariates)
	}
	return t
}

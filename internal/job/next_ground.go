package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// weighedCells bounds the cells that stand for a grid in the choice of samples.
const weighedCells = 10000

// ground is the land to be classified, and the places on it that can be sampled.
type ground struct {
	noun  string
	trend *drift.Trend
	// Either parcels or cells is set.
	parcels *features
	cells   *drift.Cells
	// squares are the groups of cells for which their middle one stands.
	squares []grid.Tile
	// outline is the grid's, and mask is nil for none. Both are in the working CRS.
	outline orb.MultiPolygon
	mask    []region

	// blocks are the parcels or squares with a prediction, and rows their numbers.
	blocks []sampling.Block
	rows   []int
	// owners gives the parcel that holds each candidate.
	candidates []engine.Target
	owners     []int
}

func (r *run) newGround(s *site, v *survey) (g *ground, err error) {
	g = &ground{noun: "parcel", trend: v.trend}
	if s.mask != nil {
		geometries, err := s.mask.geometriesIn(s.working)
		if err != nil {
			return nil, err
		}
		g.mask = []region{}
		for _, geometry := range geometries {
			polygons, _ := geometry.(orb.MultiPolygon)
			for _, polygon := range polygons {
				g.mask = append(g.mask, region{polygons: orb.MultiPolygon{polygon}, bound: polygon.Bound()})
			}
		}
	}
	if s.parcels != nil {
		if r.Has(optLike) || r.Has(optCell) || r.Has(optExtent) {
			r.warnf("%v, %v and %v are not used, since the samples are placed for the parcels", optLike, optCell, optExtent)
		}
		g.parcels, err = r.newFeatures(s, v, s.parcels)
		return g, err
	}
	if g.cells, err = r.chooseGrid(s); err != nil {
		return nil, err
	}
	g.noun = "cell"
	return g, g.divideGrid(r, s)
}

// divideGrid cuts the part of the grid that the mask reaches into squares.
func (g *ground) divideGrid(r *run, s *site) error {
	cells, window := g.cells.Grid, g.cells.Grid.Whole()
	if s.mask != nil {
		b, err := projectBound(s.mask.bound, s.mask.crs, g.cells.CRS)
		if err != nil {
			return err
		}
		b = turnedTo(cells.Bound(), b, g.cells.CRS)
		window = window.Intersect(grid.Tile{
			Col: int(math.Floor((b.Left() - cells.Left) / cells.CellWidth)), Cols: 2 + int((b.Right()-b.Left())/cells.CellWidth),
			Row: int(math.Floor((cells.Top - b.Top()) / cells.CellHeight)), Rows: 2 + int((b.Top()-b.Bottom())/cells.CellHeight),
		})
	}
	side := max(1, int(math.Ceil(math.Sqrt(float64(window.Len())/weighedCells))))
	if g.squares = slices.Collect(window.Split(side)); side > 1 {
		r.choose("cells weighed", fmt.Sprintf("the middle one of every %d x %d", side, side), "more would slow the search")
	}
	outline := &source{path: "the grid", crs: g.cells.CRS, layer: &gisio.Layer{Geometries: []orb.Geometry{orb.MultiPolygon{cells.Bound().ToPolygon()}}}}
	geometries, err := outline.geometriesIn(s.working)
	if err == nil {
		g.outline, _ = geometries[0].(orb.MultiPolygon)
	}
	return err
}

// assess predicts the parcels or the cells, for their present probabilities.
func (g *ground) assess(r *run, fitted *model.Model) error {
	rows := make([]int, len(g.squares))
	for i := range rows {
		rows[i] = i
	}
	if g.parcels != nil {
		rows = spatialOrder(g.parcels.geometries)
	}
	defer r.begin(g.noun+"s", len(rows), 0.4)()
	sampled := footprint.New(r.survey.X, r.survey.Y)
	start := func() (grid.Worker[[]int, []assessed], error) {
		w, err := newWorker(g.trend, fitted.Predictor(g.parcels != nil))
		return &groundWorker{w, g, r.levels(optThreshold), sampled.NewGauge()}, err
	}
	left := 0
	err := grid.Run(r.ctx, slices.Chunk(rows, parcelBatch), r.threads(), start, func(rows []int, results *[]assessed) error {
		for i, a := range *results {
			if a.Exceedance != nil {
				g.blocks, g.rows = append(g.blocks, a.Block), append(g.rows, rows[i])
			} else if a.status&engine.Masked == 0 {
				left++
			}
		}
		r.progress.Add(len(rows))
		return nil
	})
	switch {
	case err != nil:
		return err
	case len(g.blocks) == 0:
		return engine.InputErrorf("no %s can be predicted, so there is nothing to settle: check that the covariates and any mask cover them", g.noun)
	case left > 0:
		r.warnf("%d of the %d %ss weighed lack an outline or a covariate, and are left out", left, left+len(g.blocks), g.noun)
	}
	return nil
}

// assessed has no Exceedance where there is no prediction.
type assessed struct {
	sampling.Block
	status engine.Status
}

type groundWorker struct {
	worker
	ground *ground
	limits []level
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
	for i, p := range w.predict(batch) {
		a := &(*results)[i]
		a.status = p.Status
		least := 0.0
		if !p.IsEmpty() && verdict.IsFar(w.gauge.FarShare(a.Target.Support)) {
			least = unprovenChance
		}
		for _, limit := range w.limits {
			a.Exceedance = append(a.Exceedance, max(least, p.Distribution.Exceedance(limit.value)))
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
		supports := make([]engine.Support, len(rows))
		for i, row := range rows {
			supports[i] = engine.Point(math.NaN(), math.NaN())
			if polygons, ok := g.parcels.geometries[row].(orb.MultiPolygon); ok {
				supports[i] = engine.Parcel(polygons)
			}
		}
		return w.reader.Features(supports, g.parcels.fields, rows)
	}
	for _, row := range rows {
		square := g.squares[row]
		one, err := w.reader.Cells(*g.cells, grid.Tile{Col: square.Col + square.Cols/2, Row: square.Row + square.Rows/2, Cols: 1, Rows: 1})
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

// doubt returns the chance that a block is now on the wrong side, summed over the limits.
func doubt(b *sampling.Block) (chance float64) {
	for _, p := range b.Exceedance {
		chance += min(p, 1-p)
	}
	return chance
}

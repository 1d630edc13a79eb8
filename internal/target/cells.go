package target

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// batchValues bounds the cells times draws that a goroutine holds.
const batchValues = 1 << 21

// Map is one raster of a value of the predictions.
type Map struct {
	output.Band
	Value func(*engine.Prediction) float64
	// Pictured keeps a further map in the digest.
	Pictured bool
}

// firstExceedance is the index of that map, after the prediction and the variance.
const firstExceedance = 2

// maps returns those that answer the question.
func (t *Targets) maps() (maps []Map) {
	a, q := t.analyte, t.settings.Question
	name, variance := a.NameAndUnit(), "prediction variance of "+a.Name
	if a.Unit != "" {
		variance += ", in " + a.SquaredUnit()
	}
	add := func(path, description string, style func(gisio.RasterStats) qml.Style, value func(*engine.Prediction) float64) {
		maps = append(maps, Map{Band: output.Band{Path: path, Description: description, Style: style}, Value: value})
	}
	add(output.Prediction.Path, "prediction of "+name, qml.Prediction, func(p *engine.Prediction) float64 { return p.Value })
	if q.NoVariance {
		return maps
	}
	add(output.Variance.Path, variance, qml.Variance, func(p *engine.Prediction) float64 { return p.Variance })
	for _, limit := range q.Thresholds {
		add(output.Exceedance.Named(limit.Text), fmt.Sprintf("probability that %s exceeds %s", a.Name, a.WithUnit(limit.Text)),
			func(gisio.RasterStats) qml.Style { return qml.Probability() },
			func(p *engine.Prediction) float64 { return p.Distribution.Exceedance(limit.Value) })
	}
	for _, quantile := range q.Quantiles {
		add(output.Quantile.Named(quantile.Text), fmt.Sprintf("%s quantile of %s", quantile.Text, name), qml.Prediction,
			func(p *engine.Prediction) float64 { return p.Distribution.Quantile(quantile.Value) })
	}
	return maps
}

// cellSet streams tiles to the rasters.
type cellSet struct {
	Grid
	targets *Targets
	trend   *drift.Trend
	rule    verdict.Rule
	// sampled is nil without a threshold.
	sampled        *footprint.Footprint
	withNeighbours bool
	// smooth is nil unless cells may be filled from a lattice.
	smooth *smoothness
	maps   []Map
	// bands has those of the maps, and then the diagnostics'. The files get the
	// status after them only when a cell first has one.
	bands  []output.Band
	files  *output.Rasters
	tally  *result.Tally
	digest *digest
}

// tileValues holds one tile of each band.
type tileValues struct {
	bands  [][]float32
	status []float32
}

func (t *Targets) predictCells(ctx context.Context, source Source, to Destination) (*result.Cells, error) {
	defer to.Meter.Begin("cells", t.Cells.Grid.Len(), 1/float64(1+t.later))()
	local := source.diagnostics(to.Log)
	s := t.newCellSet(source, local)
	s.files = to.Out.NewRasters(s.Grid.Grid, s.CRS, t.settings.COG)
	defer s.files.Abandon()
	for _, b := range s.bands {
		if err := cmp.Or(to.Out.Reserve(b.Path, output.StyleOf(b.Path)), s.files.Add(b)); err != nil {
			return nil, err
		}
	}
	err := loop[grid.Tile, tileValues]{set: s, source: source, diagnostics: local, to: to}.run(ctx, s.trend, t.settings.Threads)
	if err != nil || to.isPartial() {
		return nil, err
	}
	if err := s.tally.Close("cell", t.analyte, source.Transform, to.Log); err != nil {
		return nil, err
	}
	stats, err := s.files.Close(ctx, t.settings.Threads, to.Meter)
	if err != nil {
		return nil, err
	}
	for k, b := range s.bands {
		if n := stats[k].Infinite; n > 0 {
			to.Log.Warnf("%s has %s too large to store, shown as infinite: give the values in a larger unit, unless the model is extrapolating there", b.Path, note.Count(n, "value"))
		}
	}
	found := &result.Cells{Grid: s.Grid.Grid, Stats: stats[0], Tally: s.tally}
	if found.Contours, err = t.traceContours(stats[0], to); err != nil {
		return nil, err
	}
	found.Digest, err = s.digest.finish(s.Cells, t.analyte.Site.CRS)
	return found, err
}

func (t *Targets) newCellSet(source Source, local Diagnostics) *cellSet {
	a := t.analyte
	s := &cellSet{
		Grid: *t.Cells, targets: t, trend: a.Trend, rule: t.settings.Question.Rule(a.Site.Units()), withNeighbours: source.Method.ReadsNeighbours,
		maps: append(t.maps(), source.Maps...), tally: result.NewTally(source.Method, a),
	}
	s.sampled, s.bands = t.ground.At(t.depthOf(nil, 0)), list.Map(s.maps, func(m Map) output.Band { return m.Band })
	s.smooth = t.smoothnessOf(source, local)
	for _, quantity := range local.List {
		s.bands = append(s.bands, output.Band{Path: output.Diagnostic.Named(quantity.Name), Description: quantity.Meaning, Style: qml.Prediction})
	}
	for s.Tile*s.Tile*source.Draws > batchValues {
		s.Tile /= 2
	}
	if t.settings.Digest {
		s.digest = newDigest(s.Grid.Grid, s.rule, s.maps)
	}
	return s
}

func (s *cellSet) name() string                { return "cells" }
func (s *cellSet) pieces() iter.Seq[grid.Tile] { return output.Tiles(s.Grid.Grid, s.Tile) }
func (s *cellSet) size(tile grid.Tile) int     { return tile.Len() }
func (s *cellSet) rows(grid.Tile) []int        { return nil }

func (s *cellSet) resize(values *tileValues, cells int) {
	if values.bands == nil {
		values.bands = make([][]float32, len(s.bands))
	}
	for k, column := range values.bands {
		values.bands[k] = slices.Grow(column[:0], cells)[:cells]
	}
	values.status = slices.Grow(values.status[:0], cells)[:cells]
}

func (s *cellSet) stored(tile grid.Tile, values *tileValues) (fields, added []any) {
	s.resize(values, tile.Len())
	return append(list.Map(values.bands, func(band []float32) any { return band }), values.status), nil
}

func (s *cellSet) take(tile grid.Tile, values *tileValues) error {
	for i, value := range values.bands[0] {
		s.tally.Add(float64(value), engine.Status(values.status[i]))
	}
	s.digest.add(tile, values)
	if err := s.files.Write(tile, 0, values.bands...); err != nil || s.tally.Statuses() == nil {
		return err
	}
	if s.files.Len() == len(s.bands) {
		if err := s.startStatus(tile); err != nil {
			return err
		}
	}
	return s.files.Write(tile, len(s.bands), values.status)
}

// startStatus creates the status raster and fills the tiles before first with zeros.
func (s *cellSet) startStatus(first grid.Tile) error {
	style := func(gisio.RasterStats) qml.Style { return qml.Status(s.tally.Statuses()) }
	if err := s.files.Add(output.Band{Path: output.Status.Path, Description: "status", Codes: true, Style: style}); err != nil {
		return err
	}
	zeros := make([]float32, s.Tile*s.Tile)
	for tile := range s.pieces() {
		if tile == first {
			break
		}
		if err := s.files.Write(tile, len(s.bands), zeros[:tile.Len()]); err != nil {
			return err
		}
	}
	return nil
}

type cellFiller struct {
	*cellSet
	reader      *drift.Reader
	neighbourly neighbourly
	judge       cellJudge
}

func (s *cellSet) newFiller(w *Worker) filler[grid.Tile, tileValues] {
	judge := cellJudge{rule: s.rule, trend: s.trend, gauge: s.sampled.NewGauge()}
	if layer := s.targets.layer; layer != nil {
		judge.ground, judge.depth = s.targets.ground, layer.Depth
	}
	f := &cellFiller{cellSet: s, reader: w.Reader, judge: judge}
	if s.smooth != nil {
		return &lattice{cellFiller: f, worker: w}
	}
	return f
}

func (f *cellFiller) read(tile grid.Tile) (batch drift.Batch, pointArea float64, err error) {
	if whole := f.Cells; whole.Points {
		// The grid may be in degrees, so a cell is measured in the working CRS.
		whole.Points, whole.Mask = false, nil
		if batch, err = f.reader.Cells(whole, grid.Tile{Col: tile.Col + tile.Cols/2, Row: tile.Row + tile.Rows/2, Cols: 1, Rows: 1}); err != nil {
			return batch, 0, err
		}
		pointArea = batch.Targets[0].Support.Area()
	}
	if f.withNeighbours {
		batch, err = f.neighbourly.cells(f.reader, f.Cells, tile)
	} else {
		batch, err = f.reader.Cells(f.Cells, tile)
	}
	f.judge.examine(batch)
	f.targets.lower(batch, nil, nil)
	return batch, pointArea, err
}

func (f *cellFiller) fill(_ grid.Tile, predictions []engine.Prediction, diagnostics [][]float64, values *tileValues) {
	f.resize(values, len(predictions))
	for k, m := range f.maps {
		for i := range predictions {
			values.bands[k][i] = float32(m.Value(&predictions[i]))
		}
	}
	for k, column := range diagnostics {
		for i, v := range column {
			values.bands[len(f.maps)+k][i] = float32(v)
		}
	}
	for i := range predictions {
		values.status[i] = float32(predictions[i].Status)
	}
	f.judge.flag(values)
}

package job

import (
	"fmt"
	"iter"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// blockSide is the side of the blocks that a GeoTIFF is stored in.
const blockSide = 256

// rasters are the maps of a run.
type rasters struct {
	cells    drift.Cells
	survey   *survey
	tileSide int
	rule     verdict.Rule
	// sampled is nil without a threshold.
	sampled *footprint.Footprint
	// withNeighbours is set if the method needs the adjacent cells.
	withNeighbours bool
	// bands starts with the prediction, and ends with any diagnostics, which have no value function.
	bands []*band
	// status gets its writer only when a cell first has a status.
	status band
	// contours is nil until the prediction is traced.
	contours *tracing
}

// band is one output raster.
type band struct {
	file, description string
	value             func(*engine.Prediction) float64
	style             func(gisio.RasterStats) qml.Style
	writer            *gisio.RasterWriter
}

func (r *run) newRasters(v *survey, cells drift.Cells) *rasters {
	name := r.record.Value
	m := &rasters{cells: cells, survey: v, tileSide: r.Int(optTile), status: band{file: outStatus.File, description: "status"}}
	m.rule = newRule(r)
	m.sampled = v.footprintFor(m.rule)
	add := func(file, description string, style func(gisio.RasterStats) qml.Style, value func(*engine.Prediction) float64) {
		m.bands = append(m.bands, &band{file: file, description: description, value: value, style: style})
	}
	add(outPrediction.File, "prediction of "+name, qml.Prediction, func(p *engine.Prediction) float64 { return p.Value })
	if r.hasVariance() {
		add(outVariance.File, "prediction variance of "+name, qml.Variance, func(p *engine.Prediction) float64 { return p.Variance })
	}
	for _, t := range r.chanceThresholds() {
		add(outExceedance.named(t.text), fmt.Sprintf("probability that %s exceeds %s", name, t.text),
			func(gisio.RasterStats) qml.Style { return qml.Probability() },
			func(p *engine.Prediction) float64 { return p.Distribution.Exceedance(t.value) })
	}
	for _, q := range r.levels(optQuantile) {
		add(outQuantile.named(q.text), fmt.Sprintf("%s quantile of %s", q.text, name), qml.Prediction,
			func(p *engine.Prediction) float64 { return p.Distribution.Quantile(q.value) })
	}
	return m
}

func (m *rasters) all() []*band { return append(slices.Clone(m.bands), &m.status) }

func (m *rasters) files() []string {
	var files []string
	for _, b := range m.all() {
		files = append(files, b.file, styleOf(b.file))
	}
	return files
}

// tiles finishes one of the file's blocks before it starts the next, so that
// the writers hold next to nothing whatever the grid's width.
func (m *rasters) tiles() iter.Seq[grid.Tile] {
	return func(yield func(grid.Tile) bool) {
		for block := range m.cells.Grid.Tiles((blockSide + m.tileSide - 1) / m.tileSide * m.tileSide) {
			for tile := range block.Split(m.tileSide) {
				if !yield(tile) {
					return
				}
			}
		}
	}
}

// tileValues holds one tile of each band.
type tileValues struct {
	bands  [][]float32
	status []float32
}

// storedFields lists what a ledger keeps of a tile: each band, then the status.
func (m *rasters) storedFields(tile grid.Tile, values *tileValues) (fields []any) {
	if values.bands == nil {
		values.bands = make([][]float32, len(m.bands))
	}
	for k, column := range values.bands {
		values.bands[k] = slices.Grow(column[:0], tile.Len())[:tile.Len()]
		fields = append(fields, values.bands[k])
	}
	values.status = slices.Grow(values.status[:0], tile.Len())[:tile.Len()]
	return append(fields, values.status)
}

type tileWorker struct {
	worker
	rasters *rasters
	local   *diagnosticWorker
	judge   cellJudge
}

func (m *rasters) newTileWorker(w worker, local *diagnosticWorker) *tileWorker {
	return &tileWorker{w, m, local, cellJudge{rule: m.rule, trend: m.survey.trend, gauge: m.sampled.NewGauge()}}
}

func (w *tileWorker) targets(tile grid.Tile) (drift.Batch, error) {
	if w.rasters.withNeighbours {
		return w.neighbourly.cells(w.reader, w.rasters.cells, tile)
	}
	return w.reader.Cells(w.rasters.cells, tile)
}

func (w *tileWorker) Do(tile grid.Tile, values *tileValues) error {
	batch, err := w.targets(tile)
	if err != nil {
		return err
	}
	local := w.local.diagnose(batch)
	w.judge.examine(batch)
	predictions := w.predict(batch)
	if values.bands == nil {
		values.bands = make([][]float32, len(w.rasters.bands))
	}
	for k, b := range w.rasters.bands {
		column := values.bands[k][:0]
		if b.value == nil {
			for _, v := range local[0] {
				column = append(column, float32(v))
			}
			local = local[1:]
		} else {
			for i := range predictions {
				column = append(column, float32(b.value(&predictions[i])))
			}
		}
		values.bands[k] = column
	}
	values.status = values.status[:0]
	for i := range predictions {
		values.status = append(values.status, float32(predictions[i].Status))
	}
	w.judge.flag(values)
	return nil
}

func (m *rasters) predict(r *run, fitted *model.Model, share float64) error {
	defer r.begin("cells", m.cells.Grid.Len(), share)()
	defer m.abandon()
	local := r.diagnosticsOf(fitted, false)
	if err := m.addDiagnostics(r, local); err != nil {
		return err
	}
	for _, b := range m.bands {
		if err := m.create(r, b); err != nil {
			return err
		}
	}
	m.withNeighbours = fitted.NeedsNeighbours(false)
	digest, err := m.newDigest(r)
	if err != nil {
		return err
	}
	t := newTally(fitted.MethodName(false), m.survey)
	start := func() (grid.Worker[grid.Tile, tileValues], error) {
		w, err := newWorker(m.survey.trend, fitted.Predictor(false))
		return m.newTileWorker(w, local.newWorker()), err
	}
	consume := func(tile grid.Tile, values *tileValues) error {
		for i, value := range values.bands[0] {
			t.add(float64(value), engine.Status(values.status[i]))
		}
		digest.add(tile, values)
		return m.write(r, tile, values, len(t.flagged) > 0)
	}
	err = units[grid.Tile, tileValues]{"cells", m.tiles(), grid.Tile.Len, start, consume, m.storedFields, nil}.run(r)
	if err != nil || r.division.isPartial() {
		return err
	}
	if err := r.report(t, "cell", m.survey); err != nil {
		return err
	}
	if err := m.finish(r, t); err != nil {
		return err
	}
	return m.present(r, digest)
}

func (m *rasters) create(r *run, b *band) error {
	path, err := r.out.Path(b.file)
	if err != nil {
		return err
	}
	b.writer, err = gisio.CreateRaster(path, gisio.RasterSpec{
		Grid: m.cells.Grid, CRS: m.cells.CRS, Description: b.description, Codes: b == &m.status, COG: r.wantsCOG(),
	})
	return err
}

func (m *rasters) write(r *run, tile grid.Tile, values *tileValues, flagged bool) error {
	for k, b := range m.bands {
		if err := b.writer.Write(tile, values.bands[k]); err != nil {
			return err
		}
	}
	if !flagged {
		return nil
	}
	if m.status.writer == nil {
		if err := m.startStatus(r, tile); err != nil {
			return err
		}
	}
	return m.status.writer.Write(tile, values.status)
}

// startStatus creates the status raster and fills the tiles before first with zeros.
func (m *rasters) startStatus(r *run, first grid.Tile) error {
	if err := m.create(r, &m.status); err != nil {
		return err
	}
	zeros := make([]float32, m.tileSide*m.tileSide)
	for tile := range m.tiles() {
		if tile == first {
			break
		}
		if err := m.status.writer.Write(tile, zeros[:tile.Len()]); err != nil {
			return err
		}
	}
	return nil
}

// finish closes the rasters and writes their styles.
func (m *rasters) finish(r *run, t *tally) (err error) {
	if err := m.close(r); err != nil {
		return err
	}
	m.status.style = func(gisio.RasterStats) qml.Style { return qml.Status(t.statuses()) }
	for _, b := range m.all() {
		if b.writer == nil {
			continue
		}
		stats := b.writer.Stats()
		if stats.Infinite > 0 {
			r.warnf("%s has %s too large to store, shown as infinite: give the values in a larger unit, unless the model is extrapolating there", b.file, count(stats.Infinite, "value"))
		}
		if err := r.out.WriteFile(styleOf(b.file), b.style(stats)); err != nil {
			return err
		}
	}
	g, stats := m.cells.Grid, m.bands[0].writer.Stats()
	r.say("Cells", "%d of %d x %d, size %.6g, predicted by %s; from %.6g to %.6g", t.Predicted, g.Cols, g.Rows, g.CellWidth, t.Method, stats.Min, stats.Max)
	m.contours, err = r.traceContours(m.cells.CRS, stats)
	return err
}

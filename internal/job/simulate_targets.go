package job

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

const (
	simulatedBy = "simulation"
	// batchValues bounds the targets times realisations that a goroutine holds.
	batchValues = 1 << 21
)

// drawer predicts by summarising realisations, so that predict's readers and
// writers serve simulate too. A prediction is valid until the next call.
type drawer struct {
	simulation *simulation
	worker     simulator
	values     []float64
	status     []engine.Status
	draws      []draws
	// areas are those of the last batch, in which a point counts for pointArea.
	areas     areas
	pointArea float64
}

// drawers is the predictor whose workers are drawers.
type drawers struct{ *simulation }

func (d drawers) NewWorker() engine.Worker {
	return &drawer{simulation: d.simulation, worker: d.newSimulator()}
}

func (d *drawer) Predict(targets []engine.Target, out []engine.Prediction) {
	n, count := d.simulation.realisations, len(targets)
	if count > len(d.draws) {
		d.values, d.status, d.draws = make([]float64, count*n), make([]engine.Status, count), make([]draws, count)
	}
	d.worker.Simulate(targets, d.values, d.status)
	d.areas = d.simulation.newAreas("")
	for i := range targets {
		values := d.values[i*n : (i+1)*n]
		d.draws[i] = draws{values, d.draws[i].sorted[:0]}
		mean, variance := stat.MeanVariance(values, nil)
		out[i] = engine.Prediction{
			Value: mean, Variance: variance, Status: d.status[i],
			Distribution: engine.Distribution{Mean: mean, Variance: variance, Spread: 1, Scale: &d.draws[i]},
		}
		d.areas.addTarget(values, d.simulation.squareMetres*max(targets[i].Support.Area(), d.pointArea), d.simulation.thresholds)
	}
}

// takeAreas returns the areas of the batch in hand, if any target was live.
func (d *drawer) takeAreas() (a areas) {
	a, d.areas = d.areas, areas{}
	return a
}

func realisationsFile(f *features) string {
	if f.parcels {
		return outParcelRealisations.File
	}
	return outPointRealisations.File
}

// drawnRows is a batch of features: its areas, and its lines of the table.
type drawnRows struct {
	areas areas
	text  []byte
}

type featureDrawer struct {
	featureWorker
	stored int
}

func (w *featureDrawer) Do(rows []int, result *drawnRows) error {
	if err := w.featureWorker.Do(rows, nil); err != nil {
		return err
	}
	text := result.text[:0]
	for i, row := range rows {
		d := drawsOf(&w.predictions[i])
		text = strconv.AppendInt(text, int64(row+1), 10)
		for r := range w.stored {
			if text = append(text, ','); d != nil {
				text = strconv.AppendFloat(text, d.values[r], 'g', -1, 32)
			}
		}
		text = append(text, '\n')
		// A share that equals the confidence must not lose its class to rounding.
		for k := 0; d != nil && k < len(w.results.thresholds); k++ {
			w.results.exceedance[k][row] = d.shareAbove(w.results.thresholds[k].value)
		}
	}
	*result = drawnRows{w.engine.(*drawer).takeAreas(), text}
	return nil
}

// onFeatures goes in input order, so that the table of realisations can stream.
func (s *simulation) onFeatures(f *features, share float64) error {
	defer s.begin(f.noun+"s", len(f.geometries), share)()
	results, sum, stored := s.newColumns(len(f.geometries)), s.newAreas("parcels"), s.stored(s.realisations)
	order := make([]int, len(f.geometries))
	for i := range order {
		order[i] = i
	}
	start := func() (grid.Worker[[]int, drawnRows], error) {
		w, err := newWorker(f.survey.trend, drawers{s})
		return &featureDrawer{featureWorker{worker: w, features: f, results: results}, stored}, err
	}
	err := s.streamTable(realisationsFile(f), stored, func(table *bufio.Writer) error {
		return grid.Run(s.ctx, slices.Chunk(order, min(f.batch, 128)), s.threads(), start, func(rows []int, result *drawnRows) error {
			s.progress.Add(len(rows))
			sum.add(result.areas)
			_, err := table.Write(result.text)
			return err
		})
	})
	if err != nil {
		return err
	}
	if f.parcels {
		s.areas = append(s.areas, &sum)
	}
	return f.finish(s.run, results, simulatedBy)
}

// streamTable stages the table whose rows fill writes, unless it has no columns.
func (s *simulation) streamTable(name string, columns int, fill func(*bufio.Writer) error) (err error) {
	if columns == 0 {
		return fill(bufio.NewWriter(io.Discard))
	}
	path, err := s.out.Path(name)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	header, table := []byte("row"), bufio.NewWriter(file)
	for r := range columns {
		header = fmt.Appendf(header, ",sim_%d", r+1)
	}
	if _, err := table.Write(append(header, '\n')); err != nil {
		return err
	}
	if err := fill(table); err != nil {
		return err
	}
	return table.Flush()
}

func (s *simulation) addRealisationBands(m *rasters) {
	for r := range s.stored(storedRasters) {
		m.bands = append(m.bands, &band{
			file: fmt.Sprintf("realisation_%d.tif", r+1), description: fmt.Sprintf("realisation %d of %s", r+1, s.record.Value), style: qml.Prediction,
			value: func(p *engine.Prediction) float64 {
				if d := drawsOf(p); d != nil {
					return d.values[r]
				}
				return math.NaN()
			},
		})
	}
}

type drawnTile struct {
	tileValues
	areas areas
}

type tileDrawer struct{ tileWorker }

func (w *tileDrawer) Do(tile grid.Tile, result *drawnTile) error {
	d := w.engine.(*drawer)
	if cells := w.rasters.cells; cells.Points {
		// The grid may be in degrees, so a cell is measured in the working CRS.
		cells.Points, cells.Mask = false, nil
		middle, err := w.reader.Cells(cells, grid.Tile{Col: tile.Col + tile.Cols/2, Row: tile.Row + tile.Rows/2, Cols: 1, Rows: 1})
		if err != nil {
			return err
		}
		d.pointArea = middle.Targets[0].Support.Area()
	}
	err := w.tileWorker.Do(tile, &result.tileValues)
	result.areas = d.takeAreas()
	return err
}

func (s *simulation) onCells(m *rasters, share float64) error {
	defer s.begin("cells", m.cells.Grid.Len(), share)()
	defer m.abandon()
	for m.tileSide*m.tileSide*s.realisations > batchValues {
		m.tileSide /= 2
	}
	for _, b := range m.bands {
		if err := m.create(s.run, b); err != nil {
			return err
		}
	}
	digest, err := m.newDigest(s.run)
	if err != nil {
		return err
	}
	examples := s.newExamples(m)
	t, sum := newTally(simulatedBy, m.survey), s.newAreas("cells")
	start := func() (grid.Worker[grid.Tile, drawnTile], error) {
		w, err := newWorker(m.survey.trend, drawers{s})
		return &tileDrawer{*m.newTileWorker(w, nil)}, err
	}
	err = grid.Run(s.ctx, m.tiles(), s.threads(), start, func(tile grid.Tile, result *drawnTile) error {
		sum.add(result.areas)
		digest.add(tile, &result.tileValues)
		for k, example := range examples {
			example.Add(tile, result.bands[len(m.bands)-s.stored(storedRasters)+k])
		}
		for i, value := range result.bands[0] {
			t.add(float64(value), engine.Status(result.status[i]))
		}
		s.progress.Add(tile.Len())
		return m.write(s.run, tile, &result.tileValues, len(t.flagged) > 0)
	})
	if err != nil {
		return err
	}
	s.areas = append(s.areas, &sum)
	if err := s.report(t, "cell", m.survey); err != nil {
		return err
	}
	if err := m.finish(s.run, t); err != nil {
		return err
	}
	if err := s.presentExamples(m, examples); err != nil {
		return err
	}
	return m.present(s.run, digest)
}

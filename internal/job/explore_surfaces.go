package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// surfaceKind is one raster of local statistics.
type surfaceKind struct {
	name, label, help string
	// isLevel tells a measure of level from one of spread or density.
	isLevel bool
	value   func(*exploration, explore.Local) float64
}

const (
	variationSurface = "local_cv"
	densitySurface   = "sample_density"
)

var surfaceKinds = []surfaceKind{
	{"local_mean", "Local mean", "The weighted mean of the samples around each cell.", true, func(_ *exploration, l explore.Local) float64 { return l.Mean }},
	{"local_median", "Local median", "Their median, which outliers hardly move.", true, func(_ *exploration, l explore.Local) float64 { return l.Median }},
	{"local_sd", "Local standard deviation", "How much the samples around each cell differ.", false, func(_ *exploration, l explore.Local) float64 { return l.SD }},
	{"local_iqr", "Local interquartile range", "The span of their middle half, which outliers hardly move.", false, func(_ *exploration, l explore.Local) float64 { return l.IQR() }},
	{variationSurface, "Local coefficient of variation", "The local standard deviation over the local mean, unless a value is negative.", false, func(e *exploration, l explore.Local) float64 { return l.CV() }},
	{densitySurface, "Density of samples", "Samples per hectare, or per 10,000 square map units without a CRS.", false, func(e *exploration, l explore.Local) float64 { return l.Density * e.hectare }},
}

func (k surfaceKind) output() Output {
	return Output{Name: k.name, Kind: "raster", File: k.name + ".tif", Styled: true, Label: k.label, Help: k.help}
}

func surfaceOutputs() (outputs []Output) {
	for _, k := range surfaceKinds {
		outputs = append(outputs, k.output())
	}
	return outputs
}

// localSurface is a raster being written, and what the report keeps of it.
type localSurface struct {
	surfaceKind
	*band
	thumbnail *report.Thumbnail
}

// writeSurfaces streams the local statistics to their rasters.
func (e *exploration) writeSurfaces(cells drift.Cells) (surfaces []localSurface, err error) {
	defer e.begin("cells", cells.Grid.Len(), 0.8)()
	squareMetres, _ := e.squareMetres()
	e.hectare = 1e4 / squareMetres
	files := &rasters{cells: cells, tileSide: e.Int(optTile)}
	defer files.abandon()
	for _, k := range surfaceKinds {
		if k.name == variationSurface && e.hasNegatives {
			e.warnf("%s is not written, since a coefficient of variation means nothing with negative values", k.output().File)
			continue
		}
		s := localSurface{k, &band{file: k.output().File, description: k.label + ": " + e.record.Value, style: qml.Variance}, report.NewThumbnail(cells.Grid)}
		if k.isLevel {
			s.style = qml.Prediction
		}
		surfaces, files.bands = append(surfaces, s), append(files.bands, s.band)
		if err := files.create(e.run, s.band); err != nil {
			return nil, err
		}
	}
	start := func() (grid.Worker[grid.Tile, tileValues], error) {
		toWorking, err := gisio.NewTransformer(cells.CRS, e.site.working)
		return &surfaceWorker{e, cells, surfaces, toWorking}, err
	}
	err = grid.Run(e.ctx, files.tiles(), e.threads(), start, func(tile grid.Tile, values *tileValues) error {
		for k, s := range surfaces {
			s.thumbnail.Add(tile, values.bands[k])
		}
		e.progress.Add(tile.Len())
		return files.write(e.run, tile, values, false)
	})
	if err != nil {
		return nil, err
	}
	return surfaces, e.finishSurfaces(surfaces)
}

func (e *exploration) finishSurfaces(surfaces []localSurface) error {
	for _, s := range surfaces {
		if err := s.writer.Close(); err != nil {
			return err
		}
		if err := e.out.WriteFile(styleOf(s.file), s.style(s.writer.Stats())); err != nil {
			return err
		}
	}
	// The density, which comes last, has a value even where no sample is in reach.
	if empty := surfaces[len(surfaces)-1].writer.Stats().Count - surfaces[0].writer.Stats().Count; empty > 0 {
		e.warnf("the local statistics are empty in %s with no sample in reach: a wider %v, or one such as 20nn, fills them", count(empty, "cell"), optExploreBandwidth)
	}
	return nil
}

type surfaceWorker struct {
	exploration *exploration
	cells       drift.Cells
	surfaces    []localSurface
	toWorking   *gisio.Transformer
}

func (w *surfaceWorker) Do(tile grid.Tile, values *tileValues) error {
	x, y := make([]float64, tile.Len()), make([]float64, tile.Len())
	for i := range x {
		centre := w.cells.Grid.Centre(tile.Col+i%tile.Cols, tile.Row+i/tile.Cols)
		x[i], y[i] = centre[0], centre[1]
	}
	w.toWorking.Transform(x, y)
	var wanted []int
	for i, inside := range w.cells.Mask.Inside(tile, nil) {
		if inside && !math.IsNaN(x[i]+y[i]) {
			wanted = append(wanted, i)
		}
	}
	locals := w.exploration.weighted.At(pick(x, wanted), pick(y, wanted))
	values.bands = values.bands[:0]
	for _, s := range w.surfaces {
		column := slices.Repeat([]float32{float32(math.NaN())}, tile.Len())
		for k, i := range wanted {
			column[i] = float32(s.surfaceKind.value(w.exploration, locals[k]))
		}
		values.bands = append(values.bands, column)
	}
	return nil
}

func (w *surfaceWorker) Close() error {
	w.toWorking.Close()
	return nil
}

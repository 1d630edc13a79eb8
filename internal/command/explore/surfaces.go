package explore

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// surfaceKind is one raster of local statistics.
type surfaceKind struct {
	name, label, help string
	// isLevel tells a measure of level from one of spread or density.
	isLevel bool
	// value takes a density per hectare.
	value func(explore.Local) float64
}

const (
	variationSurface = "local_cv"
	densitySurface   = "sample_density"
)

var surfaceKinds = []surfaceKind{
	{"local_mean", "Local mean", "The weighted mean of the samples around each cell.", true, func(l explore.Local) float64 { return l.Mean }},
	{"local_median", "Local median", "Their median, which outliers hardly move.", true, func(l explore.Local) float64 { return l.Median }},
	{"local_sd", "Local standard deviation", "How much the samples around each cell differ.", false, func(l explore.Local) float64 { return l.SD }},
	{"local_iqr", "Local interquartile range", "The span of their middle half, which outliers hardly move.", false, func(l explore.Local) float64 { return l.IQR() }},
	{variationSurface, "Local coefficient of variation", "The local standard deviation over the local mean, unless a value is negative.", false, func(l explore.Local) float64 { return l.CV() }},
	{densitySurface, "Density of samples", "Samples per hectare, or per 10,000 square map units without a CRS.", false, func(l explore.Local) float64 { return l.Density }},
}

func (k surfaceKind) output() output.File {
	return output.File{Name: k.name, Kind: "raster", Path: k.name + ".tif", Styled: true, Label: k.label, Help: k.help}
}

func surfaceOutputs() (outputs []output.File) {
	for _, k := range surfaceKinds {
		outputs = append(outputs, k.output())
	}
	return outputs
}

func (k surfaceKind) band(analyte *survey.Analyte) output.Band {
	b := output.Band{Path: k.output().Path, Description: k.label + ": " + analyte.Name, Style: qml.Variance}
	if k.isLevel {
		b.Style, b.Description = qml.Prediction, k.label+": "+analyte.NameAndUnit()
	}
	return b
}

// surfaces are what is kept of the rasters, whose values are in their files.
type surfaces struct {
	crs   gisio.CRS
	kinds []surfaceKind
	// pictures has one for each kind.
	pictures []geo.Picture
}

// hectare returns one in the site's CRS.
func hectare(site *survey.Site) float64 {
	squareMetres, _ := site.Units().SquareMetres()
	return 1e4 / squareMetres
}

// writeSurfaces streams the local statistics to their rasters.
func writeSurfaces(ctx context.Context, t command.Task, f *finding, cells *target.Grid, threads int) (surfaces, error) {
	defer t.Meter.Begin("cells", cells.Grid.Len(), 0.8)()
	kinds, site := kindsFor(f, t.Log), f.analyte.Site
	files := t.Out.NewRasters(cells.Grid, cells.CRS, false)
	defer files.Abandon()
	var thumbnails []*geo.Thumbnail
	for _, k := range kinds {
		if err := files.Add(k.band(f.analyte)); err != nil {
			return surfaces{}, err
		}
		thumbnails = append(thumbnails, geo.NewThumbnail(cells.Grid))
	}
	start := func() (grid.Worker[grid.Tile, [][]float32], error) {
		toWorking, err := gisio.NewTransformer(cells.CRS, site.CRS)
		return &surfaceWorker{f.weighted, hectare(site), cells.Cells, kinds, toWorking}, err
	}
	err := grid.Run(ctx, output.Tiles(cells.Grid, cells.Tile), threads, start, func(tile grid.Tile, bands *[][]float32) error {
		for k, thumbnail := range thumbnails {
			thumbnail.Add(tile, (*bands)[k])
		}
		t.Meter.Add(tile.Len())
		return files.Write(tile, 0, *bands...)
	})
	if err != nil {
		return surfaces{}, err
	}
	stats, err := files.Close(ctx, threads, t.Meter)
	if err != nil {
		return surfaces{}, err
	}
	// The density, which comes last, has a value even where no sample is in reach.
	if empty := stats[len(stats)-1].Count - stats[0].Count; empty > 0 {
		t.Log.Warnf("the local statistics are empty in %s with no sample in reach: a wider %v, or one such as 20nn, fills them", note.Count(empty, "cell"), optBandwidth)
	}
	return surfaces{cells.CRS, kinds, list.Map(thumbnails, func(t *geo.Thumbnail) geo.Picture { return t.Picture })}, nil
}

// kindsFor returns those that mean something for the samples.
func kindsFor(f *finding, log *note.Log) (kinds []surfaceKind) {
	for _, k := range surfaceKinds {
		if k.name == variationSurface && f.hasNegatives {
			log.Notef("%s is not written, since a coefficient of variation means nothing with negative values", k.output().Path)
			continue
		}
		kinds = append(kinds, k)
	}
	return kinds
}

type surfaceWorker struct {
	weighted  *explore.Weighted
	hectare   float64
	cells     drift.Cells
	kinds     []surfaceKind
	toWorking *gisio.Transformer
}

var _ grid.Worker[grid.Tile, [][]float32] = (*surfaceWorker)(nil)

func (w *surfaceWorker) Do(tile grid.Tile, bands *[][]float32) error {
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
	locals := w.weighted.At(list.Pick(x, wanted), list.Pick(y, wanted))
	for k := range locals {
		locals[k].Density *= w.hectare
	}
	*bands = (*bands)[:0]
	for _, kind := range w.kinds {
		column := slices.Repeat([]float32{float32(math.NaN())}, tile.Len())
		for k, i := range wanted {
			column[i] = float32(kind.value(locals[k]))
		}
		*bands = append(*bands, column)
	}
	return nil
}

func (w *surfaceWorker) Close() error {
	w.toWorking.Close()
	return nil
}

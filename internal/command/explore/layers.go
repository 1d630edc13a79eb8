package explore

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// sampleFields describe each sample. Those of its cell come first.
func sampleFields(f *finding) (ofCell, ofPoint []gisio.Field) {
	const widestSymbol = 7 // millimetres
	n := f.analyte.Len()
	sources, classes, flags := make([]string, n), make([]int64, n), make([]string, n)
	for i := range n {
		sources[i], classes[i] = f.analyte.Label(i), int64(f.classOf(i))+1
	}
	for _, i := range f.contrast.outliers {
		flags[i] = f.contrast.kind(i)
	}
	total, symbols := f.ground.area, report.NewSymbolScale(f.measured.Z)
	squareMetres, _ := f.analyte.Site.Units().SquareMetres()
	number := func(name string, of func(i int) float64) gisio.Field { return gisio.RealField(name, f.bySample(of)) }
	ofCell = []gisio.Field{
		gisio.TextField("source_row", sources), gisio.RealField("explored", f.measured.Z), gisio.IntegerField("class", classes, nil),
		number("cell_area", func(i int) float64 { return squareMetres * f.ground.areas[i] }),
		number("weight", func(i int) float64 { return f.ground.areas[i] / total }),
	}
	return ofCell, append(slices.Clip(ofCell),
		gisio.RealField("neighbours_median", f.contrast.medians), gisio.RealField("outlier_score", f.contrast.Score), gisio.TextField("outlier", flags),
		gisio.RealField("local_mean", f.measured.spread.means), gisio.RealField("local_sd", f.measured.spread.deviations),
		number("symbol_mm", func(i int) float64 { return math.Round(100*widestSymbol*symbols.Width(f.measured.Z[i])) / 100 }),
	)
}

func writeLayers(t command.Task, f *finding) error {
	defer t.Meter.Begin("layers", 0, 0.3)()
	v := f.analyte
	ofCell, ofPoint := sampleFields(f)
	points, renames := v.Source.Layer.Subset(v.Rows).WithFields(ofPoint...)
	points.CRS = v.Source.CRS
	for _, rename := range renames {
		t.Log.Notef("the field %q of %v is written as %q, since the result needs its name", rename.From, v.Source, rename.To)
	}
	cells := &gisio.Layer{CRS: v.Site.CRS, Geometries: f.ground.cells, Fields: ofCell}
	var inside []int
	for i, cell := range f.ground.cells {
		if _, ok := cell.(orb.MultiPolygon); ok {
			inside = append(inside, i)
		}
	}
	labels, colours := report.Intervals(report.ValueRamp, f.breaks)
	if err := cmp.Or(
		t.Out.WriteLayer(outSymbols.Path, points, qml.Proportional("class", "symbol_mm", labels, colours)),
		t.Out.Stage(outSymbolsTable.Path, points.WriteCSV),
		t.Out.WriteLayer(outVoronoi.Path, cells.Subset(inside), qml.NumberedClass("class", labels, colours)),
		t.Out.WriteTable(outStatistics.Path, statisticFields(f.statistics)),
	); err != nil || f.contrast.outliers == nil {
		return err
	}
	return t.Out.WriteLayer(outOutliers.Path, points.Subset(f.contrast.outliers), nil)
}

func statisticFields(rows []statistic) []gisio.Field {
	return []gisio.Field{
		gisio.TextField("statistic", list.Map(rows, func(s statistic) string { return s.name })),
		gisio.RealField("plain", list.Map(rows, func(s statistic) float64 { return s.plain })),
		gisio.RealField("declustered", list.Map(rows, func(s statistic) float64 { return s.declustered })),
	}
}

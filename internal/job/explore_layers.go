package job

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// sampleFields describe each sample. Those of its cell come first.
func (e *exploration) sampleFields() (ofCell, ofPoint []gisio.Field) {
	const widestSymbol = 7 // millimetres
	n := e.values.Len()
	sources, classes, flags := make([]string, n), make([]int64, n), make([]string, n)
	for i := range n {
		sources[i], classes[i] = e.sampleLabel(i), int64(e.classOf(i))+1
	}
	for _, i := range e.outliers {
		flags[i] = e.outlierKind(i)
	}
	total, symbols := floats.Sum(e.areas), report.NewSymbolScale(e.values.Z)
	squareMetres, _ := e.squareMetres()
	number := func(name string, of func(i int) float64) gisio.Field { return gisio.RealField(name, e.bySample(of)) }
	ofCell = []gisio.Field{
		gisio.TextField("source_row", sources), gisio.RealField("explored", e.values.Z), gisio.IntegerField("class", classes, nil),
		number("cell_area", func(i int) float64 { return squareMetres * e.areas[i] }),
		number("weight", func(i int) float64 { return e.areas[i] / total }),
	}
	return ofCell, append(slices.Clip(ofCell),
		number("neighbours_median", e.around), gisio.RealField("outlier_score", e.contrast.Score), gisio.TextField("outlier", flags),
		number("local_mean", func(i int) float64 { return e.local[i].Mean }),
		number("local_sd", func(i int) float64 { return e.local[i].SD }),
		number("symbol_mm", func(i int) float64 { return math.Round(100*widestSymbol*symbols.Width(e.values.Z[i])) / 100 }),
	)
}

func (e *exploration) outlierKind(i int) string {
	if e.contrast.Score[i] > 0 {
		return "high"
	}
	return "low"
}

func (e *exploration) writeLayers() error {
	defer e.begin("layers", 0, 0.3)()
	ofCell, ofPoint := e.sampleFields()
	points, renames := e.site.samples.layer.Subset(e.survey.rows).WithFields(ofPoint...)
	points.CRS = e.site.samples.crs
	for _, rename := range renames {
		e.warnf("the field %q of %v is written as %q, since the result needs its name", rename.From, e.site.samples, rename.To)
	}
	cells := &gisio.Layer{CRS: e.site.working, Geometries: e.cells, Fields: ofCell}
	var inside []int
	for i, cell := range e.cells {
		if _, ok := cell.(orb.MultiPolygon); ok {
			inside = append(inside, i)
		}
	}
	labels, colours := report.Intervals(report.ValueRamp, e.breaks)
	if err := cmp.Or(
		e.stageLayer(outSymbols, points), e.stageFile(outSymbolsTable, points.WriteCSV),
		e.out.WriteFile(styleOf(outSymbols.File), qml.Proportional("class", "symbol_mm", labels, colours)),
		e.stageLayer(outVoronoi, cells.Subset(inside)),
		e.out.WriteFile(styleOf(outVoronoi.File), qml.NumberedClass("class", labels, colours)),
		e.stageFile(outStatistics, e.writeStatistics),
	); err != nil || e.outliers == nil {
		return err
	}
	return e.stageLayer(outOutliers, points.Subset(e.outliers))
}

// summaryRow is one statistic, with its name in the file and on the page.
type summaryRow struct {
	name, label        string
	plain, declustered float64
}

func (e *exploration) summaryRows() []summaryRow {
	var weighed []float64
	for i, area := range e.areas {
		if area > 0 {
			weighed = append(weighed, e.values.Z[i])
		}
	}
	p, d, z := e.plain, e.declustered, e.values.Z
	return []summaryRow{
		{"n", "Samples", float64(len(z)), float64(len(weighed))},
		{"min", "Least", slices.Min(z), slices.Min(weighed)},
		{"q1", "Lower quartile", p.Q1, d.Q1},
		{"median", "Median", p.Median, d.Median},
		{"q3", "Upper quartile", p.Q3, d.Q3},
		{"max", "Greatest", slices.Max(z), slices.Max(weighed)},
		{"mean", "Mean", p.Mean, d.Mean},
		{"sd", "Standard deviation", p.SD, d.SD},
		{"cv", "Coefficient of variation", e.variation(p), e.variation(d)},
		{"skewness", "Skewness", p.Skewness, d.Skewness},
	}
}

// variation is the coefficient of variation, which negative values leave without meaning.
func (e *exploration) variation(s explore.Summary) float64 {
	if e.hasNegatives {
		return math.NaN()
	}
	return s.CV()
}

func (e *exploration) writeStatistics(path string) error {
	var names []string
	var plain, declustered []float64
	for _, row := range e.summaryRows() {
		names, plain, declustered = append(names, row.name), append(plain, row.plain), append(declustered, row.declustered)
	}
	return gisio.WriteTable(path, gisio.TextField("statistic", names), gisio.RealField("plain", plain), gisio.RealField("declustered", declustered))
}

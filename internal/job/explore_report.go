package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// present writes the summary and the report's sections. The surfaces are in crs.
func (e *exploration) present(surfaces []localSurface, crs gisio.CRS) {
	lead := fmt.Sprintf("The median of %s is %s and its mean %s. Weighted by the ground that each sample stands for, the mean over %s is %s.",
		e.record.Value, report.Number(e.plain.Median), report.Number(e.plain.Mean), e.areaText(floats.Sum(e.areas)), report.Number(e.declustered.Mean))
	e.say("Values", "%s", lead)
	advice, label := e.advice(), "Advice"
	for _, point := range advice {
		e.say(label, "%s", point)
		label = ""
	}
	closing := []report.Block{report.List(advice)}
	if line := e.predictLine(); line != "" {
		e.say("Try", "%s", line)
		closing = append(closing, report.Paragraph("The command to try:"), report.Code(line))
	}
	if !e.reporting() {
		return
	}
	e.answer(report.Lead(lead), report.Paragraph("Advice, and a command to try, follow the figures."))
	e.findings.maps = e.classMaps()
	e.section("Distribution", e.distributionBlocks()...)
	e.section("Spatial outliers", e.outlierBlocks()...)
	e.section("Local statistics", report.Paragraph(e.windowText()), report.Panel{Figures: e.surfaceMaps(surfaces, crs)})
	e.section("Level and spread", report.Panel{Figures: e.spreadCharts()})
	e.section("Advice", closing...)
	e.survey = nil // the usual section on the samples would repeat the first figures
}

func (e *exploration) outlineLayer() report.Layer {
	return report.Layer{Geometries: []orb.Geometry{e.outline}}
}

func (e *exploration) classMaps() []report.Figure {
	labels, ramp := report.Intervals(report.ValueRamp, e.breaks)
	colours, classes := report.Classed(e.valueLabel(), ramp, labels...), e.bySample(e.classOf)
	caption := "A circle's area shows the value. Classes: " + e.Text(optSymbolClasses) + "."
	// The frame must also hold any samples outside the mask.
	corners := report.Layer{Geometries: []orb.Geometry{boundOf(e.values.X, e.values.Y)}}
	return []report.Figure{
		report.SymbolMap{
			Map:     e.bareMap("Proportional symbols", caption, e.outlineLayer(), corners),
			Symbols: report.Layer{X: e.values.X, Y: e.values.Y, Values: classes, Colours: colours}, Sizes: e.values.Z,
		},
		e.siteMap("Voronoi cells", "Each cell is the ground nearest to one sample. Its area is that sample's weight.",
			report.Layer{Geometries: e.cells, Values: classes, Colours: colours}),
	}
}

func (e *exploration) scaledLabel() string {
	if e.chosen.Transform == "log" {
		return "natural logarithm of " + e.record.Value
	}
	return fmt.Sprintf("Box-Cox score of %s, power %v", e.record.Value, e.chosen.Lambda)
}

func (e *exploration) distributionBlocks() []report.Block {
	table := report.Table{
		Caption: e.valueLabel() + ". Declustered figures weight each sample by its Voronoi cell, so that a cluster does not count many times.",
		Header:  []string{"Statistic", "Plain", "Declustered"},
	}
	for _, row := range e.summaryRows() {
		table.Rows = append(table.Rows, []string{row.label, report.Number(row.plain), report.Number(row.declustered)})
	}
	histogram := func(title, label string, values []float64) report.Figure {
		s := explore.Summarise(values, nil)
		return report.Histogram{
			Title: title, Caption: fmt.Sprintf("Skewness %.2f; a symmetric distribution has 0.", s.Skewness), Label: label, Count: "samples", Values: values,
			Over: []report.Series{
				{Label: "median", Style: report.Rule, X: []float64{s.Median}, Colour: report.Palette[6]},
				{Label: "mean", Style: report.Rule, X: []float64{s.Mean}, Colour: report.Palette[1]},
			},
		}
	}
	figures := []report.Figure{histogram("As measured", e.valueLabel(), e.values.Z)}
	if e.chosen.Transform != "none" {
		figures = append(figures, histogram("With the suggested transform", e.scaledLabel(), e.scaled.Z))
	}
	return []report.Block{report.Panel{Figures: figures}, table}
}

func (e *exploration) outlierBlocks() []report.Block {
	if e.values.Len() <= explore.ContrastNeighbours || e.isConstant() {
		return nil
	}
	rule := fmt.Sprintf("Each sample is compared, on %s, with the median of its %d nearest neighbours. An outlier differs by more than %.1f robust standard deviations. ",
		e.scaleName(), explore.ContrastNeighbours, e.contrast.Limit)
	around, z, red := e.bySample(e.around), e.values.Z, report.DecisionRamp[2]
	ends, logarithmic := []float64{slices.Min(around), slices.Max(around)}, e.chosen.Transform != "none" && slices.Min(z) > 0
	chart := report.Chart{
		Title: "Each sample against its neighbours", Caption: "Both axes are in the samples' unit.",
		X: report.Axis{Label: "Median of the neighbours", Log: logarithmic}, Y: report.Axis{Label: e.record.Value, Log: logarithmic},
		Series: []report.Series{
			{Label: "samples", X: fewEnough(around), Y: fewEnough(z)},
			{Label: "equal", Style: report.Dashed, X: ends, Y: ends, Colour: report.Palette[6]},
		},
	}
	chart.Caption += thinningNote(len(z))
	if e.outliers == nil {
		return []report.Block{report.Paragraph(rule + "None does."), report.Panel{Figures: []report.Figure{chart}}}
	}
	chart.Series = append(chart.Series, report.Series{Label: "outliers", X: pick(around, e.outliers), Y: pick(z, e.outliers), Colour: red})
	marked := report.Layer{X: pick(e.values.X, e.outliers), Y: pick(e.values.Y, e.outliers), Colour: red, Label: "outliers", Radius: 4}
	table := report.Table{
		Caption: "The most striking first.", Rest: outOutliers.File,
		Header: []string{"In the file", "Kind", e.record.Value, "Median of the neighbours", "Score"},
	}
	for _, i := range e.outliers {
		table.Rows = append(table.Rows, []string{e.sampleLabel(i), e.outlierKind(i), report.Number(z[i]), report.Number(around[i]), fmt.Sprintf("%.1f", e.contrast.Score[i])})
	}
	place := e.bareMap("Where the outliers are", "They stay in every statistic and map.", e.outlineLayer(), e.sampleLayer(), marked)
	return []report.Block{report.Paragraph(rule + "None is ever removed."), report.Panel{Figures: []report.Figure{place, chart}}, table}
}

// chartStep is the stride through n points that keeps a chart light.
func chartStep(n int) int { return (n + 1999) / 2000 }

func fewEnough(values []float64) (few []float64) {
	for i := 0; i < len(values); i += chartStep(len(values)) {
		few = append(few, values[i])
	}
	return few
}

func thinningNote(n int) string {
	if chartStep(n) == 1 {
		return ""
	}
	return fmt.Sprintf(" One sample in %d is drawn.", chartStep(n))
}

func (e *exploration) windowText() string {
	distance := report.Number(e.weighted.DensityBandwidth()) + " " + e.lengthUnit()
	width := distance
	if n := e.weighted.Bandwidth().Neighbours; n > 0 {
		width = fmt.Sprintf("the nearest %d samples (for the density, %s)", n, distance)
	}
	return fmt.Sprintf("Samples are weighted by a %s kernel with a bandwidth of %s. These maps describe the samples and are no predictions. "+
		"Where mean and median differ, or standard deviation and interquartile range show other patterns, a few extreme values are at work.", e.kernel, width)
}

func (e *exploration) surfaceMaps(surfaces []localSurface, crs gisio.CRS) (figures []report.Figure) {
	if e.site.mask == nil && crs.Equal(e.site.working) {
		e.blankBeyondOutline(surfaces)
	}
	// Mean and median share their colours, so that they can be compared.
	level := report.Stretched(e.valueLabel(), report.ValueRamp, slices.Concat(surfaces[0].thumbnail.Values, surfaces[1].thumbnail.Values))
	for _, s := range surfaces {
		layer, title, caption := report.Layer{Grid: s.thumbnail.Grid, Values: s.thumbnail.Values, Colours: level}, e.valueLabel(), s.help
		switch s.name {
		case variationSurface:
			title, caption = "standard deviation / mean", "The spread, relative to the level."
		case densitySurface:
			title, caption = e.densityUnit(layer.Values), "Predictions will be surest where it is high."
		}
		if !s.isLevel {
			layer.Colours = report.Stretched(title, report.VarianceRamp, layer.Values)
		}
		if crs.Equal(e.site.working) {
			figures = append(figures, e.siteMap(s.label, caption, layer))
			continue
		}
		unit, _ := crs.Unit()
		figures = append(figures, report.Map{Title: s.label, Caption: caption, Layers: []report.Layer{layer}, Unit: unit, North: true})
	}
	return figures
}

// blankBeyondOutline keeps the corners of the grid, where a few distant samples
// make bold patterns, from catching the eye and setting the colours.
func (e *exploration) blankBeyondOutline(surfaces []localSurface) {
	g := surfaces[0].thumbnail.Grid
	for i, inside := range grid.NewMask(g, e.outline).Inside(g.Whole(), nil) {
		for _, s := range surfaces {
			if !inside {
				s.thumbnail.Values[i] = math.NaN()
			}
		}
	}
}

// densityUnit names a unit that suits densities per hectare, and converts them to it.
func (e *exploration) densityUnit(densities []float64) string {
	typical := float64(e.values.Len()) / floats.Sum(e.areas) * e.hectare
	if _, known := e.squareMetres(); !known {
		side := math.Pow(10, math.Ceil(math.Log10(1e4/typical)/2))
		floats.Scale(side*side/1e4, densities)
		return fmt.Sprintf("samples in a square of %s map units a side", report.Number(side))
	}
	if typical >= 1 {
		return "samples per hectare"
	}
	floats.Scale(100, densities)
	return "samples per km²"
}

func (e *exploration) spreadCharts() []report.Figure {
	chart := func(title, unit string, locals []explore.Local) report.Figure {
		means, deviations := meansAndDeviations(locals)
		caption := "A point for each sample, in " + unit + "."
		if link, _ := spreadLink(locals); !math.IsNaN(link) {
			caption += fmt.Sprintf(" Correlation %.2f.", link)
		}
		return report.Chart{
			Title: title, Caption: caption + thinningNote(e.values.Len()), Series: []report.Series{{X: fewEnough(means), Y: fewEnough(deviations)}},
			X: report.Axis{Label: "Local mean"}, Y: report.Axis{Label: "Local standard deviation", Include: []float64{0}},
		}
	}
	figures := []report.Figure{chart("Local spread against level", "the unit of "+e.record.Value, e.local)}
	if e.chosen.Transform != "none" {
		figures = append(figures, chart("Spread against level, transformed", "the "+e.scaledLabel(), e.scaledLocal))
	}
	return figures
}

package explore

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// telling draws a finding for its story.
type telling struct {
	*present.Story
	*finding
}

// tell takes the command to try, or "".
func (a analysis) tell(f *finding, local surfaces, line string) *present.Story {
	r := result.Of(f.analyte, result.Question{})
	r.Model = result.ModelOf(f.chosen)
	s := present.Tell(r, a.run.Report)
	lead := fmt.Sprintf("The median of %s is %s and its mean %s. Weighted by the ground that each sample stands for, the mean over %s is %s.",
		f.analyte.Name, report.Number(f.measured.Median), report.Number(f.measured.Mean), s.Area(f.ground.area), report.Number(f.ground.declustered.Mean))
	s.SayFirst("Values", lead)
	advice := advisor{f}.advice()
	s.SayFirst("Advice", advice...)
	if s.Next(advice...); line != "" {
		s.SayFirst("Try", line)
		s.Suggest("The command to try:", line)
	}
	if !s.Reporting {
		return s
	}
	t := telling{s, f}
	s.ShowsSamples = true
	s.Answer(report.Lead(lead))
	s.AddMaps(t.classMaps(a.classes.text)...)
	s.Section("Distribution", t.distributionBlocks()...)
	s.Section("Spatial outliers", t.outlierBlocks()...)
	s.Section("Local statistics", report.Paragraph(t.windowText(a.kernel)), report.Panel{Figures: t.surfaceMaps(local)})
	s.Section("Level and spread", report.Panel{Figures: t.spreadCharts()})
	return s
}

func (t telling) outlineLayer() report.Layer {
	return report.Layer{Geometries: []orb.Geometry{t.ground.outline}}
}

func (t telling) classMaps(scheme string) []report.Figure {
	labels, ramp := report.Intervals(report.ValueRamp, t.breaks)
	colours, classes := report.Classed(t.ValueLabel(), ramp, labels...), t.bySample(t.classOf)
	caption := "A circle's area shows the value. Classes: " + scheme + "."
	// The frame must also hold any samples outside the mask.
	corners := report.Layer{Geometries: []orb.Geometry{geo.BoundOf(t.measured.X, t.measured.Y)}}
	return []report.Figure{
		report.SymbolMap{
			Map:     t.BareMap("Proportional symbols", caption, t.outlineLayer(), corners),
			Symbols: report.Layer{X: t.measured.X, Y: t.measured.Y, Values: classes, Colours: colours, Symbols: t.SampleLayer().Symbols}, Sizes: t.measured.Z,
		},
		t.SiteMap("Voronoi cells", "Each cell is the ground nearest to one sample. Its area is that sample's weight.",
			report.Layer{Geometries: t.ground.cells, Values: classes, Colours: colours}),
	}
}

func (t telling) scaledLabel() string {
	if t.chosen.Transform == model.Log {
		return "natural logarithm of " + t.Analyte.Name
	}
	return fmt.Sprintf("Box-Cox score of %s, power %v", t.Analyte.Name, t.chosen.Lambda)
}

func (t telling) distributionBlocks() []report.Block {
	table := report.Table{
		Caption: t.ValueLabel() + ". Declustered figures weight each sample by its Voronoi cell, so that a cluster does not count many times.",
		Header:  []string{"Statistic", "Plain", "Declustered"},
	}
	for _, row := range t.statistics {
		table.Rows = append(table.Rows, []string{row.label, report.Number(row.plain), report.Number(row.declustered)})
	}
	histogram := func(title, label string, s distribution) report.Figure {
		return report.Histogram{
			Title: title, Caption: fmt.Sprintf("Skewness %.2f; a symmetric distribution has 0.", s.Skewness), Label: label, Count: "samples", Values: s.Z,
			Over: []report.Series{
				{Label: "median", Style: report.Rule, X: []float64{s.Median}, Colour: report.Palette[6]},
				{Label: "mean", Style: report.Rule, X: []float64{s.Mean}, Colour: report.Palette[1]},
			},
		}
	}
	figures := []report.Figure{histogram("As measured", t.ValueLabel(), t.measured)}
	if t.isTransformed() {
		figures = append(figures, histogram("With the suggested transform", t.scaledLabel(), t.scaled))
	}
	return []report.Block{report.Panel{Figures: figures}, table}
}

func (t telling) outlierBlocks() []report.Block {
	if t.Analyte.Len() <= explore.ContrastNeighbours || t.isConstant {
		return nil
	}
	rule := fmt.Sprintf("Each sample is compared, on %s, with the median of its %d nearest neighbours. An outlier differs by more than %.1f robust standard deviations. ",
		scaleName(t.chosen), explore.ContrastNeighbours, t.contrast.Limit)
	around, z, red := t.contrast.medians, t.measured.Z, report.DecisionRamp[2]
	ends, logarithmic := []float64{slices.Min(around), slices.Max(around)}, t.isTransformed() && slices.Min(z) > 0
	chart := report.Chart{
		Title: "Each sample against its neighbours", Caption: "Both axes are in " + t.Analyte.UnitName() + ".",
		X: report.Axis{Label: "Median of the neighbours", Log: logarithmic}, Y: report.Axis{Label: t.Analyte.Name, Log: logarithmic},
		Series: []report.Series{
			{Label: "samples", X: fewEnough(around), Y: fewEnough(z)},
			{Label: "equal", Style: report.Dashed, X: ends, Y: ends, Colour: report.Palette[6]},
		},
	}
	chart.Caption += thinningNote(len(z))
	if t.contrast.outliers == nil {
		return []report.Block{report.Paragraph(rule + "None does."), report.Panel{Figures: []report.Figure{chart}}}
	}
	chart.Series = append(chart.Series, report.Series{Label: "outliers", X: list.Pick(around, t.contrast.outliers), Y: list.Pick(z, t.contrast.outliers), Colour: red})
	marked := report.Layer{X: list.Pick(t.measured.X, t.contrast.outliers), Y: list.Pick(t.measured.Y, t.contrast.outliers), Colour: red, Label: "outliers", Radius: 4}
	table := report.Table{
		Caption: "The most striking first.", Rest: outOutliers.Path,
		Header: []string{"In the file", "Kind", t.Analyte.Name, "Median of the neighbours", "Score"},
	}
	for _, i := range t.contrast.outliers {
		table.Rows = append(table.Rows, []string{t.Analyte.Label(i), t.contrast.kind(i), report.Number(z[i]), report.Number(around[i]), fmt.Sprintf("%.1f", t.contrast.Score[i])})
	}
	place := t.BareMap("Where the outliers are", "They stay in every statistic and map.", t.outlineLayer(), t.SampleLayer(), marked)
	return []report.Block{report.Paragraph(rule + "None is ever removed."), report.Panel{Figures: []report.Figure{place, chart}}, table}
}

func thinningNote(n int) string {
	if chartStep(n) == 1 {
		return ""
	}
	return fmt.Sprintf(" One sample in %d is drawn.", chartStep(n))
}

func (t telling) windowText(kernel gwr.Kernel) string {
	distance := present.Length(t.weighted.DensityBandwidth(), t.Site.Units())
	width := distance
	if n := t.weighted.Bandwidth().Neighbours; n > 0 {
		width = fmt.Sprintf("the nearest %d samples (for the density, %s)", n, distance)
	}
	return fmt.Sprintf("Samples are weighted by a %s kernel with a bandwidth of %s. These maps describe the samples and are no predictions. "+
		"Where mean and median differ, or standard deviation and interquartile range show other patterns, a few extreme values are at work.", kernel, width)
}

func (t telling) spreadCharts() []report.Figure {
	chart := func(title, unit string, s spread) report.Figure {
		caption := "A point for each sample, in " + unit + "."
		if !math.IsNaN(s.link) {
			caption += fmt.Sprintf(" Correlation %.2f.", s.link)
		}
		return report.Chart{
			Title: title, Caption: caption + thinningNote(t.Analyte.Len()), Series: []report.Series{{X: fewEnough(s.means), Y: fewEnough(s.deviations)}},
			X: report.Axis{Label: "Local mean"}, Y: report.Axis{Label: "Local standard deviation", Include: []float64{0}},
		}
	}
	figures := []report.Figure{chart("Local spread against level", "the unit of "+t.Analyte.Name, t.measured.spread)}
	if t.isTransformed() {
		figures = append(figures, chart("Spread against level, transformed", "the "+t.scaledLabel(), t.scaled.spread))
	}
	return figures
}

package variogram

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// figures draws a finding with the same axes throughout.
type figures struct {
	*finding
	// length is the unit of distance, and squared that of a semivariance.
	length, squared string
}

func figuresOf(f *finding) figures {
	squared := map[model.Transform]string{model.None: cmp.Or(f.analyte.SquaredUnit(), "samples' unit²"), model.Log: "of logarithms", model.BoxCox: "of Box-Cox values", model.Flexible: "of normal scores"}
	return figures{f, f.analyte.Site.Units().Length(), squared[f.Transform]}
}

func (f figures) chart(title, caption, measure string, series ...report.Series) report.Chart {
	return report.Chart{
		Title: title, Caption: caption, Series: series,
		X: report.Axis{Label: "distance (" + f.length + ")", Include: []float64{0, f.View.Cutoff}}, Y: report.Axis{Label: measure, Include: []float64{0}},
	}
}

func (f figures) semivariance() string { return "semivariance (" + f.squared + ")" }

// level is a dashed line across a chart.
func (f figures) level(label string, y float64) report.Series {
	return report.Series{Label: label, Style: report.Dashed, X: []float64{0, f.View.Cutoff}, Y: []float64{y, y}, Colour: present.GuideColour}
}

func binSeries(label string, style report.Style, colour int, bins []variogram.Bin, measure func(variogram.Bin) float64) report.Series {
	return report.Series{
		Label: label, Style: style, Colour: present.Colour(colour), X: list.Map(bins, func(b variogram.Bin) float64 { return b.Distance }),
		Y: list.Map(bins, measure), Weights: list.Map(bins, func(b variogram.Bin) float64 { return float64(b.Pairs) }),
	}
}

func classicGamma(b variogram.Bin) float64 { return b.Gamma }

func (f figures) estimators() report.Chart {
	return f.chart("Sample variogram", "Larger dots stand for more pairs. Where the robust estimate is far lower, a few extreme values drive the classic one.", f.semivariance(),
		f.level("variance", f.Variance), binSeries("classic", report.Points, 0, f.Bins, classicGamma),
		binSeries("robust (Cressie-Hawkins)", report.Line, 1, f.Bins, func(b variogram.Bin) float64 { return b.Robust }))
}

func (f figures) cloud() report.Chart {
	caption := "High dots at short distances are neighbours that disagree: " + outVariogramCloud.Path + " names them."
	if len(f.Cloud) == cloudPairs {
		caption += fmt.Sprintf(" These are %d pairs taken at random.", cloudPairs)
	}
	pairs := report.Series{
		Label: "a pair of samples", Colour: report.DecisionRamp[0],
		X: list.Map(f.Cloud, func(p variogram.Pair) float64 { return p.Distance }), Y: list.Map(f.Cloud, func(p variogram.Pair) float64 { return p.Gamma }),
	}
	return f.chart("Variogram cloud", caption, f.semivariance(), pairs, binSeries("mean of a bin", report.Line, 6, f.Bins, classicGamma))
}

func (f figures) directions() report.Chart {
	chart := f.chart("Directional variograms", fmt.Sprintf("Azimuths are clockwise from north, and take pairs within %.4g°. "+
		"Values change most slowly along the lowest curve. Larger dots stand for more pairs.", f.View.Tolerance), f.semivariance())
	for k, bins := range f.Directions {
		line := binSeries(fmt.Sprintf("%v°", f.View.Azimuths[k]), report.Line, k, bins, classicGamma)
		if k >= len(report.Palette) {
			line.Style = report.Dashed
		}
		chart.Series = append(chart.Series, line, binSeries("", report.Points, k, bins, classicGamma))
	}
	return chart
}

func (f figures) surface() report.Surface {
	const leastPairs = 5
	side, width := 2*f.View.MapCells+1, f.View.Cutoff/float64(f.View.MapCells)
	gammas := list.Map(f.Map, func(c variogram.MapCell) float64 {
		if c.Pairs < leastPairs {
			return math.NaN()
		}
		return c.Gamma
	})
	edge := width * float64(side) / 2
	return report.Surface{
		Title: "Variogram map", X: "separation to the east (" + f.length + ")", Y: "separation to the north (" + f.length + ")",
		Caption: fmt.Sprintf("A pale streak through the centre is a direction in which values change slowly. Cells with fewer than %d pairs are blank.", leastPairs),
		Raster: report.Layer{
			Grid:   grid.Grid{Left: -edge, Top: edge, CellWidth: width, CellHeight: width, Cols: side, Rows: side},
			Values: gammas, Colours: report.Graduated(f.semivariance(), report.VarianceRamp, gammas),
		},
	}
}

func (f figures) otherMeasures() []report.Figure {
	dots := func(measure func(variogram.Bin) float64) report.Series {
		return binSeries("", report.Points, 0, f.Bins, measure)
	}
	charts := []report.Figure{
		f.chart("Covariogram", "It falls to 0 where samples stop being alike.", "covariance ("+f.squared+")",
			f.level("", 0), dots(func(b variogram.Bin) float64 { return b.Covariance })),
		f.chart("Correlogram", "The covariance over the variance of all samples.", "correlation",
			f.level("", 0), dots(func(b variogram.Bin) float64 { return b.Correlation })),
	}
	if slices.ContainsFunc(f.Bins, func(b variogram.Bin) bool { return b.Relative >= 0 }) {
		charts = append(charts, f.chart("Relative variogram", "It is the steadier one where high values vary more than low ones.", "semivariance over squared mean",
			dots(func(b variogram.Bin) float64 { return b.Relative })))
	}
	return charts
}

func candidateName(c variogram.Candidate) string {
	terms := list.Map(c.Model.Terms, func(t variogram.Term) string {
		if t.Shape == variogram.Matern {
			return fmt.Sprintf("matern %.3g", t.Nu)
		}
		return t.Shape
	})
	name := strings.Join(terms, " + ")
	if _, stretched := model.StretchedTerm(c.Model); stretched {
		name += ", anisotropic"
	} else if name == "" {
		name = "nugget alone"
	}
	if c.Chosen {
		name += " (chosen)"
	}
	return name
}

// candidates draw an anisotropic model along and across its own axis.
func (f figures) candidates() []report.Figure {
	caption := ""
	if f.noise > 0 {
		caption = "The line includes the mean error variance."
	}
	var charts []report.Chart
	var heights []float64
	for _, c := range f.Candidates {
		series := present.VariogramSeries(f.Bins, c.Model, f.noise, variogram.Binning{Cutoff: f.View.Cutoff}, present.Colour(0))
		if t, stretched := model.StretchedTerm(c.Model); stretched {
			series = nil
			for k, azimuth := range model.BothAxes(t) {
				b := variogram.Binning{Cutoff: f.View.Cutoff, Azimuth: azimuth, Tolerance: f.axes.View.Tolerance}
				along := present.VariogramSeries(f.axes.Directions[slices.Index(f.axes.View.Azimuths, azimuth)], c.Model, f.noise, b, present.Colour(k))
				along[1].Label = fmt.Sprintf("azimuth %.0f°", azimuth)
				series = append(series, along...)
			}
		}
		for _, s := range series {
			heights = append(heights, s.Y...)
		}
		charts = append(charts, f.chart(candidateName(c), caption, f.semivariance(), series...))
	}
	return list.Map(charts, func(c report.Chart) report.Figure {
		c.Y.Include = []float64{0, slices.Max(heights)}
		return c
	})
}

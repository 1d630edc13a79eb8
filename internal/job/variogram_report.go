package job

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// variogramFigures draws a variography with the same axes throughout.
type variogramFigures struct {
	*variography
	// length is the unit of distance, and squared that of a semivariance.
	length, squared string
}

func (r *run) presentVariography(v *variography) error {
	if !r.reporting() {
		return nil
	}
	squared := map[string]string{"none": "samples' unit²", "log": "of logarithms", "boxcox": "of Box-Cox values", model.Flexible: "of normal scores"}
	f := variogramFigures{v, r.lengthUnit(), squared[v.Transform]}
	r.answerVariography(v)
	r.findings.maps = []report.Figure{f.estimators(), f.cloud()}
	r.section("By direction", report.Panel{Figures: []report.Figure{f.directions(), f.surface()}})
	if len(v.Candidates) > 0 {
		charts, err := r.candidateCharts(f)
		if err != nil {
			return err
		}
		r.section("Candidate models", r.candidateTable(v), report.Panel{Figures: charts})
	}
	r.section("Other measures", report.Panel{Figures: f.otherMeasures()})
	return nil
}

func (r *run) answerVariography(v *variography) {
	r.answer(report.Lead(r.variogramLead(v)), report.Paragraph("The variogram shows how samples grow unlike with distance. This one is of "+r.variogramSubject(v)+"."))
	if v.hint != "" {
		r.answer(report.Caution(v.hint))
	}
	if len(v.Candidates) > 0 {
		r.answer(report.Paragraph("To use this model, give predict the same samples and trend, and:"), report.Code(v.pasted(v.Candidates[0])))
	}
}

func (r *run) variogramLead(v *variography) string {
	if len(v.Candidates) == 0 {
		return "No model could be fitted."
	}
	m := v.Candidates[0].Model
	if m.PracticalRange() == 0 {
		return "The samples show no spatial pattern: near ones are as unlike as far ones."
	}
	lead := "By the chosen model, samples are alike up to " + r.lengthText(m.PracticalRange()) + " apart"
	if t, stretched := stretchedTerm(m); stretched {
		lead += fmt.Sprintf(" along azimuth %.0f°, and %s across it", t.Azimuth, r.lengthText(t.Ratio*t.PracticalRange()))
	}
	return lead + ". " + report.Percent(m.Nugget/m.Sill()) + " of the variance is between samples side by side (the nugget)."
}

func stretchedTerm(m variogram.Model) (variogram.Term, bool) {
	for _, t := range m.Terms {
		if t.Ratio > 0 && t.Ratio < 1 {
			return t, true
		}
	}
	return variogram.Term{}, false
}

func (f variogramFigures) chart(title, caption, measure string, series ...report.Series) report.Chart {
	return report.Chart{
		Title: title, Caption: caption, Series: series,
		X: report.Axis{Label: "distance (" + f.length + ")", Include: []float64{0, f.View.Cutoff}}, Y: report.Axis{Label: measure, Include: []float64{0}},
	}
}

func (f variogramFigures) semivariance() string { return "semivariance (" + f.squared + ")" }

// level is a dashed line across a chart.
func (f variogramFigures) level(label string, y float64) report.Series {
	return report.Series{Label: label, Style: report.Dashed, X: []float64{0, f.View.Cutoff}, Y: []float64{y, y}, Colour: guideColour}
}

func binSeries(label string, style report.Style, colour int, bins []variogram.Bin, measure func(variogram.Bin) float64) report.Series {
	return report.Series{
		Label: label, Style: style, Colour: methodColour(colour), X: mapped(bins, func(b variogram.Bin) float64 { return b.Distance }),
		Y: mapped(bins, measure), Weights: mapped(bins, func(b variogram.Bin) float64 { return float64(b.Pairs) }),
	}
}

func classicGamma(b variogram.Bin) float64 { return b.Gamma }

func (f variogramFigures) estimators() report.Chart {
	return f.chart("Sample variogram", "Larger dots stand for more pairs. Where the robust estimate is far lower, a few extreme values drive the classic one.", f.semivariance(),
		f.level("variance", f.Variance), binSeries("classic", report.Points, 0, f.Bins, classicGamma),
		binSeries("robust (Cressie-Hawkins)", report.Line, 1, f.Bins, func(b variogram.Bin) float64 { return b.Robust }))
}

func (f variogramFigures) cloud() report.Chart {
	caption := "High dots at short distances are neighbours that disagree: " + outVariogramCloud.File + " names them."
	if len(f.Cloud) == cloudPairs {
		caption += fmt.Sprintf(" These are %d pairs taken at random.", cloudPairs)
	}
	pairs := report.Series{
		Label: "a pair of samples", Colour: report.DecisionRamp[0],
		X: mapped(f.Cloud, func(p variogram.Pair) float64 { return p.Distance }), Y: mapped(f.Cloud, func(p variogram.Pair) float64 { return p.Gamma }),
	}
	return f.chart("Variogram cloud", caption, f.semivariance(), pairs, binSeries("mean of a bin", report.Line, 6, f.Bins, classicGamma))
}

func (f variogramFigures) directions() report.Chart {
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

func (f variogramFigures) surface() report.Surface {
	const leastPairs = 5
	side, width := 2*f.View.MapCells+1, f.View.Cutoff/float64(f.View.MapCells)
	gammas := mapped(f.Map, func(c variogram.MapCell) float64 {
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
			Values: gammas, Colours: report.Stretched(f.semivariance(), report.VarianceRamp, gammas),
		},
	}
}

func (f variogramFigures) otherMeasures() []report.Figure {
	dots := func(measure func(variogram.Bin) float64) report.Series {
		return binSeries("", report.Points, 0, f.Bins, measure)
	}
	figures := []report.Figure{
		f.chart("Covariogram", "It falls to 0 where samples stop being alike.", "covariance ("+f.squared+")",
			f.level("", 0), dots(func(b variogram.Bin) float64 { return b.Covariance })),
		f.chart("Correlogram", "The covariance over the variance of all samples.", "correlation",
			f.level("", 0), dots(func(b variogram.Bin) float64 { return b.Correlation })),
	}
	if slices.ContainsFunc(f.Bins, func(b variogram.Bin) bool { return b.Relative >= 0 }) {
		figures = append(figures, f.chart("Relative variogram", "It is the steadier one where high values vary more than low ones.", "semivariance over squared mean",
			dots(func(b variogram.Bin) float64 { return b.Relative })))
	}
	return figures
}

func candidateName(c variogram.Candidate) string {
	terms := mapped(c.Model.Terms, func(t variogram.Term) string {
		if t.Shape == variogram.Matern {
			return fmt.Sprintf("matern %.3g", t.Nu)
		}
		return t.Shape
	})
	name := strings.Join(terms, " + ")
	if _, stretched := stretchedTerm(c.Model); stretched {
		name += ", anisotropic"
	} else if name == "" {
		name = "nugget alone"
	}
	if c.Chosen {
		name += " (chosen)"
	}
	return name
}

func (r *run) candidateTable(v *variography) report.Table {
	table := report.Table{
		Caption: "The score is the restricted log-likelihood less that of the chosen model: models within 2 of each other fit about equally well. " +
			"Models are fitted to the samples themselves, so they need not pass through the dots.",
		Header: []string{fmt.Sprintf("For %v, in quotes, with %v %s", optVariogram, optTransform, v.TransformSetting), "Score", "Nugget", "Reach"},
	}
	if r.Text(optFit) == "wls" {
		table.Caption = "The score is how much less the weighted misfit is than that of the chosen model. The fit has 15 bins of its own, whatever is drawn here."
	}
	table.Caption += " The chosen model comes first. The reach is the practical range, in " + r.lengthUnit() + "."
	for _, c := range v.Candidates {
		table.Rows = append(table.Rows, []string{
			c.Model.Rounded(), r.scoreText(v.lead(c)), report.Percent(c.Model.Nugget / c.Model.Sill()), report.Number(c.Model.PracticalRange()),
		})
	}
	return table
}

// candidateCharts draw an anisotropic model along and across its own axis.
func (r *run) candidateCharts(f variogramFigures) ([]report.Figure, error) {
	noise, caption := 0.0, ""
	if slices.ContainsFunc(f.Samples.ErrorVariance, func(e float64) bool { return e > 0 }) {
		noise, caption = stat.Mean(f.Samples.ErrorVariance, nil), "The line includes the mean error variance."
	}
	axes, err := r.describeAxes(f.variography)
	if err != nil {
		return nil, err
	}
	var charts []report.Chart
	var heights []float64
	for _, c := range f.Candidates {
		series := variogramSeries(f.Bins, c.Model, noise, variogram.Binning{Cutoff: f.View.Cutoff}, methodColour(0))
		if t, stretched := stretchedTerm(c.Model); stretched {
			series = nil
			for k, azimuth := range bothAxes(t) {
				b := variogram.Binning{Cutoff: f.View.Cutoff, Azimuth: azimuth, Tolerance: axes.View.Tolerance}
				along := variogramSeries(axes.Directions[slices.Index(axes.View.Azimuths, azimuth)], c.Model, noise, b, methodColour(k))
				along[1].Label = fmt.Sprintf("azimuth %.0f°", azimuth)
				series = append(series, along...)
			}
		}
		for _, s := range series {
			heights = append(heights, s.Y...)
		}
		charts = append(charts, f.chart(candidateName(c), caption, f.semivariance(), series...))
	}
	return mapped(charts, func(c report.Chart) report.Figure {
		c.Y.Include = []float64{0, slices.Max(heights)}
		return c
	}), nil
}

func bothAxes(t variogram.Term) []float64 { return []float64{t.Azimuth, math.Mod(t.Azimuth+90, 180)} }

// describeAxes returns the sample variograms along the axes of the anisotropic candidates.
func (r *run) describeAxes(v *variography) (variogram.Description, error) {
	view := variogram.View{Cutoff: v.View.Cutoff, Lag: v.View.Lag, Tolerance: 22.5, MaxPairs: v.View.MaxPairs / 10, Seed: v.View.Seed, Threads: v.View.Threads}
	for _, c := range v.Candidates {
		if t, stretched := stretchedTerm(c.Model); stretched {
			view.Azimuths = append(view.Azimuths, bothAxes(t)...)
		}
	}
	if view.Azimuths == nil {
		return variogram.Description{}, nil
	}
	return variogram.Describe(r.ctx, v.Samples, view)
}

package present

import (
	"fmt"
	"math"
	"strings"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/report"
)

func (s appendix) variogramBlocks() []report.Block {
	v := s.Review.Variogram
	if v == nil {
		return nil
	}
	chart := report.Chart{
		Title: "Sample variogram and model", Caption: "Larger dots stand for more pairs of samples.",
		X: report.Axis{Label: "distance (" + s.Site.Units().Length() + ")", Include: []float64{0}}, Y: report.Axis{Label: "semivariance", Include: []float64{0}},
	}
	if v.Thinned > 0 {
		chart.Caption += fmt.Sprintf(" They come from %d samples taken at random.", v.Thinned)
	}
	if v.Noise > 0 {
		chart.Caption += " The line includes the mean error variance."
	}
	for k, direction := range v.Directions {
		chart.Series = append(chart.Series, VariogramSeries(v.Bins[k], v.Level, v.Noise, direction, report.Palette[k])...)
	}
	return []report.Block{report.Paragraph(s.describeVariogram(v.Model)), chart}
}

// VariogramSeries returns a model's line and the bins' dots, in one direction.
func VariogramSeries(bins []variogram.Bin, v variogram.Model, noise float64, b variogram.Binning, colour string) []report.Series {
	dots, line := report.Series{Label: "samples", Colour: colour}, report.Series{Label: "model", Style: report.Line, Colour: colour}
	if b.Tolerance > 0 {
		dots.Label = fmt.Sprintf("samples, azimuth %.0f°", b.Azimuth)
	}
	for _, bin := range bins {
		dots.X, dots.Y, dots.Weights = append(dots.X, bin.Distance), append(dots.Y, bin.Gamma), append(dots.Weights, float64(bin.Pairs))
	}
	east, north := math.Sincos(b.Azimuth * math.Pi / 180)
	const steps = 150
	for i := range steps + 1 {
		h := b.Cutoff * max(1e-6, float64(i)/steps)
		line.X, line.Y = append(line.X, h), append(line.Y, v.Semivariance(h*east, h*north)+noise)
	}
	return []report.Series{line, dots}
}

func (s appendix) describeVariogram(v variogram.Model) string {
	text := fmt.Sprintf("The variogram shows how samples grow unlike with distance. It is that of %s, less the trend: %s. ", s.ScaleText(), breakable(v.Rounded()))
	if v.PracticalRange() == 0 {
		return text + "It has no spatial pattern, so a sample says no more about its surroundings than about the rest of the site."
	}
	if down := VerticalReach(v); down > 0 {
		text += fmt.Sprintf("The chart is of samples at one depth. Down a borehole, samples grow unlike over about %s m. ", report.Number(down))
	}
	return text + fmt.Sprintf("A sample says something about its surroundings up to about %s %s (the practical range). The nugget, which is variation between samples side by side, is %s of the variance.",
		report.Number(v.PracticalRange()), s.Site.Units().Length(), report.Percent(v.Nugget/v.Sill()))
}

// breakable lets a line end between the terms of a variogram.
func breakable(text string) string { return strings.ReplaceAll(text, ")+", ") + ") }

// VerticalReach is the longest practical range in depth, or 0 if no term has one.
func VerticalReach(m variogram.Model) (metres float64) {
	for _, t := range m.Terms {
		if t.Range = t.Vertical; t.Vertical > 0 && t.Sill > 0 {
			metres = max(metres, t.PracticalRange())
		}
	}
	return metres
}

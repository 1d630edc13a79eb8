package job

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// scaleText names the scale that the model was fitted on.
func (r *run) scaleText() string {
	value := r.record.Value
	if r.record.Shift != 0 {
		value = fmt.Sprintf("(%s + %.4g)", value, r.record.Shift)
	}
	switch r.record.Transform {
	case model.Flexible:
		return "the normal score of " + value
	case "log":
		return "the natural logarithm of " + value
	case "boxcox":
		return fmt.Sprintf("the Box-Cox transform of %s with power %v", value, r.record.Lambda)
	}
	return value
}

// trendResiduals returns the field's samples less their trend, on the
// transformed scale. Of more than most samples it takes so many at random.
func trendResiduals(field *model.Field, most int) engine.Samples {
	chosen := rand.New(rand.NewPCG(1, 1)).Perm(field.Samples.Len())
	s := field.Samples.Subset(chosen[:min(most, len(chosen))])
	coefficients, _ := field.Kriging.Coefficients()
	for j, c := range coefficients {
		for i := 0; i < s.Len() && !math.IsNaN(c); i++ {
			if j == 0 {
				s.Z[i] -= c
			} else {
				s.Z[i] -= c * s.Covariates[j-1].Values[i]
			}
		}
	}
	return s
}

func (r *run) variogramBlocks(field *model.Field) ([]report.Block, error) {
	const most = 6000
	v, residuals := field.Kriging.Variogram(), trendResiduals(field, most)
	chart := report.Chart{
		Title: "Sample variogram and model", Caption: "Larger dots stand for more pairs of samples.",
		X: report.Axis{Label: "distance (" + r.lengthUnit() + ")", Include: []float64{0}}, Y: report.Axis{Label: "semivariance", Include: []float64{0}},
	}
	cutoff := diagonal(boundOf(residuals.X, residuals.Y)) / 3
	if field.Samples.Len() > most {
		chart.Caption += fmt.Sprintf(" They come from %d samples taken at random.", most)
	}
	if residuals.Len() > 1000 && v.PracticalRange() > 0 {
		cutoff = min(cutoff, 3*v.PracticalRange())
	}
	noise := 0.0
	for _, e := range residuals.ErrorVariance {
		noise += e / float64(residuals.Len())
	}
	if noise > 0 {
		chart.Caption += " The line includes the mean error variance."
	}
	directions := []variogram.Binning{{Cutoff: cutoff}}
	if t, stretched := stretchedTerm(v); stretched {
		directions = mapped(bothAxes(t), func(azimuth float64) variogram.Binning {
			return variogram.Binning{Cutoff: cutoff, Azimuth: azimuth, Tolerance: 22.5}
		})
	}
	for k, direction := range directions {
		bins, err := variogram.Empirical(r.ctx, residuals, direction)
		if err != nil {
			return nil, err
		}
		chart.Series = append(chart.Series, variogramSeries(bins, v, noise, direction, report.Palette[k])...)
	}
	return []report.Block{report.Paragraph(r.describeVariogram(v)), chart}, nil
}

func variogramSeries(bins []variogram.Bin, v variogram.Model, noise float64, b variogram.Binning, colour string) []report.Series {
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

func (r *run) describeVariogram(v variogram.Model) string {
	text := fmt.Sprintf("The variogram shows how samples grow unlike with distance. It is that of %s, less the trend: %s. ", r.scaleText(), v.Rounded())
	if v.PracticalRange() == 0 {
		return text + "It has no spatial pattern, so a sample says no more about its surroundings than about the rest of the site."
	}
	return text + fmt.Sprintf("A sample says something about its surroundings up to about %s %s (the practical range). The nugget, which is variation between samples side by side, is %s of the variance.",
		report.Number(v.PracticalRange()), r.lengthUnit(), report.Percent(v.Nugget/v.Sill()))
}

func (r *run) coefficientBlocks() []report.Block {
	if len(r.record.Coefficients) == 0 {
		return nil
	}
	table := report.Table{Caption: "The terms of the trend of " + r.scaleText() + ".", Header: []string{"Term", "Coefficient", "Standard error"}, Rest: "run.json"}
	for _, c := range r.record.Coefficients {
		if c.StandardError == 0 {
			c.StandardError = math.NaN()
		}
		table.Rows = append(table.Rows, []string{c.Name, fmt.Sprintf("%.5g", c.Value), report.Number(c.StandardError)})
	}
	return []report.Block{table}
}

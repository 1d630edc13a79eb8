package job

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/flexible"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// flexibleModel returns nil unless the run fitted one.
func (r *run) flexibleModel() *flexible.Model {
	if m := r.findings.fitted; m != nil && m.Field != nil {
		return m.Field.Flexible
	}
	return nil
}

// distributionBlocks draw the flexible transform's distribution against the samples'.
func (r *run) distributionBlocks() []report.Block {
	const steps, mostDots = 120, 400
	m := r.flexibleModel()
	if m == nil {
		return nil
	}
	s := r.survey.Samples
	order := make([]int, s.Len())
	floats.Argsort(slices.Clone(s.Z), order)
	measured := report.Series{Label: "samples", Colour: report.Palette[1]}
	limits := report.Series{Label: "limits of samples that were not measured", Colour: "#8c8c8c"}
	for rank, i := range order {
		if s.Z[i] > 0 && (rank%(1+s.Len()/mostDots) == 0 || s.Len()-rank <= 10) {
			dots := &measured
			if s.Censored != nil && s.Censored[i] {
				dots = &limits
			}
			dots.X, dots.Y = append(dots.X, s.Z[i]), append(dots.Y, 100*(float64(rank)+0.5)/float64(s.Len()))
		}
	}
	all := slices.Concat(measured.X, limits.X)
	values := floats.LogSpan(make([]float64, steps), slices.Min(all), slices.Max(all)*math.Pow(slices.Max(all)/slices.Min(all), 0.05))
	band := report.Series{Label: "90% of the fits", Style: report.Band, X: values, Colour: report.Palette[0]}
	line := report.Series{Label: "fitted", Style: report.Line, X: values, Colour: report.Palette[0]}
	members := m.SharesBelow(values)
	for k := range values {
		shares := mapped(members, func(row []float64) float64 { return 100 * row[k] })
		slices.Sort(shares)
		band.Y, band.Upper, line.Y = append(band.Y, quantileOf(shares, 0.05)), append(band.Upper, quantileOf(shares, 0.95)), append(line.Y, stat.Mean(shares, nil))
	}
	chart := report.Chart{
		Title: "Fitted distribution and samples", Caption: "The line should follow the dots. A flat stretch is a range of values that hardly occurs.",
		X: report.Axis{Label: r.valueLabel(), Log: true}, Y: report.Axis{Label: "share at or below (%)", Include: []float64{0, 100}},
		Series: []report.Series{band, line, measured},
	}
	if len(limits.X) > 0 {
		chart.Series = append(chart.Series, limits)
	}
	text := "The transform is a curve fitted to the samples' own distribution. Many such curves fit them, and the results allow for that."
	if len(m.Spikes()) == 0 {
		text += " No sample stands out as a spike, such as shot or slag among ordinary soil would give."
	}
	return []report.Block{report.Paragraph(text), chart}
}

// spikeBlocks say in the answer that the model found spikes, if it did.
func (r *run) spikeBlocks() []report.Block {
	m := r.flexibleModel()
	if m == nil || len(m.Spikes()) == 0 {
		return nil
	}
	spikes := mapped(m.Spikes(), func(i int) string {
		return fmt.Sprintf("%.6g (%s)", r.survey.Z[i], r.site.samples.layer.Label(r.survey.rows[i]))
	})
	return []report.Block{report.Paragraph(fmt.Sprintf("Spikes were found in %d of the %s: %s. They are far above the samples around them, as scattered shot, slag or paint chips are. "+
		"Most such spots are missed by any survey, so the results allow for more of them, above all near these. That leaves ground uncertain although its own samples are low.",
		len(spikes), count(r.survey.Len(), "sample"), firstFew(spikes)))}
}

package simulate

import (
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

func (a analysis) tell(r *result.Result, byFolder map[string][]*areas) *present.Story {
	s, sums := present.Tell(r, a.run.Report), byFolder[placeOf(r).folder]
	inWords := func(t result.Total) string { return a.inWords(t, r) }
	s.TellModel()
	s.Say("Simulation", "%d realisations, seed %d", a.realisations, a.run.Seed)
	for i, sum := range sums {
		for k, totals := range sum.totals {
			s.SayFirst("Total", list.Map(totals, inWords)...)
			// Where there are parcels, the decision is made on them.
			if i == 0 {
				s.Answer(list.Map(totals, func(t result.Total) report.Block { return report.Lead(inWords(t)) })...)
			} else {
				s.Answer(report.Paragraph(strings.Join(list.Map(totals, inWords), " ")))
			}
			if limit := r.Analyte.WithUnit(totals[0].Threshold); sum.dug == nil {
				s.AddMaps(histogramOf(totals[0], limit, sum.over[k]))
			} else {
				s.AddMaps(histogramOf(totals[1], limit, sum.contaminated[k]), histogramOf(totals[2], limit, sum.dug[k]))
			}
		}
	}
	if len(r.Simulation.Totals) > 0 {
		s.Answer(report.Paragraph("These totals are what is truly over the limit, wherever it lies. To be sure of removing it, " +
			"the uncertain ground must be dug or sampled too, which costs more."))
	}
	s.TellLayers(func(layer *result.Result) *present.Story { return a.tell(layer, byFolder) })
	if s.TellTargets(); r.Cells != nil && r.Cells.Digest != nil && len(r.Cells.Digest.Extras) > 0 {
		a.showExamples(s, r.Cells.Digest.Extras)
	}
	return s
}

func (a analysis) showExamples(s *present.Story, examples []geo.Picture) {
	var figures []report.Figure
	for r, example := range examples {
		figures = append(figures, s.SiteMap(fmt.Sprintf("Realisation %d", r+1), "", present.Raster(example, s.ValueColours())))
	}
	s.Section("What the site could look like", report.Paragraph(fmt.Sprintf(
		"Each of the %d realisations agrees with the samples, and is as patchy as the real ground. None is a map to dig by: the prediction is their average.",
		a.realisations)), report.Panel{Figures: figures})
}

// inWords gives a total as a sentence.
func (a analysis) inWords(t result.Total, r *result.Result) string {
	limit, unit, size := r.Analyte.WithUnit(t.Threshold), "", 1.0
	switch t.Quantity {
	case quantityVolume, quantityDug:
		unit = " m³"
	case quantityArea:
		unit, size = areaUnit(t.Whole)
	}
	amount := func(v float64) string { return threeFigures(v/size) + unit }
	estimate := fmt.Sprintf("about %s, and with 90%% probability between %s and %s", amount(t.Mean), amount(t.Q05), amount(t.Q95))
	if amount(t.Q05) == amount(t.Mean) && amount(t.Q95) == amount(t.Mean) {
		estimate = amount(t.Mean) + ", with 90% probability or more"
	} else if t.Mean > t.Q95 || t.Mean < t.Q05 {
		estimate = fmt.Sprintf("with 90%% probability between %s and %s, but %s on average because of rare cases", amount(t.Q05), amount(t.Q95), amount(t.Mean))
	}
	switch t.Quantity {
	case quantityDug:
		return fmt.Sprintf("With the clean soil on top of it, the volume to dig is %s.", estimate)
	case quantityVolume:
		if a.targets.Layers != nil {
			return fmt.Sprintf("The contaminated volume is %s.", estimate)
		}
		return fmt.Sprintf("Dug to %s m, that is %s.", a.depth.Text, estimate)
	case quantityCost:
		return fmt.Sprintf("At %s per m³, it costs %s.", a.unitCost.Text, estimate)
	}
	if r.Layers != nil {
		limit += " in some layer"
	}
	return fmt.Sprintf("Of %s of %s, the area over %s is %s.", amount(t.Whole), t.Targets, limit, estimate)
}

// areaUnit suits a site of so many square metres.
func areaUnit(whole float64) (suffix string, squareMetres float64) {
	if whole >= 1e5 {
		return " ha", 1e4
	}
	return " m²", 1
}

// threeFigures rounds a quantity, and writes it without an exponent.
func threeFigures(v float64) string {
	if v <= 0 {
		return "0"
	}
	decimals := 2 - int(math.Floor(math.Log10(v)))
	step := math.Pow10(-decimals)
	return message.NewPrinter(language.English).Sprintf(fmt.Sprintf("%%.%df", max(0, decimals)), math.Round(v/step)*step)
}

func histogramOf(t result.Total, limit string, amounts []float64) report.Histogram {
	unit, size := areaUnit(t.Whole)
	title, label := "Total area", "area,"+unit
	if t.Quantity != quantityArea {
		title, label, size = map[string]string{quantityVolume: "Contaminated volume", quantityDug: "Volume to dig"}[t.Quantity], "volume, m³", 1
	}
	values := list.Map(amounts, func(amount float64) float64 { return amount / size })
	return report.Histogram{
		Title: fmt.Sprintf("%s of %s over %s", title, t.Targets, limit), Label: label, Count: "realisations", Values: values,
		Over: []report.Series{{Label: "90% interval", Style: report.Rule, X: []float64{t.Q05 / size, t.Q95 / size}}},
	}
}

package job

import (
	"fmt"
	"math"
	"slices"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/gisio"
)

// areas adds up the parcels or the cells, in square metres.
type areas struct {
	targets string
	whole   float64
	// over is by threshold and then by realisation.
	over [][]float64
}

func (s *simulation) newAreas(targets string) areas {
	a := areas{targets: targets}
	for range s.thresholds {
		a.over = append(a.over, make([]float64, s.realisations))
	}
	return a
}

func (a *areas) addTarget(values []float64, area float64, thresholds []level) {
	a.whole += area
	for k, t := range thresholds {
		for r, v := range values {
			if v > t.value {
				a.over[k][r] += area
			}
		}
	}
}

func (a *areas) add(part areas) {
	a.whole += part.whole
	for k, over := range part.over {
		floats.Add(a.over[k], over)
	}
}

// total is the distribution of an area, a volume or a cost over one limit.
type total struct {
	Targets   string  `json:"targets"`
	Threshold string  `json:"threshold"`
	Quantity  string  `json:"quantity"`
	Mean      float64 `json:"mean"`
	Median    float64 `json:"median"`
	Q05       float64 `json:"q05"`
	Q95       float64 `json:"q95"`
	// Whole is the quantity if every target were over the limit.
	Whole float64 `json:"whole"`
}

// The quantities of a total.
const (
	quantityArea   = "area_m2"
	quantityVolume = "volume_m3"
	quantityCost   = "cost"
)

func (t total) times(factor float64, quantity string) total {
	return total{t.Targets, t.Threshold, quantity, factor * t.Mean, factor * t.Median, factor * t.Q05, factor * t.Q95, factor * t.Whole}
}

// totals returns the area over the k-th threshold, then any volume and cost.
func (s *simulation) totals(a *areas, k int) []total {
	sorted := slices.Sorted(slices.Values(a.over[k]))
	totals := []total{{
		a.targets, s.thresholds[k].text, quantityArea,
		stat.Mean(sorted, nil), quantileOf(sorted, 0.5), quantileOf(sorted, 0.05), quantileOf(sorted, 0.95), a.whole,
	}}
	if s.Has(optDepth) {
		totals = append(totals, totals[0].times(s.Number(optDepth), quantityVolume))
	}
	if s.Has(optUnitCost) {
		totals = append(totals, totals[1].times(s.Number(optUnitCost), quantityCost))
	}
	return totals
}

// inWords gives a total as a sentence.
func (s *simulation) inWords(t total) string {
	unit, size := "", 1.0
	switch t.Quantity {
	case quantityVolume:
		unit = " m³"
	case quantityArea:
		unit, size = areaUnit(t.Whole)
	}
	amount := func(v float64) string { return threeFigures(v/size) + unit }
	estimate := fmt.Sprintf("about %s, and with 90%% probability between %s and %s", amount(t.Mean), amount(t.Q05), amount(t.Q95))
	if t.Mean > t.Q95 || t.Mean < t.Q05 {
		estimate = fmt.Sprintf("with 90%% probability between %s and %s, but %s on average because of rare cases", amount(t.Q05), amount(t.Q95), amount(t.Mean))
	}
	switch t.Quantity {
	case quantityVolume:
		return fmt.Sprintf("Dug to %s m, that is %s.", s.Text(optDepth), estimate)
	case quantityCost:
		return fmt.Sprintf("At %s per m³, it costs %s.", s.Text(optUnitCost), estimate)
	}
	return fmt.Sprintf("Of %s of %s, the area over %s is %s.", amount(t.Whole), t.Targets, t.Threshold, estimate)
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

func (s *simulation) writeTotals() error {
	record := &simulationRecord{Realisations: s.realisations, Seed: s.Int(optSeed), Totals: []total{}}
	s.record.Simulation = record
	numbers := make([]int64, s.realisations)
	for r := range numbers {
		numbers[r] = int64(r + 1)
	}
	each := []gisio.Field{gisio.IntegerField("realisation", numbers, nil)}
	for _, a := range s.areas {
		for k, threshold := range s.thresholds {
			each = append(each, gisio.RealField(threshold.field(a.targets+"_m2_gt_"), a.over[k]))
			label := "Total"
			for _, t := range s.totals(a, k) {
				s.say(label, "%s", s.inWords(t))
				record.Totals, label = append(record.Totals, t), ""
			}
		}
	}
	if len(record.Totals) == 0 {
		return nil
	}
	if err := s.writeTable(outTotalRealisations, each); err != nil {
		return err
	}
	return s.writeTable(outTotals, totalFields(record.Totals))
}

func totalFields(totals []total) []gisio.Field {
	var texts [3][]string
	var numbers [5][]float64
	for _, t := range totals {
		for j, text := range []string{t.Targets, t.Threshold, t.Quantity} {
			texts[j] = append(texts[j], text)
		}
		for j, number := range []float64{t.Mean, t.Median, t.Q05, t.Q95, t.Whole} {
			numbers[j] = append(numbers[j], number)
		}
	}
	var fields []gisio.Field
	for j, name := range []string{"targets", "threshold", "quantity"} {
		fields = append(fields, gisio.TextField(name, texts[j]))
	}
	for j, name := range []string{"mean", "median", "q05", "q95", "whole"} {
		fields = append(fields, gisio.RealField(name, numbers[j]))
	}
	return fields
}

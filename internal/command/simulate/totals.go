package simulate

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// The quantities of a total.
const (
	quantityArea   = "area_m2"
	quantityVolume = "volume_m3"
	quantityDug    = "dig_volume_m3"
	quantityCost   = "cost"
)

// areas adds up the parcels or the cells, in square metres.
type areas struct {
	targets      string
	thresholds   []level.Level
	realisations int
	whole        float64
	// over is by threshold and then by realisation.
	over [][]float64
	// contaminated and dug are volumes in the same order. Only a stack of layers has them.
	contaminated, dug [][]float64
	// totals has, for each threshold, the area and then any volumes and cost.
	totals [][]result.Total
}

func (a *areas) zeros() [][]float64 {
	return list.Map(a.thresholds, func(level.Level) []float64 { return make([]float64, a.realisations) })
}

// part returns the areas of one batch. It is safe for concurrent use.
func (a *areas) part(predictions []engine.Prediction, sizes []float64, squareMetres float64) areas {
	part := areas{over: a.zeros()}
	for i := range predictions {
		d, area := drawsOf(&predictions[i]), squareMetres*sizes[i]
		if d == nil {
			continue
		}
		part.whole += area
		for k, t := range a.thresholds {
			for r, v := range d.values {
				if v > t.Value {
					part.over[k][r] += area
				}
			}
		}
	}
	return part
}

func (a *areas) add(part areas) {
	a.whole += part.whole
	for k, over := range part.over {
		floats.Add(a.over[k], over)
	}
}

// total sums up a quantity's realisations against the k-th threshold.
func (a *areas) total(k int, quantity string, values []float64, whole float64) result.Total {
	sorted := slices.Sorted(slices.Values(values))
	return result.Total{
		Targets: a.targets, Threshold: a.thresholds[k].Text, Quantity: quantity, Whole: whole,
		Mean: stat.Mean(sorted, nil), Median: list.Quantile(sorted, 0.5), Q05: list.Quantile(sorted, 0.05), Q95: list.Quantile(sorted, 0.95),
	}
}

// conclude gives no volume for a thickness of 0.
func (a *areas) conclude(thickness float64, unitCost level.Level) {
	for k, over := range a.over {
		totals := []result.Total{a.total(k, quantityArea, over, a.whole)}
		if thickness > 0 {
			totals = append(totals, times(totals[0], thickness, quantityVolume))
		}
		if unitCost.Text != "" {
			totals = append(totals, times(totals[1], unitCost.Value, quantityCost))
		}
		a.totals = append(a.totals, totals)
	}
}

func times(t result.Total, factor float64, quantity string) result.Total {
	t.Quantity, t.Mean, t.Median, t.Q05, t.Q95, t.Whole = quantity, factor*t.Mean, factor*t.Median, factor*t.Q05, factor*t.Q95, factor*t.Whole
	return t
}

func (a analysis) writeTotals(out output.Folder, sums []*areas, totals []result.Total) error {
	if len(totals) == 0 {
		return nil
	}
	each := []gisio.Field{gisio.IntegerField("realisation", list.Map(list.Indices(a.realisations), func(r int) int64 { return int64(r + 1) }), nil)}
	for _, sum := range sums {
		for k, threshold := range sum.thresholds {
			each = append(each, gisio.RealField(threshold.Field(sum.targets+"_m2_gt_"), sum.over[k]))
			if sum.dug != nil {
				each = append(each, gisio.RealField(threshold.Field(sum.targets+"_m3_gt_"), sum.contaminated[k]), gisio.RealField(threshold.Field(sum.targets+"_dig_m3_gt_"), sum.dug[k]))
			}
		}
	}
	if err := out.WriteTable(outTotalRealisations.Path, each); err != nil {
		return err
	}
	return out.WriteTable(outTotals.Path, totalFields(totals))
}

func totalFields(totals []result.Total) []gisio.Field {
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

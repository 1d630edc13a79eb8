package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/note"
)

// pointOutExtremes warns of values that stand far above all others. They are kept.
func (v *Analyte) pointOutExtremes() {
	found, next := extremes(v.Z, v.NonDetect)
	if v.Extremes, v.NextHighest = found, next; len(found) == 0 {
		return
	}
	var labels []string
	for _, i := range found {
		labels = append(labels, fmt.Sprintf("%.6g (%s)", v.Z[i], v.Label(i)))
	}
	v.Log.Warnf("%v: kept %s of %s, far above the next highest, %.6g: %s. That may be a hot spot, or a slip in a unit or decimal mark: check it against the laboratory's report",
		v.Source, note.Count(len(found), "extreme value"), v.Name, next, note.FirstFew(labels))
}

// extremes returns the indices of the few highest values that stand apart, and
// the highest of the others. Unless a value is negative it works on logarithms,
// where the long tail of ordinary concentrations is no surprise. To stand apart
// is to be 4 robust standard deviations above the median and 1.5 above the next
// value; on logarithms, also 3 times that value.
func extremes(z []float64, nonDetect []bool) (found []int, next float64) {
	scale, leastGap := math.Log, math.Log(3)
	if slices.Min(z) < 0 {
		scale, leastGap = func(v float64) float64 { return v }, 0
	}
	var order []int
	for i, v := range z {
		if !nonDetect[i] && !math.IsInf(scale(v), 0) {
			order = append(order, i)
		}
	}
	const fewest = 8
	n := len(order)
	if n < fewest {
		return nil, 0
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(z[b], z[a]) })
	ranked := func(k int) float64 { return scale(z[order[k]]) }
	spread := (ranked(n/4) - ranked(n-1-n/4)) / 1.349 // a normal's interquartile range
	for k := max(1, n/20); k > 0; k-- {
		if ranked(k-1)-ranked(n/2) > 4*spread && ranked(k-1)-ranked(k) > max(1.5*spread, leastGap) {
			return order[:k], z[order[k]]
		}
	}
	return nil, 0
}

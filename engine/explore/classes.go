package explore

import "slices"

// Scheme is a way to divide values into classes.
type Scheme string

const (
	// EqualClasses have one width.
	EqualClasses Scheme = "equal"
	// TrimmedClasses give the lowest and the highest tenth a class each, and
	// divide the rest equally. Two such classes meet at the median.
	TrimmedClasses Scheme = "trimmed"
	// QuantileClasses hold equally many values.
	QuantileClasses Scheme = "quantile"
	// DeviationClasses are one standard deviation wide, and centred on the mean.
	DeviationClasses Scheme = "sd"
)

// Breaks returns the ascending limits between at most count classes. A value
// on a limit belongs below it. Limits that repeat, or that leave no value on
// one side, are left out.
func (s Scheme) Breaks(values []float64, count int) []float64 {
	if len(values) == 0 {
		return nil
	}
	sorted := slices.Sorted(slices.Values(values))
	least, greatest, n := sorted[0], sorted[len(sorted)-1], float64(count)
	all := Summarise(sorted, nil)
	var breaks []float64
	for k := 1.0; k < n; k++ {
		limit := plainQuantile(sorted, k/n)
		switch {
		case s == EqualClasses:
			limit = least + (greatest-least)*k/n
		case s == DeviationClasses:
			limit = all.Mean + (k-n/2)*all.SD
		case s == TrimmedClasses && count > 2:
			low, high := plainQuantile(sorted, 0.1), plainQuantile(sorted, 0.9)
			limit = low + (high-low)*(k-1)/(n-2)
		}
		if least <= limit && limit < greatest {
			breaks = append(breaks, limit)
		}
	}
	return slices.Compact(breaks)
}

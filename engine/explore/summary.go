// Package explore describes samples before any model is fitted to them: their
// distribution, the ground that each stands for, those that are unlike their
// neighbours, and how level, spread and density change from place to place.
package explore

import (
	"cmp"
	"math"
	"slices"
)

// Summary describes weighted values. Without any weight, every figure is NaN.
type Summary struct {
	// SD is √(Σw(z − Mean)² / Σw), so equal weights divide by n and not n − 1.
	Mean, SD float64
	// Skewness is 0 for equal values.
	Skewness float64
	// With equal weights the quartiles are those of R and of spreadsheets.
	Q1, Median, Q3 float64
}

// CV returns the coefficient of variation, or NaN unless the mean is above 0.
func (s Summary) CV() float64 {
	if s.Mean > 0 {
		return s.SD / s.Mean
	}
	return math.NaN()
}

// IQR returns the interquartile range.
func (s Summary) IQR() float64 { return s.Q3 - s.Q1 }

// Summarise describes finite values. The weights are 0 or more, or nil for
// equal ones. The areas of [Voronoi] cells as weights undo clustered sampling.
func Summarise(values, weights []float64) Summary {
	var z, w []float64
	for _, i := range ascending(values) {
		if weights == nil {
			z, w = append(z, values[i]), append(w, 1)
		} else if weights[i] > 0 {
			z, w = append(z, values[i]), append(w, weights[i])
		}
	}
	return summariseSorted(z, w)
}

// ascending returns the positions of the values, from the least to the greatest.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	return order
}

// summariseSorted takes ascending values with weights above 0.
func summariseSorted(z, w []float64) Summary {
	if len(z) == 0 {
		nan := math.NaN()
		return Summary{nan, nan, nan, nan, nan, nan}
	}
	var total, squares, first, second, third float64
	for i, weight := range w {
		total, squares, first = total+weight, squares+weight*weight, first+weight*(z[i]-z[0])
	}
	s := Summary{Mean: z[0] + first/total}
	for i, weight := range w {
		d := z[i] - s.Mean
		second, third = second+weight*d*d, third+weight*d*d*d
	}
	if s.SD = math.Sqrt(second / total); s.SD > 0 {
		s.Skewness = third / second / s.SD
	}
	// A quantile is the mean of the sorted values over a window of one effective
	// sample's weight, Σw²/Σw, that slides from the first to the last. Unlike
	// interpolation between values, it has no jump where a weight reaches 0.
	window := squares / total
	i, below := 0, 0.0
	quantile := func(p float64) float64 {
		from := p * (total - window)
		for ; i < len(z)-1 && below+w[i] <= from; i++ {
			below += w[i]
		}
		q := z[i]
		for j, edge := i+1, below+w[i]; j < len(z) && edge < from+window; j++ {
			q += (z[j] - z[j-1]) * (from + window - edge) / window
			edge += w[j]
		}
		return q
	}
	s.Q1, s.Median, s.Q3 = quantile(0.25), quantile(0.5), quantile(0.75)
	return s
}

// plainQuantile interpolates between ascending values, of which there is at least one.
func plainQuantile(sorted []float64, p float64) float64 {
	position := p * float64(len(sorted)-1)
	i := int(position)
	return sorted[i] + (position-float64(i))*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
}

// sortedMedian sorts the values and returns their median.
func sortedMedian(values []float64) float64 {
	slices.Sort(values)
	return plainQuantile(values, 0.5)
}

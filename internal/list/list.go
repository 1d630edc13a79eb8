// Package list picks from, maps and reads off slices.
package list

// Map returns the value of each item.
func Map[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// Pick returns the values at the indices, in their order.
func Pick[T any](values []T, indices []int) []T {
	return Map(indices, func(i int) T { return values[i] })
}

// Quantile puts the k-th of n sorted values at k/(n + 1), the chance that one
// more draw falls below it.
func Quantile(sorted []float64, q float64) float64 {
	last := len(sorted) - 1
	at := min(max(q*float64(last+2)-1, 0), float64(last))
	i := int(at)
	return sorted[i] + (at-float64(i))*(sorted[min(i+1, last)]-sorted[i])
}

// Indices returns 0 to n − 1.
func Indices(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

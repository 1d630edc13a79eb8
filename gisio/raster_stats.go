package gisio

import (
	"math"
	"slices"
)

// RasterStats describes the finite values of a raster. If there are none, all
// but the counts are NaN.
type RasterStats struct {
	Count int
	// Infinite counts the other cells that are not nodata, such as those
	// beyond the range of Float32.
	Infinite               int
	Min, Max, Mean, StdDev float64
	// Low and High are about the 1st and the 99th percentile.
	Low, High float64
}

// rasterTally gathers statistics in one pass and in fixed memory.
type rasterTally struct {
	count, infinite  int
	minimum, maximum float32
	// The sums are of differences from the first value, to keep their digits.
	first, sum, sumSquares float64
	// sample holds every value whose number is a multiple of stride.
	sample       []float32
	stride, next int
}

const (
	tallySample = 30_000
	// tallyThinning is odd, so that a stride never picks one column of a block.
	tallyThinning = 3
)

func (t *rasterTally) add(values []float32) {
	for _, v := range values {
		if !(math.Abs(float64(v)) <= math.MaxFloat32) {
			if math.IsInf(float64(v), 0) {
				t.infinite++
			}
			continue
		}
		if t.count == t.next {
			t.keep(v)
		}
		if v < t.minimum {
			t.minimum = v
		} else if v > t.maximum {
			t.maximum = v
		}
		d := float64(v) - t.first
		t.count, t.sum, t.sumSquares = t.count+1, t.sum+d, t.sumSquares+d*d
	}
}

func (t *rasterTally) keep(v float32) {
	if t.count == 0 {
		t.first, t.minimum, t.maximum, t.stride = float64(v), v, v, 1
	}
	if len(t.sample) == tallySample {
		for i := range tallySample / tallyThinning {
			t.sample[i] = t.sample[i*tallyThinning]
		}
		t.sample, t.stride = t.sample[:tallySample/tallyThinning], t.stride*tallyThinning
	}
	t.sample = append(t.sample, v)
	t.next += t.stride
}

func (t *rasterTally) stats() RasterStats {
	if t.count == 0 {
		nan := math.NaN()
		return RasterStats{Infinite: t.infinite, Min: nan, Max: nan, Mean: nan, StdDev: nan, Low: nan, High: nan}
	}
	n := float64(t.count)
	sorted := slices.Sorted(slices.Values(t.sample))
	tail := len(sorted) / 100
	return RasterStats{
		Count: t.count, Infinite: t.infinite, Min: float64(t.minimum), Max: float64(t.maximum),
		Mean: t.first + t.sum/n, StdDev: math.Sqrt(max(0, t.sumSquares-t.sum*t.sum/n) / n),
		Low: float64(sorted[tail]), High: float64(sorted[len(sorted)-1-tail]),
	}
}

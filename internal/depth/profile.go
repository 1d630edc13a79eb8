package depth

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Levels sorts the samples into groups of like depth and size, from the top
// down. Samples whose middles are at one depth stay together.
func Levels(depths []engine.Depth) (levels [][]int) {
	const most, smallest = 16, 5
	order, size := list.Indices(len(depths)), max(smallest, len(depths)/most)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(depths[i].Middle(), depths[j].Middle()) })
	for len(order) > 0 {
		end := min(size, len(order))
		for end < len(order) && (depths[order[end]].Middle() == depths[order[end-1]].Middle() || len(order)-end < smallest) {
			end++
		}
		levels, order = append(levels, order[:end]), order[end:]
	}
	return levels
}

// Level is the values at one depth of a profile.
type Level struct {
	Span engine.Depth
	// Middle is the mean of the samples' middles.
	Middle               float64
	Count                int
	Mean, Q1, Median, Q3 float64
}

// Profile sums up the values at each of the [Levels].
func Profile(depths []engine.Depth, values []float64) []Level {
	return list.Map(Levels(depths), func(samples []int) Level {
		own, sorted := list.Pick(depths, samples), slices.Sorted(slices.Values(list.Pick(values, samples)))
		return Level{
			Span: Span(own), Middle: stat.Mean(list.Map(own, engine.Depth.Middle), nil), Count: len(samples),
			Mean: stat.Mean(sorted, nil), Q1: list.Quantile(sorted, 0.25), Median: list.Quantile(sorted, 0.5), Q3: list.Quantile(sorted, 0.75),
		}
	})
}

// levelled returns the values with each level's mean moved to that of all.
func levelled(s engine.Samples) []float64 {
	z, overall := slices.Clone(s.Z), stat.Mean(s.Z, nil)
	for _, level := range Levels(s.Depths) {
		shift := overall - stat.Mean(list.Pick(s.Z, level), nil)
		for _, i := range level {
			z[i] += shift
		}
	}
	return z
}

// SideBySide lays the levels out from west to east, a step apart, as one flat survey
// without the profile. Where the step exceeds the site's width and a variogram's
// cutoff together, only samples of one level pair up, and none of one borehole.
func SideBySide(s engine.Samples, step float64) engine.Samples {
	flat := s.Plain()
	flat.X, flat.Z = slices.Clone(s.X), levelled(s)
	sheets := 0
	for _, level := range Levels(s.Depths) {
		first, taken := sheets, map[[2]float64]int{}
		for _, i := range level {
			spot := [2]float64{s.X[i], s.Y[i]}
			flat.X[i] += step * float64(first+taken[spot])
			taken[spot]++
			sheets = max(sheets, first+taken[spot])
		}
	}
	return flat
}

// Bin sums up the pairs of samples in one borehole whose middles are about Distance apart.
type Bin struct {
	Pairs int
	// Gamma is half their mean squared difference, and Model what a model expects of it, or NaN.
	Distance, Gamma, Model float64
}

// Variogram returns the sample variogram down the boreholes, less the profile.
// down, unless it is nil, is a model's semivariance of two points, nugget included.
func Variogram(s engine.Samples, down func(apart float64) float64) []Bin {
	const count = 12
	holes, z := Boreholes(s), levelled(s)
	spans := slices.Sorted(slices.Values(list.Map(holes, func(h Borehole) float64 { return h.Span.Thickness() })))
	bins, lag := make([]Bin, count), list.Quantile(spans, 0.9)/count
	for _, h := range holes {
		for k, i := range h.Samples {
			for _, j := range h.Samples[:k] {
				if apart := math.Abs(s.Depths[i].Middle() - s.Depths[j].Middle()); apart/lag < count {
					b := &bins[int(apart/lag)]
					*b = Bin{b.Pairs + 1, b.Distance + apart, b.Gamma + (z[i]-z[j])*(z[i]-z[j])/2, b.Model + expected(s.Depths[i], s.Depths[j], down)}
				}
			}
		}
	}
	return list.Map(slices.DeleteFunc(bins, func(b Bin) bool { return b.Pairs == 0 }), func(b Bin) Bin {
		n := float64(b.Pairs)
		return Bin{b.Pairs, b.Distance / n, b.Gamma / n, b.Model / n}
	})
}

// expected is the semivariance of two intervals' means: γ̄(a,b) − (γ̄(a,a) + γ̄(b,b))/2, and one nugget.
func expected(a, b engine.Depth, down func(float64) float64) float64 {
	if down == nil {
		return math.NaN()
	}
	const parts = 4
	mean := func(a, b engine.Depth) (sum float64) {
		for k := range parts * parts {
			sum += down(a.Slice(k/parts, parts).Middle()-b.Slice(k%parts, parts).Middle()) / (parts * parts)
		}
		return sum
	}
	return mean(a, b) - (mean(a, a)+mean(b, b))/2 + down(0)
}

package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/geokrige/geokrige-gis/internal/list"
)

// mostBreaks is as many as one ramp has colours to tell apart.
const mostBreaks = 7

// Graduated has classes between round breaks over the bulk of values, and a break at
// each limit. Where the values are skewed, the breaks grow by ratios. The ramp leaps at the first limit.
func Graduated(title string, ramp Ramp, values []float64, limits ...float64) *Colouring {
	const enough = 20_000
	var some []float64
	for i := 0; i < len(values); i += 1 + len(values)/enough {
		some = append(some, values[i])
	}
	sorted := sortFinite(some)
	breaks := withLimits(roundBreaks(sorted), limits)
	if len(breaks) == 0 {
		return Classed(title, Ramp{ramp.At(0.5)}, Number(sorted[0]))
	}
	c := Stepped(title, ramp, breaks, "")
	for i, b := range breaks {
		if slices.Contains(limits, b) {
			c.ticks[i].limit, c.labels[i] = true, c.labels[i]+" (limit)"
		}
	}
	if len(limits) > 0 {
		under := slices.Index(breaks, limits[0]) + 1
		for i := range c.colours {
			share := 0.36 * float64(i) / float64(max(1, under-1))
			if i >= under {
				share = 0.62 + 0.38*float64(i-under)/float64(max(1, len(breaks)-under))
			}
			c.colours[i] = ramp.At(share)
		}
	}
	return c
}

// Stepped has the classes that ascending breaks make. A value on a break belongs
// below it. With the suffix "%", the breaks are shares, and are written in per cent.
func Stepped(title string, ramp Ramp, breaks []float64, suffix string) *Colouring {
	shown := breaks
	if suffix == "%" {
		shown = list.Map(breaks, func(share float64) float64 { return 100 * share })
	}
	c := &Colouring{title: title, index: func(v float64) (class int) {
		for class < len(breaks) && v > breaks[class] {
			class++
		}
		return class
	}}
	c.labels, c.colours = intervals(ramp, exact(shown))
	for i := range c.labels {
		c.labels[i] += suffix
	}
	for i, text := range exact(shown) {
		c.ticks = append(c.ticks, tick{at: float64(i+1) / float64(len(c.colours)), text: text + suffix})
	}
	return c
}

// exact writes breaks with all their digits, since a limit must read as it was given.
func exact(breaks []float64) []string {
	return list.Map(breaks, func(v float64) string { return digits(v, 12) })
}

// roundBreaks returns none if the values are all equal.
func roundBreaks(sorted []float64) []float64 {
	last := len(sorted) - 1
	low, high := sorted[last/100], sorted[last-last/100]
	if low == high {
		low, high = sorted[0], sorted[last]
	}
	if !(high-low > 1e-9*math.Abs(high)) {
		return nil
	}
	positive, _ := slices.BinarySearch(sorted, math.SmallestNonzeroFloat64)
	if skewed := sorted[last/2]-low < (high-low)/3; skewed && low >= 0 && high >= 5*max(low, sorted[positive]) {
		return breaksByRatio(max(low, sorted[positive], high/1e7), high)
	}
	for step := roundStep((high - low) / mostBreaks); ; step = roundStep(2.6 * step) {
		var breaks []float64
		for k := math.Ceil(low / step); k*step < high; k++ {
			breaks = append(breaks, tidy(k*step))
		}
		if len(breaks) <= mostBreaks {
			return breaks
		}
	}
}

func breaksByRatio(low, high float64) (breaks []float64) {
	for _, factors := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 3, 5}, {1, 2, 5}, {1, 3}, {1}} {
		breaks = nil
		for power := int(math.Floor(math.Log10(low))); math.Pow10(power) < high; power++ {
			for _, factor := range factors {
				if v := tidy(factor * math.Pow10(power)); v >= low && v < high {
					breaks = append(breaks, v)
				}
			}
		}
		if len(breaks) <= mostBreaks {
			break
		}
	}
	return breaks
}

// tidy takes the error of arithmetic off a round number.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64)
	return v
}

// withLimits lets each limit take the place of a break that is close to it.
func withLimits(breaks, limits []float64) []float64 {
	kept := slices.Clone(limits)
	for i, b := range breaks {
		isClose := func(limit float64) bool {
			// The gap is that to the next break on the limit's side, where there is one.
			next := i + 1
			if limit < b && i > 0 || next == len(breaks) {
				next = i - 1
			}
			if next < 0 {
				return math.Abs(limit-b) <= 0.4*math.Abs(b)
			}
			return math.Abs(limit-b) <= 0.3*math.Abs(breaks[next]-b)
		}
		if !slices.ContainsFunc(limits, isClose) {
			kept = append(kept, b)
		}
	}
	slices.Sort(kept)
	return slices.Compact(kept)
}

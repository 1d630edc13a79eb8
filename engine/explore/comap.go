package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

// Comap divides points by two of their fields into panels, each to be drawn as
// a map of its own (Brunsdon, 2001).
type Comap struct {
	// Columns are the ranges of the first field and Rows those of the second, from low to high.
	Columns, Rows []ComapRange
	// Panels holds the indices of each panel's points, row by row. Since ranges
	// overlap, a point may be in several.
	Panels [][]int
	// Missing lists the points that lack a finite value of either field, and are in no panel.
	Missing []int
}

// ComapRange takes the values from Low to High, both included.
type ComapRange struct {
	Low, High float64
	// Count is the number of points in the range. Tied of them are beyond its
	// equal share, and are there because equal values are never parted.
	Count, Tied int
}

// NewComap cuts each of the fields a and b into so many ranges of equal count,
// of which neighbours share the fraction overlap. Ranges that ties make the
// same are kept once.
func NewComap(a, b []float64, ranges int, overlap float64) (Comap, error) {
	if len(a) != len(b) || ranges < 1 || !(overlap >= 0 && overlap < 1) {
		return Comap{}, engine.InputErrorf("fields of %d and %d values cannot be cut into %d ranges that overlap by %v: "+
			"give fields of one length, at least 1 range, and an overlap from 0 to below 1", len(a), len(b), ranges, overlap)
	}
	var c Comap
	var firsts, seconds []float64
	for i := range a {
		if a[i]*0+b[i]*0 != 0 {
			c.Missing = append(c.Missing, i)
			continue
		}
		firsts, seconds = append(firsts, a[i]), append(seconds, b[i])
	}
	if len(firsts) < ranges {
		return Comap{}, engine.TooFewSamplesErrorf("only %d of %d points have a value of both fields, too few for %d ranges: check the fields, or ask for fewer ranges", len(firsts), len(a), ranges)
	}
	c.Columns, c.Rows = equalCountRanges(firsts, ranges, overlap), equalCountRanges(seconds, ranges, overlap)
	for _, row := range c.Rows {
		for _, column := range c.Columns {
			var members []int
			for i := range a {
				if column.holds(a[i]) && row.holds(b[i]) {
					members = append(members, i)
				}
			}
			c.Panels = append(c.Panels, members)
		}
	}
	return c, nil
}

func (r ComapRange) holds(v float64) bool { return r.Low <= v && v <= r.High }

// equalCountRanges is Cleveland's equal-count rule: of n values each range
// takes n / (count (1 − overlap) + overlap). It sorts the values.
func equalCountRanges(values []float64, count int, overlap float64) (ranges []ComapRange) {
	slices.Sort(values)
	size, last := float64(len(values))/(float64(count)*(1-overlap)+overlap), -1
	for k := range count {
		start := float64(k) * (1 - overlap) * size
		// Rounding must leave no value between two ranges.
		first := min(last+1, int(math.RoundToEven(1+start))-1)
		last = min(len(values)-1, max(first, int(math.RoundToEven(size+start))-1))
		r := ComapRange{Low: values[first], High: values[last]}
		for _, v := range values {
			if r.holds(v) {
				r.Count++
			}
		}
		r.Tied = r.Count - (last - first + 1)
		if n := len(ranges); n == 0 || ranges[n-1].Low != r.Low || ranges[n-1].High != r.High {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// Bandwidth returns one standard deviation of a normal kernel for all panels of
// the points (x, y). It is Terrell's 1.08 σ n^(−1/6) for a panel of average
// size, which errs on the smooth side, so that chance makes few clusters.
func (c Comap) Bandwidth(x, y []float64) float64 {
	var xs, ys []float64
	for _, members := range c.Panels {
		for _, i := range members {
			xs, ys = append(xs, x[i]), append(ys, y[i])
		}
	}
	spread := math.Sqrt((stat.PopVariance(xs, nil) + stat.PopVariance(ys, nil)) / 2)
	return 1.08 * spread * math.Pow(float64(len(xs))/float64(len(c.Panels)), -1.0/6)
}

// Density returns a panel's points per unit of area at the centres of g's
// cells, row by row, under a normal kernel whose standard deviation is bandwidth.
func (c Comap) Density(panel int, x, y []float64, bandwidth float64, g grid.Grid) []float64 {
	bell := func(offset float64) float64 {
		if t := offset / bandwidth; math.Abs(t) < 5 {
			return math.Exp(-t*t/2) / (math.Sqrt(2*math.Pi) * bandwidth)
		}
		return 0
	}
	density, across := make([]float64, g.Len()), make([]float64, g.Cols)
	for _, i := range c.Panels[panel] {
		for col := range across {
			across[col] = bell(g.Centre(col, 0)[0] - x[i])
		}
		for row := range g.Rows {
			if down := bell(g.Centre(0, row)[1] - y[i]); down > 0 {
				for col, weight := range across {
					density[row*g.Cols+col] += down * weight
				}
			}
		}
	}
	return density
}

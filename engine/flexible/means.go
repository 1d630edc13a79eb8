package flexible

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// A table has a row for each standard deviation, deviationStep apart, and runs
// margin beyond the samples' scores.
const (
	tableRows, tableColumns = 64, 512
	deviationStep           = 1.0 / 20
	margin                  = 7
)

// meanTable holds the mean value of a normal score, by its mean and variance.
type meanTable struct {
	first, perScore float64
	values          [tableRows * tableColumns]float64
}

// newMeanTable blurs each row into the next.
func newMeanTable(value func(score float64) float64, least, greatest float64) *meanTable {
	t := &meanTable{first: least - margin, perScore: (tableColumns - 1) / (greatest - least + 2*margin)}
	for k := range tableColumns {
		t.values[k] = value(t.first + float64(k)/t.perScore)
	}
	for r := 1; r < tableRows; r++ {
		from, to := t.values[(r-1)*tableColumns:r*tableColumns], t.values[r*tableColumns:(r+1)*tableColumns]
		kernel, stride := blur(float64(2*r-1) * square(deviationStep*t.perScore))
		reach := len(kernel) / 2 * stride
		padded := slices.Concat(slices.Repeat(from[:1], reach), from, slices.Repeat(from[tableColumns-1:], reach))
		for k, weight := range kernel {
			simd.Axpy(to, weight, padded[k*stride:])
		}
	}
	return t
}

// blur returns the weights of a normal law with the given variance, in columns²,
// at every stride-th column.
func blur(variance float64) (weights []float64, stride int) {
	if variance < 0.6 {
		return []float64{variance / 2, 1 - variance, variance / 2}, 1
	}
	stride = max(1, int(0.7*math.Sqrt(variance)))
	half := int(5*math.Sqrt(variance))/stride + 1
	for k := -half; k <= half; k++ {
		weights = append(weights, math.Exp(-square(float64(k*stride))/(2*variance)))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights, stride
}

// curve is a table's mean value against the mean score, at one variance: a mix
// of two rows.
type curve struct {
	*meanTable
	rows  *[2 * tableColumns]float64
	share float64
}

func (t *meanTable) curve(variance float64) curve {
	r := min(int(math.Sqrt(variance)/deviationStep), tableRows-2)
	return curve{t, (*[2 * tableColumns]float64)(t.values[r*tableColumns:]), min(1, (variance/square(deviationStep)-float64(r*r))/float64(2*r+1))}
}

func (c curve) column(k int) float64 {
	return c.rows[k] + c.share*(c.rows[tableColumns+k]-c.rows[k])
}

// at interpolates, and is flat beyond the ends.
func (c curve) at(score float64) float64 {
	x := (score - c.first) * c.perScore
	k := int(x)
	if x < 0 {
		return c.column(0)
	} else if uint(k) > tableColumns-2 {
		return c.column(tableColumns - 1)
	}
	low := c.column(k)
	return low + (x-float64(k))*(c.column(k+1)-low)
}

// addAt adds weight times the curve at mean + factor·errors[i] to dst[i].
func (c curve) addAt(dst []float64, weight, mean, factor float64, errors []float64) {
	simd.AddLines(dst, errors, (mean-c.first)*c.perScore, factor*c.perScore, c.rows[:tableColumns], c.rows[tableColumns:], weight*(1-c.share), weight*c.share)
}

// score undoes at. Beyond the table's top it goes on in a straight line.
func (c curve) score(value float64) float64 {
	k := sort.Search(tableColumns-1, func(k int) bool { return c.column(k) > value })
	if k == 0 {
		return math.Inf(-1)
	}
	low := c.column(k - 1)
	return c.first + (float64(k-1)+(value-low)/max(c.column(k)-low, 1e-300))/c.perScore
}

package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// draws are one target's realisations. As the scale of a standard normal
// distribution, they give it their own frequencies and quantiles.
type draws struct{ values, sorted []float64 }

func (d *draws) Score(value float64) float64 {
	return math.Sqrt2 * math.Erfinv(1-2*d.shareAbove(value))
}

func (d *draws) Value(score float64) float64 {
	if len(d.sorted) == 0 {
		d.sorted = append(d.sorted, d.values...)
		slices.Sort(d.sorted)
	}
	return quantileOf(d.sorted, math.Erfc(-score/math.Sqrt2)/2)
}

func (d *draws) shareAbove(limit float64) float64 {
	above := 0
	for _, v := range d.values {
		if v > limit {
			above++
		}
	}
	return float64(above) / float64(len(d.values))
}

// quantileOf puts the k-th of n sorted values at k/(n + 1), the chance that one
// more draw falls below it.
func quantileOf(sorted []float64, q float64) float64 {
	last := len(sorted) - 1
	at := min(max(q*float64(last+2)-1, 0), float64(last))
	i := int(at)
	return sorted[i] + (at-float64(i))*(sorted[min(i+1, last)]-sorted[i])
}

// drawsOf returns nil for an empty prediction.
func drawsOf(p *engine.Prediction) *draws {
	d, _ := p.Distribution.Scale.(*draws)
	return d
}

package window

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
)

// blend interpolates the answers of a target's four nodes.
func blend(corners *[4]corner, answers []engine.Prediction) engine.Prediction {
	var value, variance, within float64
	var status engine.Status
	normal := true
	for k, c := range corners {
		a := &answers[k]
		value, variance, within = value+c.share*a.Value, variance+c.share*a.Variance, within+c.share*a.Within
		status |= a.Status
		normal = normal && a.Distribution.Scale == nil
	}
	p := engine.Gaussian(value, variance)
	p.Within, p.Status = within, status
	if !normal && variance > 0 {
		q := new(meanQuantiles)
		for k, c := range corners {
			q.shares[k], q.laws[k] = c.share, answers[k].Distribution
		}
		p.Distribution.Location, p.Distribution.Spread, p.Distribution.Scale = 0, 1, q
	}
	return p
}

// meanQuantiles is the scale of the law whose quantiles are the means of other
// laws' quantiles. It blends nodes that took different transforms.
type meanQuantiles struct {
	shares [4]float64
	laws   [4]engine.Distribution
}

func (q *meanQuantiles) Value(score float64) (value float64) {
	for k, share := range q.shares {
		if share == 0 {
			continue
		}
		d := &q.laws[k]
		v := d.Location + d.Spread*score
		if d.Scale != nil {
			v = d.Scale.Value(v)
		}
		value += share * v
	}
	return value
}

func (q *meanQuantiles) Score(value float64) float64 {
	// Beyond 9 standard deviations lies less than 1e-18.
	lo, hi := -9.0, 9.0
	switch {
	case q.Value(lo) > value:
		return math.Inf(-1)
	case q.Value(hi) <= value:
		return math.Inf(1)
	}
	for hi-lo > 1e-7 {
		if middle := (lo + hi) / 2; q.Value(middle) <= value {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}

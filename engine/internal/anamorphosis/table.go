// Package anamorphosis holds a distribution of any shape as its quantiles at
// evenly spaced normal scores.
package anamorphosis

import (
	"math"
	"sort"
)

const (
	knots    = 33
	maxScore = 3.2
	step     = 2 * maxScore / (knots - 1)
)

// Table is an [engine.Scale] for standard normal scores. It interpolates the
// logarithm of the height above a floor, if there is one, so that lognormal
// laws are held exactly and their tails go on as they should.
type Table struct {
	floor  float64
	levels [knots]float64
}

// New tabulates a quantile function of the normal score. No value is below
// floor, which may be -Inf.
func New(quantile func(score float64) float64, floor float64) *Table {
	t := &Table{floor: floor}
	for k := range t.levels {
		t.levels[k] = t.level(quantile(float64(k)*step - maxScore))
	}
	return t
}

// OfSorted tabulates the distribution of some thousand sorted draws.
func OfSorted(draws []float64, floor float64) *Table {
	last := float64(len(draws) - 1)
	return New(func(score float64) float64 {
		rank := max(0, min(last, math.Erfc(-score/math.Sqrt2)/2*float64(len(draws))-0.5))
		i := int(min(rank, last-1))
		return draws[i] + (rank-float64(i))*(draws[i+1]-draws[i])
	}, floor)
}

func (t *Table) level(value float64) float64 {
	if math.IsInf(t.floor, -1) {
		return value
	}
	return math.Log(max(value-t.floor, 1e-300))
}

// Value returns the quantile at a normal score.
func (t *Table) Value(score float64) float64 {
	x := (score + maxScore) / step
	k := int(max(0, min(x, knots-2)))
	level := t.levels[k] + (x-float64(k))*(t.levels[k+1]-t.levels[k])
	if math.IsInf(t.floor, -1) {
		return level
	}
	return t.floor + math.Exp(level)
}

// Score returns the normal score of the probability of at most value.
func (t *Table) Score(value float64) float64 {
	if value < t.floor {
		return math.Inf(-1)
	}
	level := t.level(value)
	above := sort.Search(knots, func(k int) bool { return t.levels[k] > level })
	k := max(0, min(above-1, knots-2))
	if t.levels[k+1] == t.levels[k] {
		return math.Copysign(math.Inf(1), float64(above)-0.5)
	}
	return (float64(k)+(level-t.levels[k])/(t.levels[k+1]-t.levels[k]))*step - maxScore
}

package flexible

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// part is what one member says of a point or a small cell: the normal law of its
// mean score, and the variance of the scores inside it.
type part struct{ mean, deviation, within float64 }

// part gives kriging's law the member's spread.
func (m *member) part(mean, deviation, within float64) part {
	factor := m.Spread.at(mean)
	return part{mean, factor * deviation, factor * factor * within}
}

// mixture is the members' laws of a point or a small cell, pooled. As an
// [engine.Scale] it maps standard normal scores.
type mixture struct {
	members []*member
	parts   []part
	// weights is nil if they are equal.
	weights []float64
	place   place
	point   bool
}

var _ engine.Scale = (*mixture)(nil)

func (x *mixture) weight(k int) float64 {
	if x.weights == nil {
		return 1 / float64(len(x.members))
	}
	return x.weights[k]
}

// The Gauss-Hermite rule of five nodes.
var hermite = [...]struct{ at, weight float64 }{
	{-2.856970013872806, 0.011257411327721}, {-1.355626179974266, 0.222075922005613}, {0, 0.533333333333333},
	{1.355626179974266, 0.222075922005613}, {2.856970013872806, 0.011257411327721},
}

// field returns the mean value of a member's field on the target, at a standard score.
func (x *mixture) field(k int, score float64) float64 {
	p := x.parts[k]
	return x.members[k].means.curve(p.within).at(p.mean + p.deviation*score)
}

func (x *mixture) constrained(k int, score float64) float64 {
	m, field := x.members[k], x.field(k, score)
	return field + m.rate(x.place)*(m.TaperedSize-field)
}

// moments returns the target's mean and mean square under one member.
func (x *mixture) moments(k int) (first, second float64) {
	m, p := x.members[k], x.parts[k]
	inside := m.means.curve(p.within)
	var rough float64
	for _, node := range hermite {
		score := p.mean + p.deviation*node.at
		value, grain := inside.at(score), 1.0
		if x.point && m.Grain != nil {
			grain = math.Exp(square(m.grainAt(m.warp.logValue(score))))
		}
		rough, second = rough+node.weight*value, second+node.weight*value*value*grain
	}
	first = m.means.curve(p.within + p.deviation*p.deviation).at(p.mean)
	second += first*first - rough*rough
	switch {
	case len(m.Scatters) == 0:
		return first, second
	case x.point:
		rate, size := m.rate(x.place), m.Spikes.meanSize()
		return first + rate*(size-first), second + rate*(size*size*math.Exp(square(m.Spikes.Spread))-second)
	}
	var mean, squares float64
	for j := range m.Scatters {
		rate := m.Scatters[j].rateAt(x.place)
		added := rate * m.Scatters[j].Size
		mean, squares = mean+(1-rate)*first+added, squares+square(1-rate)*second+2*(1-rate)*first*added+added*added
	}
	return mean / scatters, squares / scatters
}

func (x *mixture) distribution() engine.Distribution {
	var mean, squares float64
	for k := range x.members {
		first, second := x.moments(k)
		mean, squares = mean+x.weight(k)*first, squares+x.weight(k)*second
	}
	return engine.Distribution{Mean: mean, Variance: max(0, squares-mean*mean), Spread: 1, Scale: x}
}

// above returns the chance that a normal variable is above a limit.
func above(limit, mean, deviation float64) float64 {
	if deviation == 0 && limit == mean {
		return 0
	}
	switch t := (limit - mean) / deviation; {
	case t >= 0 && t < tailEnd:
		return tail().At(t)
	case t < 0 && t > -tailEnd:
		return 1 - tail().At(-t)
	case t < -8.5:
		return 1
	default:
		return math.Erfc(t/math.Sqrt2) / 2
	}
}

// tail holds the normal law's, which keeps eight digits up to tailEnd.
var tail = sync.OnceValue(func() *simd.Table {
	return simd.NewTable(func(t float64) float64 { return math.Erfc(t/math.Sqrt2) / 2 })
})

const tailEnd = 4

// pointAbove returns the chance that a point's logarithm is above log.
func (m *member) pointAbove(log float64, p part, rate float64) (chance float64) {
	if grain := m.grainAt(log); grain == 0 {
		chance = above(m.warp.score(log), p.mean, p.deviation)
	} else {
		for _, node := range hermite {
			chance += node.weight * above(m.warp.score(log-grain*node.at), p.mean, p.deviation)
		}
	}
	if rate > 0 {
		chance += rate * (above(log, m.Spikes.MeanLog, m.Spikes.Spread) - chance)
	}
	return chance
}

// cellAbove returns the chance that the mean of a small cell is above value.
func (m *member) cellAbove(value float64, p part, at place) (chance float64) {
	inside := m.means.curve(p.within)
	if len(m.Scatters) == 0 {
		return above(inside.score(value), p.mean, p.deviation)
	}
	for j := range m.Scatters {
		rate := m.Scatters[j].rateAt(at)
		chance += above(inside.score((value-rate*m.Scatters[j].Size)/max(1-rate, 1e-9)), p.mean, p.deviation) / scatters
	}
	return chance
}

// above returns one member's chance of more than a value, which has the given log.
func (x *mixture) above(k int, value, log float64) float64 {
	m := x.members[k]
	if x.point {
		return m.pointAbove(log, x.parts[k], m.rate(x.place))
	}
	return m.cellAbove(value, x.parts[k], x.place)
}

// Score returns the normal score of the chance of at most value.
func (x *mixture) Score(value float64) float64 {
	if !(value > 0) {
		return math.Inf(-1)
	}
	var chance float64
	log := math.Log(value)
	for k := range x.members {
		chance += x.weight(k) * x.above(k, value, log)
	}
	return -distuv.UnitNormal.Quantile(max(0, min(1, chance)))
}

// Value undoes Score.
func (x *mixture) Value(score float64) float64 { return x.members[0].warp.visible(x.solve(score)) }

// solve works on the logarithm, against which Score is nearly straight, so false
// position takes few steps; every fourth is a bisection, for the sake of jumps.
func (x *mixture) solve(score float64) float64 {
	score = max(-7, min(score, 30))
	lo, hi := math.Inf(1), math.Inf(-1)
	for k := range x.members {
		log := math.Log(max(x.field(k, score), 1e-300))
		lo, hi = min(lo, log), max(hi, log)
	}
	gap := func(log float64) float64 { return x.Score(math.Exp(log)) - score }
	under, over := gap(lo), gap(hi)
	// Grain and spikes can put the value outside the fields' own.
	for step := 0.1; over < 0 && step < 500; step *= 3 {
		lo, under, hi = hi, over, hi+step
		over = gap(hi)
	}
	for step := 0.1; under > 0 && step < 500; step *= 3 {
		hi, over, lo = lo, under, lo-step
		under = gap(lo)
	}
	for step := 1; step <= 80 && hi-lo > 1e-10; step++ {
		at := lo - under*(hi-lo)/(over-under)
		if step%4 == 0 || !(at > lo && at < hi) {
			at = (lo + hi) / 2
		}
		switch g := gap(at); {
		case math.Abs(g) < 1e-7:
			return math.Exp(at)
		case g < 0:
			lo, under = at, g
		default:
			hi, over = at, g
		}
	}
	return math.Exp(hi)
}

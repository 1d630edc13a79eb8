package flexible

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/anamorphosis"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// LeaveOneOut predicts each sample from the others, without drawing again.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	return m.unconstrained().LeaveOneOut(ctx)
}

func (p predictor) LeaveOneOut(ctx context.Context) (out []engine.Prediction, err error) {
	kriged := make([][]engine.Prediction, len(p.teams))
	for g, t := range p.teams {
		if kriged[g], err = p.pick(t.kriging).(engine.CrossValidator).LeaveOneOut(ctx); err != nil {
			return nil, err
		}
	}
	out = make([]engine.Prediction, p.samples.Len())
	return out, parallel.Do(ctx, p.opts.Threads, len(out), func() func(int) {
		return func(i int) {
			x := p.without(i, func(g int, _ float64) part {
				return part{kriged[g][i].Distribution.Mean, kriged[g][i].Distribution.Spread, kriged[g][i].Within}
			})
			out[i] = p.conclude(kriged, i, x.tabulated(), x.constrained)
		}
	})
}

// LeaveOut is a quick [Model.LeaveOneOut] of some samples, for a large survey.
// It takes each from the nearest others, whatever the neighbourhood.
func (m *Model) LeaveOut(samples []int) []engine.Prediction {
	out, within := make([]engine.Prediction, len(samples)), make([]float64, len(m.teams))
	var evaluators []*datum.Evaluator
	for g := 0; g < len(m.teams) && m.samples.Composites != nil; g++ {
		evaluators = append(evaluators, m.blocks.covariances[g].NewEvaluator(nil, block.Fair))
	}
	for k, i := range samples {
		t := m.samples.Target(i)
		for g, e := range evaluators {
			within[g] = e.Within(t.Support) * float64(max(t.Aliquots-1, 0)) / float64(max(t.Aliquots, 1))
		}
		d := m.without(i, func(g int, mean float64) part {
			return part{mean, math.Sqrt(float64(m.teams[g].variances[i])), within[g]}
		}).tabulated()
		out[k] = engine.Prediction{Value: d.Mean, Variance: d.Variance, Distribution: d}
	}
	return out
}

// tabulated is the distribution with quick quantiles, of which a score takes hundreds.
func (x *mixture) tabulated() engine.Distribution {
	d := x.distribution()
	d.Scale = pooled{anamorphosis.New(x.quantiles(), 0), x.members[0].warp.knots}
	return d
}

// quantiles returns what solve does, from the scores of some values: those are far
// cheaper than the values of scores. It halves the gaps in which the scores bend.
func (x *mixture) quantiles() func(score float64) float64 {
	const reach, widest, bend = 4.5, 0.8, 0.004
	type node struct{ log, score float64 }
	at := func(log float64) node { return node{log, max(-2*reach, min(x.Score(math.Exp(log)), 2*reach))} }
	nodes := []node{at(math.Log(x.solve(-reach)))}
	var fill func(lo, hi node, depth int)
	fill = func(lo, hi node, depth int) {
		middle := at((lo.log + hi.log) / 2)
		// Few samples lie far out in a tail.
		leeway := bend * math.Exp(square(middle.score)/4)
		if gap := hi.score - lo.score; depth < 9 && (gap > 2*widest || math.Abs(2*middle.score-lo.score-hi.score) > 8*leeway) {
			fill(lo, middle, depth+1)
			fill(middle, hi, depth+1)
			return
		}
		nodes = append(nodes, middle, hi)
	}
	fill(nodes[0], at(math.Log(x.solve(reach))), 0)
	return func(score float64) float64 {
		k, _ := slices.BinarySearchFunc(nodes[1:len(nodes)-1], score, func(n node, s float64) int { return cmp.Compare(n.score, s) })
		lo, hi := nodes[k], nodes[k+1]
		return math.Exp(lo.log + (hi.log-lo.log)*max(-1, min((score-lo.score)/max(hi.score-lo.score, 1e-9), 2)))
	}
}

// without returns what the members say of sample i from the others. law gives a
// team's normal law there, and may use the mean that the chain found.
func (m *Model) without(i int, law func(team int, mean float64) part) *mixture {
	x := &mixture{members: m.members, place: placeOf(m.samples, i), point: m.samples.Composites == nil || m.samples.Composites[i].Aliquots == 0}
	for g, t := range m.teams {
		var shared float64
		for _, one := range t.members {
			shared += float64(one.Scores[i]-one.Misses[i]) / float64(len(t.members))
		}
		p := law(g, shared)
		for _, one := range t.members {
			x.parts = append(x.parts, one.part(p.mean+float64(one.Scores[i]-one.Misses[i])-shared, p.deviation, p.within))
		}
	}
	x.weights = m.forget(i, x)
	return x
}

// forget returns weights that undo what the members learnt from sample i: each
// is the inverse of the chance that the member gave it. They are capped at √count
// times their mean, so that no one member takes all.
func (m *Model) forget(i int, x *mixture) []float64 {
	const window = 0.02
	weights, count := make([]float64, len(m.members)), float64(len(m.members))
	var total float64
	for k, one := range m.members {
		above := func(log float64) float64 { return x.above(k, math.Exp(log), log) }
		log, width := max(math.Log(m.samples.Z[i]), one.warp.first), window*one.warp.width
		if z := m.samples.Z[i]; z > 0 && m.samples.ErrorVariance != nil {
			width += math.Sqrt(math.Log1p(m.samples.ErrorVariance[i] / (z * z)))
		}
		chance := above(log-width) - above(log+width)
		if side := sideOf(m.samples, i); side < 0 {
			chance = 1 - above(log)
		} else if side > 0 {
			chance = above(log)
		}
		weights[k] = 1 / max(chance, 1e-12)
		total += weights[k]
	}
	most, total := total/math.Sqrt(count), 0
	for k := range weights {
		weights[k] = min(weights[k], most)
		total += weights[k]
	}
	for k := range weights {
		weights[k] /= total
	}
	return weights
}

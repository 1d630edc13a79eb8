package hked

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

const (
	// tuningSamples fix the overall level to about 2%.
	tuningSamples  = 4000
	mostNeighbours = 384
)

func (m *misses) rules(ways []Way) (rules []rule) {
	for _, way := range ways {
		switch way {
		case Linear:
			rules = append(rules, curveRule(m, way, math.Inf(1)))
		case LocalRegression:
			for _, width := range []float64{4, 2, 1} {
				rules = append(rules, curveRule(m, way, width))
			}
		default:
			for k := min(mostNeighbours, len(m.x)-1); k >= 12; k = k * 2 / 3 {
				rules = append(rules, rule{way: way, neighbours: k})
			}
		}
	}
	return rules
}

// tune picks the rule and strength under which the errors are likeliest, each
// with the variance that the other samples give it.
func (m *Model) tune(ctx context.Context, ways []Way) error {
	rules, n := m.rules(ways), len(m.x)
	count, neighbours := min(n, tuningSamples), 0
	ratios := make([][]float64, len(rules))
	for k := range rules {
		ratios[k], neighbours = make([]float64, count), max(neighbours, rules[k].neighbours)
	}
	squares, weights := make([]float64, count), make([]float64, count)
	err := parallel.Do(ctx, m.threads, count, func() func(int) {
		var a absence
		return func(task int) {
			i := task * n / count
			a.leaveOut(m.misses, i, neighbours)
			squares[task], weights[task] = m.u[i]*m.u[i], m.weight[i]
			for k := range rules {
				ratios[k][task] = a.logRatio(m.misses, &rules[k])
			}
		}
	})
	if err != nil {
		return err
	}
	m.rule = rules[0]
	m.rule.level, m.greatest = m.mean, m.mean
	_, best := profile(squares, weights, ratios[0], 0)
	best += math.Log(float64(count)) // Schwarz's price for a bandwidth and a strength
	for k, r := range rules {
		for _, r.strength = range []float64{0.25, 0.5, 0.75, 1} {
			var likelihood float64
			if r.level, likelihood = profile(squares, weights, ratios[k], r.strength); likelihood > best {
				m.rule, best, m.greatest = r, likelihood, r.factor(slices.Max(ratios[k]))
			}
		}
	}
	return nil
}

// profile returns the level at which the squared errors over their variances
// average 1, and their normal log-likelihood there, less a constant.
func profile(squares, weights, logRatios []float64, strength float64) (level, likelihood float64) {
	var total, logs float64
	for i, w := range weights {
		level += w * squares[i] * math.Exp(-strength*logRatios[i])
		total, logs = total+w, logs+w*strength*logRatios[i]
	}
	level /= total
	return level, -(total*math.Log(level) + logs) / 2
}

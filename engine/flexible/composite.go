package flexible

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A composite is a mean of values, and the field is one of scores. Given the mean
// score of its aliquots, which is linear in the field, its expected value is the
// warp's mean over their spread. So that score stands for the composite.

// unmix sets the logs of the composites to those of points with the same scores,
// under the state's warp and variogram and the sill that was drawn last.
func (c *chain) unmix() {
	for i, measured := range c.measured {
		if c.factor.Within[i] == 0 {
			continue
		}
		spread, score := c.deviation*math.Sqrt(c.factor.Within[i]), c.warp.score(c.logs[i])
		for step := 0; step < 20; step++ {
			mean, slope := c.warp.blurred(score, spread)
			gap := measured - mean
			if score += max(-3*spread, min(gap/slope, 3*spread)); math.Abs(gap) < 0.01 {
				break
			}
		}
		x := c.warp.logValue(score)
		c.anchor[i], c.logs[i] = c.anchor[i]+x-c.logs[i], x
	}
	c.rescore()
}

// blurNodes is the trapezoid rule of the normal law, which bears a warp's corners well.
var blurNodes = func() (nodes [13]struct{ at, weight float64 }) {
	const step = 0.7
	for k := range nodes {
		at := step * float64(k-5)
		nodes[k].at, nodes[k].weight = at, step*distuv.UnitNormal.Prob(at)
	}
	return nodes
}()

// blurred returns the log of the mean value of a normal score, and its derivative in that score's mean.
func (w *warp) blurred(score, spread float64) (log, slope float64) {
	var mean, rise float64
	for _, node := range blurNodes {
		x := w.logValue(score + spread*node.at)
		part := node.weight * math.Exp(x-w.first)
		mean, rise = mean+part, rise+part/w.slope(x)
	}
	return w.first + math.Log(mean), rise / mean
}

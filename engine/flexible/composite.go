package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
)

// A composite is a mean of values, and the field is one of scores. Given the mean
// score of its aliquots, which is linear in the field, its expected value is the
// warp's mean over their spread. So a composite has a warp of its own: the blurred one.

// unmix sets the composites' warps under a factor. Their spread takes the sill from
// the scores as they would be without it, so that it follows from the state alone.
func (c *chain) unmix(f *vecchia.Factor) {
	if c.mixed > 0 {
		c.blurs = c.blurs[:0]
		c.rescore()
		c.blur(f, math.Sqrt(c.whiten(f)/f.Freedom()))
	}
}

// blur sets them for the given root of the sill. Each lies between a point's warp
// and that of the most varied composite, which is exact for a lognormal.
func (c *chain) blur(f *vecchia.Factor, deviation float64) {
	most := max(slices.Max(f.Within), 1e-300)
	c.blurred, c.blurs = c.warp.blurredBy(deviation*math.Sqrt(most)), reuse.Resize(c.blurs, c.Len())
	floats.ScaleTo(c.blurs, 1/most, f.Within)
	c.rescore()
}

// warpOf returns that of sample i, which is valid until the next call.
func (c *chain) warpOf(i int) *warp {
	if len(c.blurs) == 0 || c.blurs[i] == 0 {
		return &c.warp
	}
	var slopes [steps]float64
	for j, own := range c.warp.slopes {
		slopes[j] = own + c.blurs[i]*(c.blurred.slopes[j]-own)
	}
	c.between = newWarp(c.knots, slopes, c.warp.scores[0]+c.blurs[i]*(c.blurred.scores[0]-c.warp.scores[0]))
	return &c.between
}

// logSlopes returns the part that the warps' slopes have in the density of the measured samples.
func (c *chain) logSlopes() (sum float64) {
	for i, x := range c.anchor[:c.Primary] {
		if j := c.knots.step(x); c.side[i] == 0 {
			sum += math.Log(c.warp.slopes[j] + c.blurs[i]*(c.blurred.slopes[j]-c.warp.slopes[j]))
		}
	}
	return sum
}

// logDensityOfMixed is [warpWalk.logDensity] where the scores are not linear in the slopes.
func (w *warpWalk) logDensityOfMixed(d *warpDraw) float64 {
	w.offsets = append(w.offsets[:0], w.offset...)
	w.bends = d.bends
	w.stretchOffsets(d, 1)
	w.unmix(w.factor)
	copy(w.offset, w.offsets)
	return d.logPrior(&w.lean) + w.logSlopes() + w.counts[censoredColumn]*d.logStretch + w.counts[secondaryColumn]*d.logOthers - float64(w.Len())/2*math.Log(w.whiten(w.factor))
}

// blurNodes is the trapezoid rule of the normal law, which bears a warp's corners well.
var blurNodes = func() (nodes [10]struct{ at, weight float64 }) {
	const step = 0.85
	for k := range nodes {
		at := step * float64(k-4)
		nodes[k].at, nodes[k].weight = at, step*distuv.UnitNormal.Prob(at)
	}
	return nodes
}()

// blurredBy returns the warp of the mean value of normal scores with the given deviation.
func (w *warp) blurredBy(spread float64) warp {
	var scores [steps + 1]float64
	score := w.scores[0]
	for j := range scores {
		var slope float64
		for range 30 {
			var log float64
			log, slope = w.blurredAt(score, spread)
			gap := w.first + float64(j)*w.width - log
			if score += max(-2*spread, min(gap*slope, 2*spread+w.width*w.slopes[max(j-1, 0)])); !(math.Abs(gap) > 0.03) {
				break
			}
		}
		scores[j], score = score, score+slope*w.width
	}
	var slopes [steps]float64
	for j := range slopes {
		slopes[j] = max((scores[j+1]-scores[j])/w.width, 1e-3*w.slopes[j])
	}
	return newWarp(w.knots, slopes, scores[0])
}

// blurredAt returns the log of the mean value of a normal score, and the slope of the blurred warp there.
func (w *warp) blurredAt(score, spread float64) (log, slope float64) {
	var mean, rise float64
	middle := w.logValue(score)
	for _, node := range blurNodes {
		x := w.logValue(score + spread*node.at)
		part := node.weight * math.Exp(min(x-middle, 300))
		if mean += part; x <= w.last() {
			rise += part / w.slopes[w.step(x)]
		} else {
			rise += part / w.slope(x)
		}
	}
	return middle + math.Log(mean), mean / rise
}

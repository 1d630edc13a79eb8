package flexible

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// The prior of a warp. The logarithms of its slopes follow a line, which is a
// Box-Cox power, plus a random walk whose steps now and then are large. Both
// centre on nothing, which is a lognormal.
const (
	// tiltSpread is the standard deviation of the line, from its middle to an end.
	tiltSpread = 0.8
	// usualWalk is the median size of the walk's steps, and walkSpread the
	// standard deviation of that size's logarithm.
	usualWalk, walkSpread = 0.08, 0.6
	// walkFreedom is that of the steps' Student law.
	walkFreedom = 3.0
)

// bends are the parameters of a warp.
type bends struct {
	logSlopes     [steps]float64
	tilt, logWalk float64
}

func (b *bends) logPrior(lean *[steps]float64) float64 {
	walk, drift, product := usualWalk*math.Exp(b.logWalk), 2*b.tilt/(steps-1), 1.0
	for j := 1; j < steps; j++ {
		t := (b.logSlopes[j] - b.logSlopes[j-1] - (lean[j] - lean[j-1]) - drift) / walk
		product *= 1 + t*t/walkFreedom
	}
	return -(walkFreedom+1)/2*math.Log(product) - (steps-1)*b.logWalk - square(b.tilt/tiltSpread)/2 - square(b.logWalk/walkSpread)/2
}

func (b *bends) slopes() (slopes [steps]float64) {
	for j, s := range b.logSlopes {
		slopes[j] = math.Exp(s)
	}
	return slopes
}

// The scores are linear in the slopes, in the offsets of the censored samples,
// in those of the spikes and in the secondary variables. These are their columns.
const (
	censoredColumn  = steps
	spikeColumn     = steps + 1
	secondaryColumn = steps + 2
	columns         = steps + 3
)

// warpDraw is a warp under way.
type warpDraw struct {
	bends
	// logStretch is that of a common factor on the censored samples' offsets, and logOthers
	// that of one on the secondary variables.
	logStretch, logOthers float64
	factors               [columns]float64
}

// warpWalk takes Metropolis steps on the warp. With the variogram fixed, and the
// trend and the sill integrated out, a step needs no pass over the samples.
type warpWalk struct {
	*chain
	gram    [columns * columns]float64
	counts  [columns]float64
	now     warpDraw
	density float64
	offsets []float64
}

func (w *warpWalk) logDensity(d *warpDraw) float64 {
	if w.mixed > 0 {
		return w.logDensityOfMixed(d)
	}
	var squares float64
	for j, f := range d.factors {
		squares += f * simd.Dot(d.factors[:], w.gram[j*columns:])
	}
	// The scores' common scale is free, so each carries one power of it.
	jacobian := simd.Dot(d.logSlopes[:], w.counts[:]) + w.counts[censoredColumn]*d.logStretch + w.counts[secondaryColumn]*d.logOthers
	return d.logPrior(&w.lean) + jacobian - float64(w.Len())/2*math.Log(squares)
}

func (w *warpWalk) try(change func(d *warpDraw)) {
	next := w.now
	change(&next)
	if density := w.logDensity(&next); w.accepts(density - w.density) {
		w.now, w.density = next, density
	}
}

// raise multiplies a run of slopes by exp(by).
func (d *warpDraw) raise(from, to int, by float64) {
	factor := math.Exp(by)
	for j := from; j < to; j++ {
		d.logSlopes[j], d.factors[j] = d.logSlopes[j]+by, d.factors[j]*factor
	}
}

func (w *warpWalk) sweep() {
	for j := range steps {
		from, to := 0, j+1
		if j >= steps/2 {
			from, to = j, steps
		}
		w.try(func(d *warpDraw) { d.raise(j, j+1, w.jump(0.3)) })
		w.try(func(d *warpDraw) { d.raise(from, to, w.jump(0.3)) })
	}
	for range 3 {
		w.try(func(d *warpDraw) {
			by := w.jump(0.4)
			d.tilt += by
			for j := range steps {
				d.raise(j, j+1, by*(2*float64(j)/(steps-1)-1))
			}
		})
		w.try(func(d *warpDraw) { d.tilt += w.jump(0.8) })
		w.try(func(d *warpDraw) { d.logWalk += w.jump(0.5) })
		w.try(func(d *warpDraw) {
			d.logStretch += w.jump(0.2)
			d.factors[censoredColumn] = math.Exp(d.logStretch)
		})
		if w.counts[secondaryColumn] > 0 {
			w.try(func(d *warpDraw) {
				d.logOthers += w.jump(0.15)
				d.factors[secondaryColumn] = math.Exp(d.logOthers)
			})
		}
	}
}

func (c *chain) drawWarp() {
	w := warpWalk{chain: c, now: warpDraw{bends: c.bends}}
	w.gram, w.counts = c.scoreColumns()
	copy(w.now.factors[:], c.warp.slopes[:])
	w.now.factors[censoredColumn], w.now.factors[spikeColumn], w.now.factors[secondaryColumn] = 1, 1, 1
	w.density = w.logDensity(&w.now)
	w.sweep()

	// The scale is pinned, so that it cannot drift out of range.
	pin := w.now.logSlopes[c.knots.step(c.median)]
	w.now.raise(0, steps, -pin)
	c.bends = w.now.bends
	c.stretchOffsets(&w.now, math.Exp(-pin))
	c.rescore()
	c.unmix(c.factor)
}

// stretchOffsets multiplies them all by a scale, and those of each column by its factor.
func (c *chain) stretchOffsets(d *warpDraw, scale float64) {
	for i := range c.offset {
		if c.offset[i] *= scale; i >= c.Primary {
			c.offset[i] *= d.factors[secondaryColumn]
		} else if !c.spike[i] {
			c.offset[i] *= d.factors[censoredColumn]
		}
	}
}

// scoreColumns returns the products of the columns' whitened residuals, and how
// many samples' densities each column's factor multiplies.
func (c *chain) scoreColumns() (gram [columns * columns]float64, counts [columns]float64) {
	n := c.Len()
	c.work = reuse.Resize(c.work, columns*n)
	clear(c.work)
	for i, x := range c.anchor {
		step := c.knots.step(x)
		for j := range step {
			c.work[j*n+i] = c.knots.width
		}
		c.work[step*n+i] = c.knots.run(step, x)
		column := step
		switch {
		case i >= c.Primary:
			column = secondaryColumn
		case c.spike[i]:
			column = spikeColumn
		case c.side[i] != 0:
			column = censoredColumn
		}
		c.work[column*n+i] += c.offset[i]
		counts[column]++
	}
	c.factor.Whiten(c.work, columns)
	for j := range columns {
		c.factor.Detrend(c.work[j*n : (j+1)*n])
	}
	linalg.Gram(c.work, columns, n, gram[:])
	return gram, counts
}

func square(x float64) float64 { return x * x }

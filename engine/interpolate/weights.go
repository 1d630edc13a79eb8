package interpolate

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/internal/delaunay"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/weight"
)

// inversePower returns d2^(−power/2). Whole powers avoid the slow logarithm.
func inversePower(d2, power float64) float64 {
	whole := int(power)
	if float64(whole) != power {
		return math.Exp(-power / 2 * math.Log(d2))
	}
	product := 1.0
	if whole&1 == 1 {
		product = math.Sqrt(d2)
	}
	for range whole / 2 {
		product *= d2
	}
	return 1 / product
}

// inverseDistance weights the samples at xs, ys. On a sample, whose weight is
// infinite, it returns that sample's value.
func inverseDistance(xs, ys, zs []float64, x, y, power float64) float64 {
	var sum, total float64
	xs, ys = xs[:len(zs)], ys[:len(zs)]
	if power == 2 {
		for i, z := range zs {
			dx, dy := xs[i]-x, ys[i]-y
			w := 1 / (dx*dx + dy*dy)
			sum, total = sum+w*(z-zs[0]), total+w
		}
	} else {
		for i, z := range zs {
			dx, dy := xs[i]-x, ys[i]-y
			w := inversePower(dx*dx+dy*dy, power)
			sum, total = sum+w*(z-zs[0]), total+w
		}
	}
	if mean := sum / total; !math.IsNaN(mean) && !math.IsInf(sum+total, 0) {
		return zs[0] + mean
	}
	value, least := math.NaN(), math.Inf(1)
	for i, z := range zs {
		if d := math.Hypot(xs[i]-x, ys[i]-y); d < least {
			value, least = z, d
		}
	}
	return value
}

// faint is the exponent past which an unbounded kernel is cut: a weight of 1e-6.
const faint = 13.8

// reach returns the multiple of the bandwidth beyond which the weight is 0.
func reach(kernel gwr.Kernel) float64 {
	switch kernel {
	case gwr.Gaussian:
		return math.Sqrt(2 * faint)
	case gwr.Exponential:
		return faint
	}
	return 1
}

// kernelMean weights the samples at xs, ys, all within reach, for the squared
// bandwidth b2. If all lie where the kernel ends, they count alike.
func kernelMean(xs, ys, zs []float64, x, y float64, kernel gwr.Kernel, b2 float64) float64 {
	var sum, total float64
	weigh := weight.Named(string(kernel))
	for i, z := range zs {
		dx, dy := xs[i]-x, ys[i]-y
		w := weigh((dx*dx + dy*dy) / b2)
		sum, total = sum+w*(z-zs[0]), total+w
	}
	switch {
	case len(zs) == 0:
		return math.NaN()
	case !(total > 1e-24):
		return kernelMean(xs, ys, zs, x, y, gwr.Boxcar, b2)
	}
	return zs[0] + sum/total
}

// meshMean interpolates the values of a mesh's points, and is NaN outside its hull.
func meshMean(method Method, c *delaunay.Cursor, zs []float64, x, y float64) float64 {
	weigh := c.Linear
	if method == Natural {
		weigh = c.Natural
	}
	weights := weigh(x, y)
	if len(weights) == 0 {
		return math.NaN()
	}
	// Differences from the heaviest keep a plateau, and a sample, exact.
	heaviest := weights[0]
	for _, w := range weights {
		if w.Share > heaviest.Share {
			heaviest = w
		}
	}
	var sum float64
	for _, w := range weights {
		sum += w.Share * (zs[w.Index] - zs[heaviest.Index])
	}
	return zs[heaviest.Index] + sum
}

// gathered is a copy of some samples, side by side.
type gathered struct{ x, y, z []float64 }

func (g *gathered) keep(n int) { g.x, g.y, g.z = g.x[:n], g.y[:n], g.z[:n] }

func (g *gathered) add(m *Model, i int) {
	g.x, g.y, g.z = append(g.x, m.x[i]), append(g.y, m.y[i]), append(g.z, m.z[i])
}

// set copies the first most samples of near, other than skip, and returns the
// squared distance of the last.
func (g *gathered) set(m *Model, near []neighbour.Neighbour, skip, most int) (d2 float64) {
	g.keep(0)
	for _, n := range near {
		if n.Index != skip && len(g.z) < most {
			g.add(m, n.Index)
			d2 = n.Distance2
		}
	}
	return d2
}

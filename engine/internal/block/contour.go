package block

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// leastCompact is the area over the squared perimeter of a 1:10 rectangle.
	// In thinner blocks the contour integral cancels too much.
	leastCompact = 0.02
	maxContour   = 600
)

// contour holds nodes along a block's edges, each with its step dx, dy.
type contour struct{ x, y, dx, dy, r, value []float64 }

// selfMean returns the mean correlation between two points of the block, if
// the block is compact and has few enough edges. The divergence theorem, taken
// twice, gives it as
//
//	−∮∮ Φ(r) dl·dl' / area²,   Φ(r) = ∫₀ʳ uH(u) du.
func (b *boundary) selfMean(c *contour, accuracy Accuracy) (mean float64, ok bool) {
	width := 2 * b.area / b.perimeter
	longest := min(2.1*width, 1.5)
	if b.part.Smooth || b.part.Compact {
		longest = min(longest, 0.6)
	}
	if b.area < leastCompact*b.perimeter*b.perimeter || 3*float64(len(b.edges))+6*b.perimeter/longest > maxContour {
		return 0, false
	}
	potential, order := b.part.Potential(), 6
	if accuracy != Fine {
		order = 3
	}
	c.x, c.y, c.dx, c.dy = c.x[:0], c.y[:0], c.dx[:0], c.dy[:0]
	var sum float64
	for _, e := range b.edges {
		panels := math.Ceil(e.length / longest)
		length, g := e.length/panels, &gauss[order]
		if length < longest/5 {
			g = &gauss[3]
		}
		// Φ has a kink along the diagonal of a panel with itself, so that pair
		// is integrated over the distance alone.
		for k, at := range gauss[order].at {
			r := at * length
			sum += panels * length * gauss[order].weight[k] * (length - r) * r * r * potential.At(r)
		}
		for panel := range int(panels) {
			earlier := len(c.x)
			for k, at := range g.at {
				t, step := (float64(panel)+at)*length, g.weight[k]*length
				x, y := e.x+t*e.tx, e.y+t*e.ty
				c.evaluate(potential, earlier, x, y)
				sum += step * (e.tx*simd.Dot(c.value, c.dx) + e.ty*simd.Dot(c.value, c.dy))
				c.x, c.y, c.dx, c.dy = append(c.x, x), append(c.y, y), append(c.dx, step*e.tx), append(c.dy, step*e.ty)
			}
		}
	}
	return -2 * sum / (b.area * b.area), true
}

// evaluate sets value to Φ between x, y and each of the first n nodes.
func (c *contour) evaluate(potential *simd.Table, n int, x, y float64) {
	c.r, c.value = slices.Grow(c.r[:0], n)[:n], slices.Grow(c.value[:0], n)[:n]
	clear(c.value)
	simd.Distances(c.r, c.x, c.y, x, y, &simd.Metric{1, 0, 0, 1})
	potential.Add(c.value, c.r, 1)
	for i, r := range c.r {
		c.value[i] *= r * r
	}
}

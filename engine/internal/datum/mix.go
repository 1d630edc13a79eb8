package datum

import (
	"math"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
)

// Mix is the area of a composite sample. Its mean is taken at nodes: few as seen
// from afar, and many from close by.
type Mix struct {
	engine.Composite
	// radius is half the diagonal of its bound.
	radius float64
	levels [levels]func() points
}

// The levels of detail.
const (
	afar = iota
	nearby
	beside
	inside
	levels
)

var slicesAt = [levels]int{afar: 1, nearby: 4, beside: 9, inside: 36}

// points are weighted offsets from a centre.
type points struct{ dx, dy, weights []float64 }

var onePoint = points{[]float64{0}, []float64{0}, []float64{1}}

func newMix(c engine.Composite) *Mix {
	m := &Mix{Composite: c, radius: math.Hypot(c.Area.Size()) / 2}
	for level, count := range slicesAt {
		m.levels[level] = sync.OnceValue(func() (p points) {
			p.dx, p.dy, p.weights = block.Rule(c.Area, count)
			return p
		})
	}
	return m
}

// pointsAt returns an item's at a level of detail.
func (it *Item) pointsAt(level int) points {
	if it.Mix == nil {
		return onePoint
	}
	return it.Mix.levels[level]()
}

func (it *Item) radius() float64 {
	if it.Mix == nil {
		return 0
	}
	return it.Mix.radius
}

// spread returns the variances and the covariance of the offsets.
func (p points) spread() (xx, xy, yy float64) {
	for k, w := range p.weights {
		xx, xy, yy = xx+w*p.dx[k]*p.dx[k], xy+w*p.dx[k]*p.dy[k], yy+w*p.dy[k]*p.dy[k]
	}
	return xx, xy, yy
}

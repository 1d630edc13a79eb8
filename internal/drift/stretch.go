package drift

import (
	"math"

	"github.com/paulmach/orb"
)

// mostStacks is the most points around which a decay may be stretched, since each is then looked at.
const mostStacks = 20

// stretch makes ellipses of the circles around points, as a prevailing wind does to fallout. The zero value makes none.
type stretch struct {
	// azimuth is the long axis in degrees clockwise from north, and ratio its length over the short one's.
	azimuth, ratio float64
	sin, cos       float64
}

// stretches are those that a fit tries, none being the first.
var stretches = func() []stretch {
	all := []stretch{{}}
	for _, ratio := range []float64{1.3, 1.6, 2, 3} {
		for azimuth := 0.0; azimuth < 180; azimuth += 15 {
			sin, cos := math.Sincos(azimuth * math.Pi / 180)
			all = append(all, stretch{azimuth, ratio, sin, cos})
		}
	}
	return all
}()

// distance returns the radius of the circle with the area of the ellipse through p around the nearest stack.
func (s stretch) distance(stacks []orb.Point, p orb.Point) float64 {
	least := math.Inf(1)
	for _, stack := range stacks {
		dx, dy := p[0]-stack[0], p[1]-stack[1]
		along, across := dx*s.sin+dy*s.cos, dx*s.cos-dy*s.sin
		least = min(least, along*along/s.ratio+across*across*s.ratio)
	}
	return math.Sqrt(least)
}

// steepest is the most that the distance changes by a step of 1.
func (s stretch) steepest() float64 { return math.Sqrt(max(1, s.ratio)) }

// stacksOf returns the points of a layer that has only a few of those, and otherwise nil.
func stacksOf(geometries []orb.Geometry) (stacks []orb.Point) {
	for _, g := range geometries {
		if p, ok := g.(orb.Point); ok && len(stacks) < mostStacks {
			stacks = append(stacks, p)
		} else if g != nil {
			return nil
		}
	}
	return stacks
}

package variogram

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
)

// Covariance returns the covariance of two points that lie dx east and dy north
// of each other. It includes the nugget where both are 0. Like the other
// formulas of a model, it needs one that passes [Model.Check].
func (m Model) Covariance(dx, dy float64) float64 {
	if dx == 0 && dy == 0 {
		return m.Sill()
	}
	var sum float64
	for _, t := range m.Terms {
		major, minor := t.axes().scaled(dx, dy)
		sum += t.Sill * covar.ShapeOf(t.Shape, t.Nu).At(math.Hypot(major, minor))
	}
	return sum
}

// Semivariance returns half the expected squared difference of two points that
// lie dx east and dy north of each other.
func (m Model) Semivariance(dx, dy float64) float64 { return m.Sill() - m.Covariance(dx, dy) }

// SemivarianceDown returns half the expected squared difference of two points in
// one borehole that lie so many metres apart. It includes the nugget.
func (m Model) SemivarianceDown(apart float64) float64 {
	sum := m.Nugget
	for _, t := range m.Terms {
		if t.Vertical > 0 {
			sum += t.Sill * (1 - covar.ShapeOf(t.Shape, t.Nu).At(math.Abs(apart)/t.Vertical))
		}
	}
	return sum
}

// PracticalRange returns the longest practical range among the terms that have
// a sill, and 0 for a pure nugget.
func (m Model) PracticalRange() float64 {
	var longest float64
	for _, t := range m.Terms {
		if t.Sill > 0 {
			longest = max(longest, t.PracticalRange())
		}
	}
	return longest
}

// PracticalRange returns the distance along the major axis at which the term's
// correlation has fallen to 0.05, or to 0 for a spherical term.
func (t Term) PracticalRange() float64 { return t.Range * t.reach() }

// reach is the practical range over the range.
func (t Term) reach() float64 {
	if t.Shape == Spherical {
		return 1
	}
	shape := covar.ShapeOf(t.Shape, t.Nu)
	near, far := 0.0, 64.0
	for range 60 {
		if middle := (near + far) / 2; shape.At(middle) > 0.05 {
			near = middle
		} else {
			far = middle
		}
	}
	return far
}

// axes turn an offset into its parts along a term's major and minor axes, each
// in units of that axis's range.
type axes struct{ sin, cos, perMajor, perMinor float64 }

func (t Term) axes() axes {
	if t.Ratio == 0 {
		return axes{0, 1, 1 / t.Range, 1 / t.Range}
	}
	sin, cos := math.Sincos(t.Azimuth * (math.Pi / 180))
	return axes{sin, cos, 1 / t.Range, 1 / (t.Range * t.Ratio)}
}

func (a axes) scaled(dx, dy float64) (major, minor float64) {
	return (dx*a.sin + dy*a.cos) * a.perMajor, (dx*a.cos - dy*a.sin) * a.perMinor
}

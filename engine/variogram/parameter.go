package variogram

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
)

// parameter is a number of a model that is being fitted. Its coordinate is the
// nugget itself, which may vanish, the azimuth in radians, or the log of any
// other number: on that scale the ridge where sill and range trade is straight.
type parameter struct {
	role      role
	term      int
	low, high float64
}

type role int

const (
	roleNugget role = iota
	roleSill
	roleRange
	roleAzimuth
	roleRatio
)

// Bounds, in a survey's standard units.
const (
	// leastNugget keeps the matrices of smooth models factorisable.
	leastNugget         = 1e-8
	leastSill, mostSill = 1e-8, 1e5
	// longestReach bounds the practical range. Beyond it the samples see only
	// the start of the variogram, and the sill grows without changing the fit.
	longestReach = 3
	leastRatio   = 0.05
)

// parametersOf lists the unknown numbers of a form, for samples this far apart.
func parametersOf(form Model, spacing float64) []parameter {
	var list []parameter
	add := func(value float64, p parameter) {
		if isUnknown(value) {
			list = append(list, p)
		}
	}
	add(form.Nugget, parameter{roleNugget, 0, leastNugget, mostSill})
	for i, t := range form.Terms {
		reach := t.reach()
		add(t.Sill, parameter{roleSill, i, math.Log(leastSill), math.Log(mostSill)})
		add(t.Range, parameter{roleRange, i, math.Log(spacing / reach), math.Log(longestReach / reach)})
		add(t.Azimuth, parameter{roleAzimuth, i, math.Inf(-1), math.Inf(1)})
		add(t.Ratio, parameter{roleRatio, i, math.Log(leastRatio), 0})
	}
	return list
}

func (p parameter) field(m *Model) *float64 {
	switch p.role {
	case roleNugget:
		return &m.Nugget
	case roleSill:
		return &m.Terms[p.term].Sill
	case roleRange:
		return &m.Terms[p.term].Range
	case roleAzimuth:
		return &m.Terms[p.term].Azimuth
	default:
		return &m.Terms[p.term].Ratio
	}
}

// get returns the parameter's coordinate in m, brought within its bounds.
func (p parameter) get(m Model) float64 {
	v := *p.field(&m)
	switch {
	case p.role == roleAzimuth:
		v *= math.Pi / 180
	case p.role == roleRatio && v == 0:
	case p.role != roleNugget:
		v = math.Log(v)
	}
	return min(max(v, p.low), p.high)
}

func (p parameter) set(m *Model, v float64) {
	if p.role == roleAzimuth {
		v *= 180 / math.Pi
	} else if p.role != roleNugget {
		v = math.Exp(v)
	}
	*p.field(m) = v
}

// lagCovariance evaluates a model's terms, and their derivatives in each
// parameter, at many offsets. It belongs to one goroutine.
type lagCovariance struct {
	model      Model
	parameters []parameter
	shapes     []*covar.Shape
	axes       []axes
	// value leaves the nugget out, and so the nugget's derivative is all 0.
	value       []float64
	derivatives [][]float64
	u, slope    []float64
}

func newLagCovariance(m Model, parameters []parameter) *lagCovariance {
	c := &lagCovariance{model: m, parameters: parameters, derivatives: make([][]float64, len(parameters))}
	for _, t := range m.Terms {
		c.shapes = append(c.shapes, covar.ShapeOf(t.Shape, t.Nu))
		c.axes = append(c.axes, t.axes())
	}
	return c
}

func zeroed(buffer []float64, n int) []float64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

func (c *lagCovariance) evaluate(dx, dy []float64) {
	c.value, c.u = zeroed(c.value, len(dx)), zeroed(c.u, len(dx))
	for j := range c.derivatives {
		c.derivatives[j] = zeroed(c.derivatives[j], len(dx))
	}
	for i, t := range c.model.Terms {
		a, u := c.axes[i], c.u
		for k := range u {
			major, minor := a.scaled(dx[k], dy[k])
			u[k] = math.Sqrt(major*major + minor*minor)
		}
		c.shapes[i].Add(c.value, u, t.Sill)
		c.differentiate(i, dx, dy)
	}
}

// differentiate fills in the derivatives that belong to one term. All but the
// sill's are −u·dC/du, the slope, times the derivative of −log u.
func (c *lagCovariance) differentiate(term int, dx, dy []float64) {
	t, shape, a := c.model.Terms[term], c.shapes[term], c.axes[term]
	var slope []float64
	for j, p := range c.parameters {
		d := c.derivatives[j]
		switch {
		case p.term != term || p.role == roleNugget:
		case p.role == roleSill && len(c.shapes) == 1:
			copy(d, c.value)
		case p.role == roleSill:
			shape.Add(d, c.u, t.Sill)
		case p.role == roleRange:
			shape.AddSlope(d, c.u, t.Sill)
			slope = d
		default:
			if slope == nil {
				c.slope = zeroed(c.slope, len(d))
				slope = c.slope
				shape.AddSlope(slope, c.u, t.Sill)
			}
			ofMajor, ofMinor := 0.0, 1.0
			if p.role == roleAzimuth {
				ofMajor, ofMinor = 1/t.Ratio-t.Ratio, 0
			}
			for k, u := range c.u {
				if u > 0 {
					major, minor := a.scaled(dx[k], dy[k])
					d[k] = slope[k] * minor * (ofMajor*major + ofMinor*minor) / (u * u)
				}
			}
		}
	}
}

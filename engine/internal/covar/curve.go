package covar

import (
	"math"
	"sync"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// curve is a function of u in one of the forms that the vector kernels know.
// It is no interface, so that buffers passed to it can stay on the stack.
type curve struct {
	family family
	cubic  simd.Cubic
	table  func() *simd.Table
}

type family int

const (
	decay   family = iota // cubic(u)·exp(−u)
	bell                  // cubic(u²)·exp(−u²)
	compact               // cubic(u)·(1−u) below 1
	tabulated
)

// tabulate returns the curve of f, whose table is built on first use.
func tabulate(atZero float64, f func(u float64) float64) curve {
	return curve{family: tabulated, table: sync.OnceValue(func() *simd.Table {
		return simd.NewTable(func(u float64) float64 {
			if u == 0 {
				return atZero
			}
			return f(u)
		})
	})}
}

func (c *curve) at(u float64) float64 {
	switch c.family {
	case decay:
		return c.cubic.At(u) * math.Exp(-u)
	case bell:
		return c.cubic.At(u*u) * math.Exp(-u*u)
	case compact:
		return c.cubic.At(min(u, 1)) * max(1-u, 0)
	}
	return c.table().At(u)
}

func (c *curve) add(dst, u []float64, weight float64) {
	scaled := simd.Cubic{weight * c.cubic[0], weight * c.cubic[1], weight * c.cubic[2], weight * c.cubic[3]}
	switch c.family {
	case decay:
		simd.AddDecay(dst, u, scaled)
	case bell:
		simd.AddBell(dst, u, scaled)
	case compact:
		simd.AddCompact(dst, u, scaled)
	case tabulated:
		c.table().Add(dst, u, weight)
	}
}

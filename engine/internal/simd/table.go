package simd

import "math"

// A table cuts every octave from 2^-48 to 2^32 into 8 segments, so that the
// leading bits of a number are the index of its segment.
const (
	segmentShift = 52 - 3
	firstSegment = (1023-48)<<3 - 1 // the segment that stands for 0
	lastSegment  = (1023 + 32) << 3
	tableLow     = 0x1p-48 * (1 - 1.0/32)
	tableHigh    = 0x1p32
	tableOrder   = 8
)

// Table is a function on u ≥ 0 held as polynomials. It is good to about 1e-12
// for a function that is smooth between powers of two, whatever it does at 0.
type Table struct {
	segments [lastSegment - firstSegment + 1][tableOrder]float64
}

// NewTable tabulates f, which it calls at increasing arguments. Below 2^-48
// the table gives f(0), and from 2^32 on it gives f(2^32).
func NewTable(f func(u float64) float64) *Table {
	t := new(Table)
	t.segments[0][0] = f(0)
	var nodes [tableOrder]float64
	for k := range nodes {
		nodes[k] = -math.Cos(math.Pi*(float64(k)+0.5)/tableOrder) / 16
	}
	for s := 1; s < len(t.segments)-1; s++ {
		start := math.Float64frombits(uint64(s+firstSegment) << segmentShift)
		_, exponent := math.Frexp(start)
		c := &t.segments[s]
		for k, node := range nodes {
			c[k] = f(start + math.Ldexp(node+1.0/16, exponent-1))
		}
		interpolate(c, &nodes)
	}
	t.segments[len(t.segments)-1][0] = f(tableHigh)
	return t
}

// interpolate replaces values at the nodes by the coefficients of their
// polynomial: divided differences, then Newton's form multiplied out.
func interpolate(c, nodes *[tableOrder]float64) {
	for k := 1; k < tableOrder; k++ {
		for i := tableOrder - 1; i >= k; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-k])
		}
	}
	for k := tableOrder - 2; k >= 0; k-- {
		for i := k; i < tableOrder-1; i++ {
			c[i] -= nodes[k] * c[i+1]
		}
	}
}

// At returns the function's value at u.
func (t *Table) At(u float64) float64 {
	if !(u > tableLow) {
		u = tableLow
	}
	bits := math.Float64bits(min(u, tableHigh))
	c := &t.segments[bits>>segmentShift-firstSegment]
	x := math.Float64frombits(bits&(1<<segmentShift-1)|1023<<52) - (1 + 1.0/16)
	return c[0] + x*(c[1]+x*(c[2]+x*(c[3]+x*(c[4]+x*(c[5]+x*(c[6]+x*c[7]))))))
}

// Add adds weight times the function's value at u[i] to dst[i].
func (t *Table) Add(dst, u []float64, weight float64) {
	u = u[:len(dst)]
	if vector {
		addTableAVX2(dst, u, &t.segments[0][0], weight)
		return
	}
	for i, v := range u {
		dst[i] += weight * t.At(v)
	}
}

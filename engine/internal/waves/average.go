package waves

import (
	"math"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// chunk is the number of targets in one matrix product.
	chunk = 64
	// maxStrips bounds the columns and the rows of a grid that are remembered.
	maxStrips = 128
)

// Averager integrates waves over supports, in closed form, for one goroutine. The zero value is ready.
type Averager struct {
	origin [3]float64
	waves  *waves
	// strips finds, by centre and width, the means along each axis in store,
	// as real and imaginary parts.
	// A cell's mean of exp(iω·s) is the product of its column's and its row's.
	strips [3]map[[2]float64]int
	store  [3][]float64
	// damping holds what a strip of some width keeps of each wave along an axis.
	damping [3][]float64
	widths  [3]float64
	rows    []float64
	// corner and sum have an entry for each wave.
	corner, sum []complex128
}

func turn(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// average sets the start of each target's row of out to a variable's means on it.
func (a *Averager) average(w *waves, variable int, targets []engine.Target, out []float64, stride int) {
	a.waves, a.strips = w, [3]map[[2]float64]int{{}, {}, {}}
	a.widths = [3]float64{-1, -1, -1}
	width := 2 * len(w.frequency[0])
	a.rows = reuse.Resize(a.rows, chunk*width)
	for from := 0; from < len(targets); from += chunk {
		some := targets[from:min(from+chunk, len(targets))]
		for i := range some {
			row := a.rows[i*width : (i+1)*width]
			if some[i].Support.IsParcel() {
				a.onParcel(row, some[i].Support)
			} else {
				a.onCell(row, some[i].Support)
			}
			a.atDepth(row, some[i].Support.Depth(), variable)
		}
		linalg.Gemm(false, false, len(some), w.fields, width, 1, a.rows, max(width, 1), w.phases, w.fields, 0, out[from*stride:], stride)
	}
}

// onCell sets row to the real and imaginary parts of the means of exp(iω·s).
func (a *Averager) onCell(row []float64, s engine.Support) {
	width, height := s.Size()
	simd.MultiplyComplex(row, a.strip(0, s.Centre()[0], width), a.strip(1, s.Centre()[1], height))
}

// atDepth turns a row of means at the surface into a variable's over an interval.
func (a *Averager) atDepth(row []float64, d engine.Depth, variable int) {
	if d != (engine.Depth{}) {
		simd.MultiplyComplex(row, row, a.strip(2, d.Middle(), d.Thickness()))
	}
	for term, from, w := 0, 0, a.waves; w.swell != nil && term < len(w.ends); term++ {
		floats.Scale(w.swell.At(term, d), row[2*from:2*w.ends[term]])
		from = w.ends[term]
	}
	if a.waves.gains != nil {
		for k, gain := range a.waves.gains[variable] {
			row[2*k], row[2*k+1] = gain*row[2*k], gain*row[2*k+1]
		}
	}
}

func (a *Averager) strip(axis int, centre, width float64) []float64 {
	frequencies, known, key := a.waves.frequency[axis], a.strips[axis], [2]float64{centre, width}
	n := 2 * len(frequencies)
	if slot, ok := known[key]; ok {
		return a.store[axis][slot*n : (slot+1)*n]
	}
	if len(known) == maxStrips {
		clear(known)
	}
	slot := len(known)
	known[key], a.store[axis] = slot, reuse.Resize(a.store[axis], maxStrips*n)
	means := a.store[axis][slot*n : (slot+1)*n]
	if width != a.widths[axis] {
		a.widths[axis], a.damping[axis] = width, a.damping[axis][:0]
		for _, f := range frequencies {
			kept := 1.0
			if half := f * width / 2; half != 0 {
				kept = math.Sin(half) / half
			}
			a.damping[axis] = append(a.damping[axis], kept)
		}
	}
	for k, f := range frequencies {
		sin, cos := math.Sincos(f * (centre - a.origin[axis]))
		means[2*k], means[2*k+1] = a.damping[axis][k]*cos, a.damping[axis][k]*sin
	}
	return means
}

// onParcel uses the divergence theorem: over an anticlockwise outline,
// ∫ exp(iω·s) dA = Σ over edges e of (ω × e)/(i|ω|²) times the edge's mean.
func (a *Averager) onParcel(row []float64, s engine.Support) {
	xs, ys, centre := a.waves.frequency[0], a.waves.frequency[1], s.Centre()
	a.corner, a.sum = reuse.Resize(a.corner, len(xs)), reuse.Resize(a.sum, len(xs))
	clear(a.sum)
	for _, polygon := range s.Polygons() {
		for i, ring := range polygon {
			a.addRing(ring, centre, i > 0)
		}
	}
	width, height := s.Size()
	for k, x := range xs {
		y := ys[k]
		mean := turn(x*(centre[0]-a.origin[0]) + y*(centre[1]-a.origin[1]))
		// A much longer wave is flat on the parcel, and its sum is rounding error.
		if square := x*x + y*y; square*(width*width+height*height) > 1e-7 {
			mean *= a.sum[k] * complex(0, -1/(square*s.Area()))
		}
		row[2*k], row[2*k+1] = real(mean), imag(mean)
	}
}

func (a *Averager) addRing(ring orb.Ring, centre orb.Point, hole bool) {
	if len(ring) < 3 {
		return
	}
	sign := 1.0
	if hole != (ring.Orientation() == orb.CW) {
		sign = -1
	}
	xs, ys, p := a.waves.frequency[0], a.waves.frequency[1], ring[len(ring)-1]
	for k, x := range xs {
		a.corner[k] = turn(x*(p[0]-centre[0]) + ys[k]*(p[1]-centre[1]))
	}
	for _, q := range ring {
		if q == p {
			continue
		}
		ex, ey := q[0]-p[0], q[1]-p[1]
		for k, x := range xs {
			y := ys[k]
			start, end := a.corner[k], turn(x*(q[0]-centre[0])+y*(q[1]-centre[1]))
			cross, along := sign*(x*ey-y*ex), x*ex+y*ey
			if math.Abs(along) > 1e-3 {
				a.sum[k] += (end - start) * complex(0, -cross/along)
			} else {
				a.sum[k] += (end + start) * complex(cross/2*(1+along*along/12), 0)
			}
			a.corner[k] = end
		}
		p = q
	}
}

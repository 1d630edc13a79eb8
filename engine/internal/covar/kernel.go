// Package covar evaluates the correlated terms of a covariance model, many
// pairs at a time. The nugget is its callers' business.
package covar

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Term has the fields of variogram.Term, so that one converts to the other.
type Term fields

type fields = struct {
	Shape          string
	Sill, Range    float64
	Nu             float64
	Azimuth, Ratio float64
	Vertical       float64
}

// Terms converts those of a variogram.
func Terms[T ~fields](terms []T) []Term {
	converted := make([]Term, len(terms))
	for i, t := range terms {
		converted[i] = Term(t)
	}
	return converted
}

// Part is a term made ready for evaluation.
type Part struct {
	*Shape
	Sill float64
	// Metric takes an offset to the space where the term is isotropic and its
	// range is 1. It keeps orientation.
	Metric simd.Metric
	// Vertical is the range in depth, or 0 if the term is the same all the way down.
	Vertical float64
}

// Kernel is a sum of terms. It is immutable.
type Kernel struct {
	Parts []Part
	// Sill is the sum of the parts' sills.
	Sill float64
}

// New returns the kernel of valid terms.
func New(terms []Term) *Kernel {
	k := new(Kernel)
	for _, t := range terms {
		if t.Sill == 0 {
			continue
		}
		metric := simd.Metric{1 / t.Range, 0, 0, 1 / t.Range}
		if t.Ratio != 0 && t.Ratio != 1 {
			sin, cos := math.Sincos(t.Azimuth * math.Pi / 180)
			minor := t.Range * t.Ratio
			metric = simd.Metric{cos / minor, -sin / minor, sin / t.Range, cos / t.Range}
		}
		k.Parts = append(k.Parts, Part{ShapeOf(t.Shape, t.Nu), t.Sill, metric, t.Vertical})
		k.Sill += t.Sill
	}
	return k
}

// Map applies the part's metric to an offset.
func (p *Part) Map(dx, dy float64) (float64, float64) {
	m := &p.Metric
	return m[0]*dx + m[1]*dy, m[2]*dx + m[3]*dy
}

// At returns the covariance at one offset.
func (k *Kernel) At(dx, dy float64) float64 {
	var sum float64
	for i := range k.Parts {
		p := &k.Parts[i]
		a, b := p.Map(dx, dy)
		sum += p.Sill * p.At(math.Sqrt(a*a+b*b))
	}
	return sum
}

// Row sets dst[i] to the covariance between (xs[i], ys[i]) and (x, y).
func (k *Kernel) Row(dst, xs, ys []float64, x, y float64) {
	clear(dst)
	k.AddRow(dst, xs, ys, x, y)
}

// AddRow is like Row, but adds to dst.
func (k *Kernel) AddRow(dst, xs, ys []float64, x, y float64) {
	for i := range k.Parts {
		p := &k.Parts[i]
		p.AddRow(dst, xs, ys, x, y, p.Sill)
	}
}

// AddRow adds weight times the correlation between (xs[i], ys[i]) and (x, y)
// to dst[i].
func (p *Part) AddRow(dst, xs, ys []float64, x, y, weight float64) {
	var buffer [96]float64
	for from := 0; from < len(dst); from += len(buffer) {
		u := buffer[:min(len(buffer), len(dst)-from)]
		simd.Distances(u, xs[from:], ys[from:], x, y, &p.Metric)
		p.Add(dst[from:from+len(u)], u, weight)
	}
}

// Through returns the kernel of means over depth, given a rule for how many metres
// apart two of their points lie.
func (k *Kernel) Through(apart, weights []float64) *Kernel {
	through := &Kernel{Parts: slices.Clone(k.Parts), Sill: k.Sill}
	for i, p := range k.Parts {
		if p.Vertical == 0 {
			continue
		}
		mean := func(u float64) (sum float64) {
			for j := 0; j < len(apart) && u < p.Reach; j++ {
				sum += weights[j] * p.At(math.Hypot(u, apart[j]/p.Vertical))
			}
			return sum
		}
		s := &Shape{value: tabulate(mean(0), mean), Reach: p.Reach, Compact: p.Compact, Smooth: p.Smooth}
		s.integrate()
		through.Parts[i].Shape, through.Parts[i].Vertical = s, 0
	}
	return through
}

// Shortening returns the factor on a term's range that keeps its start, which is
// what samples show, when its sill is multiplied by share. nu is 0 for a shape
// that starts as a straight line.
func Shortening(share, nu float64) float64 { return math.Pow(share, 1/min(2, max(1, 2*nu))) }

// Package block averages covariances over cells and parcels.
package block

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Integrator gives the covariances of one support at a time, without any
// nugget. It belongs to one goroutine. What it works out for a cell it reuses
// for the following cells of the same size.
type Integrator struct {
	kernel   *covar.Kernel
	support  engine.Support
	accuracy Accuracy
	// cell is the size of the cell that outline describes, or zero.
	cell    [2]float64
	outline *outline
	terms   []term
	// inner and variance are worked out when first asked for.
	inner    rule
	variance float64

	distance, slant, sum []float64
	contour              contour
}

// term is the plan for one part of the kernel. Points within near of the
// middle of the block's bound take the boundary integral, others the rule.
type term struct {
	boundary
	far          rule
	middle       orb.Point
	radius, near float64
}

// Accuracy is that of an integrator's covariances, as a share of the sill.
type Accuracy int

const (
	// Fine is about 1e-6, and 1e-9 for a smooth shape.
	Fine Accuracy = iota
	// Fair is about 1e-4.
	Fair
	// Rough is Fair, but for 2e-3 beside a small cell, which counts as its centre from further off.
	Rough
)

// NewIntegrator returns a fine integrator for the kernel.
func NewIntegrator(kernel *covar.Kernel) *Integrator { return Fine.NewIntegrator(kernel) }

// NewIntegrator returns an integrator for the kernel.
func (a Accuracy) NewIntegrator(kernel *covar.Kernel) *Integrator {
	return &Integrator{accuracy: a, kernel: kernel, terms: make([]term, len(kernel.Parts))}
}

// Set makes s the support in hand.
func (g *Integrator) Set(s engine.Support) {
	g.support = s
	w, h := s.Size()
	if s.IsPoint() || !s.IsParcel() && g.cell == [2]float64{w, h} {
		return
	}
	g.cell, g.outline, g.inner, g.variance = [2]float64{}, newOutline(s), rule{}, math.NaN()
	if !s.IsParcel() {
		g.cell = [2]float64{w, h}
	}
	for i := range g.terms {
		g.terms[i].plan(&g.kernel.Parts[i], g.outline, s.IsParcel(), g.accuracy)
	}
}

// plan picks the cheapest rules that keep the accuracy.
func (t *term) plan(part *covar.Part, o *outline, parcel bool, accuracy Accuracy) {
	t.set(part, o)
	mid, corner := o.bound.Center(), o.bound.Max
	t.middle, t.radius = o.offset(mid), 0
	for _, side := range []float64{-1, 1} {
		p := o.offset(orb.Point{corner[0] - mid[0], side * (corner[1] - mid[1])})
		t.radius = max(t.radius, math.Hypot(part.Map(p[0], p[1])))
	}
	t.near = 2.5 * t.radius
	switch {
	case t.isHair():
		t.far, t.near = o.sliceRule(256), -1
	case accuracy == Rough && !parcel && t.radius < 0.1:
		t.far, t.near = centreOnly.far, 4.5*t.radius
	case accuracy != Fine && !part.Smooth && (parcel || t.radius > 0.16):
		// The rule's error grows with the block as fast as the covariance falls beyond it.
		if t.far, t.near = o.sliceRule(1), 3*t.radius; accuracy == Fair || len(t.far.x) > 4 || o.area < 0.3*(2*corner[0]-2*mid[0])*(2*corner[1]-2*mid[1]) {
			t.far, t.near = o.farRule(), 1.8*t.radius
		}
	case t.radius > 0.7 || parcel && part.Smooth && t.radius > 0.05:
		t.far, t.near = rule{}, t.radius+part.Reach
	case parcel:
		t.far = o.farRule()
	case t.radius < 0.015 || t.radius < 0.16 && !part.Smooth:
		t.far, t.near = o.boundRule(2), 4.5*t.radius
	case t.radius < 0.25:
		t.far = o.boundRule(4)
	default:
		t.far = o.boundRule(6)
	}
}

// Covariances sets dst[i] to the covariance between the point (xs[i], ys[i])
// and the support's mean.
func (g *Integrator) Covariances(dst, xs, ys []float64) {
	c := g.support.Centre()
	if g.support.IsPoint() {
		g.kernel.Row(dst, xs, ys, c[0], c[1])
		return
	}
	g.sum = reuse.Resize(g.sum, len(dst))
	clear(dst)
	for i := range g.terms {
		g.Correlations(g.sum, i, xs[:len(dst)], ys, nil)
		simd.Axpy(dst, g.terms[i].part.Sill, g.sum)
	}
}

// centreOnly is the rule of a point.
var centreOnly = term{far: rule{x: []float64{0}, y: []float64{0}, weight: []float64{1}}}

// Correlations sets dst[i] to one part's mean correlation between the point
// (xs[i], ys[i]) and the support. With downs, it sets such a row for each of them:
// downs[k][i] is how many metres the point lies above or below the support.
func (g *Integrator) Correlations(dst []float64, part int, xs, ys []float64, downs [][]float64) {
	n, c, t, p := len(xs), g.support.Centre(), &g.terms[part], &g.kernel.Parts[part]
	if g.support.IsPoint() {
		t = &centreOnly
	}
	g.distance, g.slant = reuse.Resize(g.distance, n), reuse.Resize(g.slant, n)
	rows := max(1, len(downs))
	slant := func(row int) []float64 {
		if downs == nil {
			return g.distance
		}
		simd.Distances(g.slant, g.distance, downs[row], 0, 0, &simd.Metric{1, 0, 0, 1 / p.Vertical})
		return g.slant
	}
	clear(dst[:rows*n])
	for k, weight := range t.far.weight {
		simd.Distances(g.distance, xs, ys, c[0]+t.far.x[k], c[1]+t.far.y[k], &p.Metric)
		for row := range rows {
			p.Add(dst[row*n:(row+1)*n], slant(row), weight)
		}
	}
	if g.support.IsPoint() {
		return
	}
	if len(t.far.weight) != 1 {
		simd.Distances(g.distance, xs, ys, c[0]+t.middle[0], c[1]+t.middle[1], &p.Metric)
	}
	// A block that straddles a compact shape's kink is no polynomial either.
	reach, kink := t.near, p.Compact && t.near > 0 && t.radius > 0.01
	if kink {
		reach = max(reach, 1+t.radius)
	}
	for j, across := range g.distance {
		if across >= reach {
			continue
		}
		placed := false
		for row := range rows {
			u, down := across, 0.0
			if downs != nil {
				down = downs[row][j] / p.Vertical
				u = math.Sqrt(across*across + down*down)
			}
			if u < t.near || kink && math.Abs(u-1) < t.radius {
				if !placed || p.Compact {
					t.place(xs[j]-c[0], ys[j]-c[1], down)
				}
				dst[row*n+j], placed = t.meanAt(down), true
			}
		}
	}
}

// Variance returns the variance of the support's mean.
func (g *Integrator) Variance() float64 {
	if g.support.IsPoint() {
		return g.kernel.Sill
	}
	if math.IsNaN(g.variance) {
		g.variance = g.selfCovariance()
	}
	return g.variance
}

func (g *Integrator) selfCovariance() (sum float64) {
	for i := range g.terms {
		mean, ok := g.terms[i].selfMean(&g.contour, g.accuracy)
		if !ok {
			return g.Covariance(g)
		}
		sum += g.terms[i].part.Sill * mean
	}
	return sum
}

// Covariance returns the covariance between the means of two supports.
func (g *Integrator) Covariance(other *Integrator) float64 {
	r, c := other.innerRule(), other.support.Centre()
	xs, ys, values := slices.Clone(r.x), slices.Clone(r.y), make([]float64, len(r.x))
	// Work about the origin, so that every cell of a size gets the same bits.
	support := g.support
	defer func() { g.support = support }()
	if w, h := support.Size(); !support.IsParcel() {
		g.support, c = engine.Cell(0, 0, w, h), orb.Point{c[0] - support.Centre()[0], c[1] - support.Centre()[1]}
	}
	for i := range xs {
		xs[i], ys[i] = xs[i]+c[0], ys[i]+c[1]
	}
	g.Covariances(values, xs, ys)
	return simd.Dot(values, r.weight)
}

// innerRule averages a point-to-block covariance over the support. Such a
// function is smooth on the scale of the range, which sets the slices' size.
func (g *Integrator) innerRule() rule {
	if g.support.IsPoint() {
		return centreOnly.far
	}
	if g.inner.x == nil {
		side := 6.0
		if !g.support.IsParcel() {
			side = 8
		}
		for i := range g.terms {
			t := &g.terms[i]
			perRadius := 4.0
			if t.part.Smooth || t.part.Compact {
				perRadius = 12
			}
			side = max(side, min(32, math.Ceil(perRadius*t.radius)))
		}
		g.inner = g.outline.sliceRule(int(side * side))
	}
	return g.inner
}

package block

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// boundary integrates one term's correlation over a block along the block's
// edges. By the divergence theorem, with r the distance from a point,
//
//	∫ ρ(r) dA = Σ over edges of d ∫ H(r) dl,   H(r) = ∫₀ʳ uρ(u) du / r²,
//
// where d is the point's signed distance from the edge's line. This holds
// wherever the point lies and whatever the block's shape and size. All lengths
// here are in the term's metric.
type boundary struct {
	part            *covar.Part
	edges           []edge
	area, perimeter float64
	// down2 is the squared vertical distance of the integral in hand.
	down2 float64

	radii, weights, values []float64 // the nodes of the integral in hand
	// angles has the angle that each node spans, once it is needed, and turn their sum.
	angles, slants []float64
	turn           float64
}

// edge starts at x, y and runs along the unit vector tx, ty.
type edge struct{ x, y, tx, ty, length float64 }

func (b *boundary) set(part *covar.Part, o *outline) {
	m := part.Metric
	b.part, b.edges, b.area, b.perimeter = part, b.edges[:0], o.area*(m[0]*m[3]-m[1]*m[2]), 0
	for _, ring := range o.rings {
		last := o.offset(ring[len(ring)-1])
		x0, y0 := part.Map(last[0], last[1])
		for _, p := range ring {
			p = o.offset(p)
			x, y := part.Map(p[0], p[1])
			if length := math.Hypot(x-x0, y-y0); length > 0 {
				b.edges = append(b.edges, edge{x0, y0, (x - x0) / length, (y - y0) / length, length})
				b.perimeter += length
			}
			x0, y0 = x, y
		}
	}
}

// isHair reports whether the block is so thin that the contributions of its
// two sides cancel beyond the accuracy of their integrals.
func (b *boundary) isHair() bool { return b.area < 1e-6*b.perimeter*b.perimeter }

// place sets the nodes for the point at the offset dx, dy from the block's centroid.
// Only a compact shape's depend on how far down it lies.
func (b *boundary) place(dx, dy, down float64) {
	b.down2 = down * down
	x, y := b.part.Map(dx, dy)
	b.radii, b.weights = b.radii[:0], b.weights[:0]
	for i := range b.edges {
		e := &b.edges[i]
		d := (e.x-x)*e.ty - (e.y-y)*e.tx
		from := (e.x-x)*e.tx + (e.y-y)*e.ty
		to := from + e.length
		if d == 0 {
			continue
		}
		switch {
		case from >= 0:
			b.addSide(d, from, to)
		case to <= 0:
			b.addSide(d, -to, -from)
		default:
			b.addSide(d, 0, to)
			b.addSide(d, 0, -from)
		}
	}
	b.angles = b.angles[:0]
}

// meanAt returns the mean correlation between the block and the point that was
// placed, which lies so many vertical ranges below it.
func (b *boundary) meanAt(down float64) float64 {
	n, disc := len(b.radii), b.part.Disc()
	b.values = reuse.Resize(b.values, n)
	if clear(b.values); down == 0 {
		disc.Add(b.values, b.radii, 1)
		return simd.Dot(b.values, b.weights) / b.area
	}
	// Off the plane, r²H(r) becomes s²H(s) − v²H(v), where s² = r² + v².
	if len(b.angles) == 0 {
		b.turn = 0
		for i, r := range b.radii {
			b.angles = append(b.angles, b.weights[i]/(r*r))
			b.turn += b.angles[i]
		}
	}
	b.slants = reuse.Resize(b.slants, n)
	simd.Distances(b.slants, b.radii, b.values, 0, down, &simd.Metric{1, 0, 0, 1})
	disc.Add(b.values, b.slants, 1)
	return (simd.Dot(b.values, b.weights) + down*down*(simd.Dot(b.values, b.angles)-b.turn*disc.At(down))) / b.area
}

// addSide adds nodes for the stretch of an edge between two distances from the
// foot of the perpendicular. The integrand's singularities lie at ±id, so each
// panel is about as long as it is far from them, and short ones need few nodes.
func (b *boundary) addSide(d, from, to float64) {
	d2, shortest := d*d, 1e-3*min(to-from, 1)
	var kink float64
	if b.part.Compact && d2+b.down2 < 1 {
		kink = math.Sqrt(1 - d2 - b.down2)
	}
	for from < to {
		r := max(math.Sqrt(d2+from*from), shortest)
		end := min(to, from+1.5*r)
		if from < kink && kink < end {
			end = kink
		}
		length, order := end-from, 8
		switch {
		case length < 0.02*r:
			order = 3
		case length < 0.1*r:
			order = 4
		case length < 0.5*r:
			order = 6
		}
		g := &gauss[order]
		for k, at := range g.at {
			t := from + at*length
			b.radii = append(b.radii, math.Sqrt(d2+t*t))
			b.weights = append(b.weights, d*length*g.weight[k])
		}
		from = end
	}
}

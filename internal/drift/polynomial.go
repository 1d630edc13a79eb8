package drift

import (
	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

var monomialNames = [...]string{"x", "y", "x^2", "x*y", "y^2"}

// polynomial is the trend in the coordinates, moved and scaled so that the
// samples lie within -1 and 1.
type polynomial struct {
	origin orb.Point
	scale  float64
	// terms gives the term of each monomial. It is empty for degree 0.
	terms []int
}

func (d *design) addPolynomial(degree int, points orb.MultiPoint) {
	p, bound := &d.polynomial, points.Bound()
	p.origin, p.scale = bound.Center(), max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())/2
	if p.scale == 0 {
		p.scale = 1
	}
	for k, name := range monomialNames[:degree*(degree+3)/2] {
		values := make([]float64, len(points))
		for i, point := range points {
			values[i] = p.monomials(engine.Point(point[0], point[1]))[k]
		}
		p.terms = append(p.terms, d.add(name, values))
	}
}

// monomials returns the exact mean of each monomial over a support.
func (p *polynomial) monomials(s engine.Support) [len(monomialNames)]float64 {
	centre := s.Centre()
	x, y := (centre[0]-p.origin[0])/p.scale, (centre[1]-p.origin[1])/p.scale
	w, h := s.Size()
	xx, xy, yy := w*w/12, 0.0, h*h/12
	if s.IsParcel() {
		m := momentsOf(s.Polygons(), centre)
		xx, xy, yy = m.xx/m.area, m.xy/m.area, m.yy/m.area
	}
	unit := p.scale * p.scale
	return [...]float64{x, y, x*x + xx/unit, x*y + xy/unit, y*y + yy/unit}
}

func (p *polynomial) set(terms []float64, s engine.Support) {
	if len(p.terms) == 0 {
		return
	}
	values := p.monomials(s)
	for k, term := range p.terms {
		if term != noTerm {
			terms[term] = values[k]
		}
	}
}

// variesOn reports whether a support is large enough for the polynomial to
// change much across it.
func (p *polynomial) variesOn(s engine.Support) bool {
	w, h := s.Size()
	return len(p.terms) > 0 && max(w, h) > p.scale/20
}

// moments are the integrals of 1, x², xy and y² over polygons.
type moments struct{ area, xx, xy, yy float64 }

func momentsOf(polygons orb.MultiPolygon, origin orb.Point) (sum moments) {
	for _, polygon := range polygons {
		for i, ring := range polygon {
			var m moments
			for j, p := range ring {
				q := ring[(j+1)%len(ring)]
				px, py, qx, qy := p[0]-origin[0], p[1]-origin[1], q[0]-origin[0], q[1]-origin[1]
				cross := px*qy - qx*py
				m.area += cross / 2
				m.xx += cross * (px*px + px*qx + qx*qx) / 12
				m.xy += cross * (2*px*py + px*qy + qx*py + 2*qx*qy) / 24
				m.yy += cross * (py*py + py*qy + qy*qy) / 12
			}
			sign := 1.0
			if hole := i > 0; hole != (m.area < 0) {
				sign = -1
			}
			sum = moments{sum.area + sign*m.area, sum.xx + sign*m.xx, sum.xy + sign*m.xy, sum.yy + sign*m.yy}
		}
	}
	return sum
}

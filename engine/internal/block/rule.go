package block

import (
	"math"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/integrate/quad"
)

// rule approximates a block's mean by a weighted sum. Its nodes are offsets
// from the centroid and its weights add up to 1.
type rule struct{ x, y, weight []float64 }

func (r *rule) add(p orb.Point, weight float64) {
	r.x, r.y, r.weight = append(r.x, p[0]), append(r.y, p[1]), append(r.weight, weight)
}

// gauss[n] is the n-point Gauss-Legendre rule for the mean over [0, 1].
var gauss = func() (rules [9]struct{ at, weight []float64 }) {
	for n := 1; n < len(rules); n++ {
		rules[n].at, rules[n].weight = make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(rules[n].at, rules[n].weight, 0, 1)
	}
	return rules
}()

// sliceRule puts four nodes on each of about count slices, with the slice's
// own mean and covariance. On a rectangle that is the 2 x 2 Gauss rule.
func (o *outline) sliceRule(count int) rule {
	var r rule
	pieces := o.slices(count)
	var area float64
	for _, m := range pieces {
		area += m.area
	}
	for _, m := range pieces {
		a := math.Sqrt(max(m.xx, 0))
		var b float64
		if a > 0 {
			b = m.xy / a
		}
		c := math.Sqrt(max(m.yy-b*b, 0))
		for _, s := range [4][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
			r.add(o.offset(orb.Point{m.centre[0] + s[0]*a, m.centre[1] + s[0]*b + s[1]*c}), m.area/area/4)
		}
	}
	return r
}

// boundRule puts order x order Gauss nodes on the outline's bound. For a block
// that fills its bound this is the Gauss rule.
func (o *outline) boundRule(order int) rule {
	var r rule
	g, lo, hi := gauss[order], o.bound.Min, o.bound.Max
	for i, u := range g.at {
		for j, v := range g.at {
			r.add(o.offset(orb.Point{lo[0] + u*(hi[0]-lo[0]), lo[1] + v*(hi[1]-lo[1])}), g.weight[i]*g.weight[j])
		}
	}
	return r
}

const farOrder = 6

// farRule reweights the nodes of boundRule so that the rule is exact, over the
// block itself, for polynomials below degree farOrder in each coordinate.
func (o *outline) farRule() rule {
	r, m := o.boundRule(farOrder), o.legendreMeans()
	for k, u := range gauss[farOrder].at {
		for l, v := range gauss[farOrder].at {
			pu, pv := legendre(2*u-1), legendre(2*v-1)
			var density float64
			for i := range farOrder {
				for j := range farOrder {
					density += float64((2*i+1)*(2*j+1)) * m[i][j] * pu[i] * pv[j]
				}
			}
			r.weight[k*farOrder+l] *= density
		}
	}
	return r
}

// legendreMeans returns the block's mean of Pᵢ(a)Pⱼ(b), with its bound scaled
// to [−1, 1]², by Green's theorem: ∮ (∫Pᵢ da) Pⱼ db.
func (o *outline) legendreMeans() (m [farOrder][farOrder]float64) {
	mid, hi := o.bound.Center(), o.bound.Max
	for _, ring := range o.rings {
		for e, p := range ring {
			q := ring[(e+1)%len(ring)]
			for k, t := range gauss[farOrder].at {
				pa := legendre((p[0] + t*(q[0]-p[0]) - mid[0]) / (hi[0] - mid[0]))
				pb := legendre((p[1] + t*(q[1]-p[1]) - mid[1]) / (hi[1] - mid[1]))
				step := gauss[farOrder].weight[k] * (q[1] - p[1])
				for i := range farOrder {
					primitive := pa[1]
					if i > 0 {
						primitive = (pa[i+1] - pa[i-1]) / float64(2*i+1)
					}
					for j := range farOrder {
						m[i][j] += step * primitive * pb[j]
					}
				}
			}
		}
	}
	area := m[0][0]
	for i := range farOrder {
		for j := range farOrder {
			m[i][j] /= area
		}
	}
	return m
}

// legendre returns the Legendre polynomials up to degree farOrder at x.
func legendre(x float64) (p [farOrder + 1]float64) {
	p[0], p[1] = 1, x
	for n := 1; n < farOrder; n++ {
		p[n+1] = (float64(2*n+1)*x*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	return p
}

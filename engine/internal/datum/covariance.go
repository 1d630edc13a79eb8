package datum

import (
	"math"
	"slices"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
)

// Covariance is a variogram made ready for samples of every kind. It is safe for concurrent use.
type Covariance struct {
	// Kernel is that of the first variable at one depth.
	Kernel *covar.Kernel
	// shapes has the terms of all variables, with unit sills. loadings has a row
	// for each of them, and nuggets one for each variable; their columns are the variables.
	shapes            *covar.Kernel
	loadings, nuggets [][]float64
	// vertical is the shortest range in depth, or 0 for none; shortest is that across.
	vertical, shortest float64
	kinked             bool
	// swell may be nil. terms gives the term of each part of shapes, and ownTerms that of each of Kernel.
	swell           *Swell
	terms, ownTerms []int
	// through holds, by thickness, the kernel of a layer with itself.
	through sync.Map
}

// secondary has the fields of variogram.Secondary.
type secondary = struct {
	Loadings            []float64
	Nugget, CrossNugget float64
}

// Swell has the fields of variogram.Swell.
type Swell struct {
	Depths  []float64
	Factors [][]float64
}

// At returns a term's mean factor over an interval. It is 1 without a swell.
func (s *Swell) At(term int, d engine.Depth) float64 {
	if s == nil || term >= len(s.Factors) {
		return 1
	}
	factors := s.Factors[term]
	factor := factors[0]
	for k := 1; k < len(s.Depths) && d.Bottom > s.Depths[k-1]; k++ {
		if d.Top >= s.Depths[k] {
			factor = factors[k]
		} else {
			factor += (factors[k] - factors[k-1]) * ramp(s.Depths[k-1], s.Depths[k], d)
		}
	}
	return factor
}

// loading returns that of a part of shapes, for a variable over an interval.
func (c *Covariance) loading(part, variable int, d engine.Depth) float64 {
	return c.loadings[part][variable] * c.swell.At(c.terms[part], d)
}

// NewCovariance takes the parts of a valid variogram.
func NewCovariance[S ~secondary](nugget float64, terms []covar.Term, others []S, swell *Swell) *Covariance {
	c := &Covariance{Kernel: covar.New(terms), shortest: math.Inf(1), swell: swell}
	var shapes []covar.Term
	for k, t := range terms {
		if t.Sill != 0 {
			c.ownTerms = append(c.ownTerms, k)
		}
		loadings := []float64{math.Sqrt(t.Sill)}
		for _, other := range others {
			loadings = append(loadings, secondary(other).Loadings[k])
		}
		if t.Sill = 1; slices.ContainsFunc(loadings, func(l float64) bool { return l != 0 }) {
			shapes, c.loadings, c.shortest = append(shapes, t), append(c.loadings, loadings), min(c.shortest, t.Range)
			c.terms = append(c.terms, k)
		}
	}
	c.shapes = covar.New(shapes)
	for _, p := range c.shapes.Parts {
		if p.Vertical > 0 && (c.vertical == 0 || p.Vertical < c.vertical) {
			c.vertical = p.Vertical
		}
		c.kinked = c.kinked || p.Vertical > 0 && (p.Compact || p.Smooth)
	}
	// Secondary variables' nuggets go together only through the first's.
	own, cross := []float64{nugget}, []float64{nugget}
	for _, other := range others {
		own, cross = append(own, secondary(other).Nugget), append(cross, secondary(other).CrossNugget)
	}
	for a := range own {
		row := make([]float64, len(own))
		for b := 0; b < len(own) && nugget > 0; b++ {
			row[b] = cross[a] * cross[b] / nugget
		}
		row[a], c.nuggets = own[a], append(c.nuggets, row)
	}
	return c
}

// Shapes returns the terms of all variables, with unit sills.
func (c *Covariance) Shapes() *covar.Kernel { return c.shapes }

// Nugget returns the first variable's.
func (c *Covariance) Nugget() float64 { return c.nuggets[0][0] }

// Sill returns the first variable's, with the nugget.
func (c *Covariance) Sill() float64 { return c.Kernel.Sill + c.Nugget() }

// order returns the number of nodes that keeps a mean over two intervals, of so
// many metres together, to about 1e-4 of the sill.
func (c *Covariance) order(metres float64) int {
	if c.vertical == 0 || metres == 0 {
		return 1
	}
	order := 2 + 1.7*math.Sqrt(metres/c.vertical)
	if c.kinked {
		order *= 2.5
	}
	return int(min(math.Ceil(order), mostOrder))
}

// Through returns the first variable's kernel between two means over one interval.
func (c *Covariance) Through(layer engine.Depth) *covar.Kernel {
	k := c.throughAny(layer.Thickness())
	if c.swell == nil {
		return k
	}
	k = &covar.Kernel{Parts: slices.Clone(k.Parts)}
	for i, term := range c.ownTerms {
		factor := c.swell.At(term, layer)
		k.Parts[i].Sill *= factor * factor
		k.Sill += k.Parts[i].Sill
	}
	return k
}

func (c *Covariance) throughAny(thickness float64) *covar.Kernel {
	if c.vertical == 0 || thickness == 0 {
		return c.Kernel
	}
	// Slices of one layer differ by rounding.
	key := float32(thickness)
	build, known := c.through.Load(key)
	if !known {
		build, _ = c.through.LoadOrStore(key, sync.OnceValue(func() *covar.Kernel {
			layer := engine.Depth{Bottom: float64(key)}
			r := newRule(layer, layer, min(mostOrder, 2+c.order(2*layer.Bottom)))
			return c.Kernel.Through(r.apart, r.weights)
		}))
	}
	return build.(func() *covar.Kernel)()
}

// Between returns the first variable's covariance between means over two intervals,
// at spots that lie so many ranges apart in each part.
func (e *Evaluator) Between(a, b engine.Depth, apart func(*covar.Part) float64) (sum float64) {
	r := e.book.of(a, b, e.order(a.Thickness()+b.Thickness()))
	for i, term := range e.ownTerms {
		p := &e.Kernel.Parts[i]
		sum += p.Sill * e.swell.At(term, a) * e.swell.At(term, b) * r.mean(p, apart(p))
	}
	return sum
}

// mean returns a part's mean correlation at u ranges across.
func (r rule) mean(p *covar.Part, u float64) (sum float64) {
	if p.Vertical == 0 {
		return p.At(u)
	}
	for k, w := range r.weights {
		sum += w * p.At(math.Hypot(u, r.apart[k]/p.Vertical))
	}
	return sum
}

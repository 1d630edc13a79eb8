package datum

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/geokrige/geokrige-gis/engine"
)

// mostOrder bounds the nodes of a rule in depth.
const mostOrder = 24

// rule averages over how far apart in depth two points lie, one in each of two intervals.
type rule struct{ apart, weights []float64 }

// legendre[n] is the Gauss-Legendre rule of n nodes on [0, 1].
var legendre = func() (rules [mostOrder + 2]rule) {
	for n := 1; n < len(rules); n++ {
		rules[n] = rule{make([]float64, n), make([]float64, n)}
		quad.Legendre{}.FixedLocations(rules[n].apart, rules[n].weights, 0, 1)
	}
	return rules
}()

// ruleBook remembers rules, since most samples share a few intervals.
type ruleBook map[ruleKey]rule

type ruleKey struct {
	a, b  engine.Depth
	order int
}

func (book ruleBook) of(a, b engine.Depth, order int) rule {
	r, known := book[ruleKey{a, b, order}]
	if !known {
		if len(book) >= 1<<16 {
			clear(book)
		}
		r = newRule(a, b, order)
		book[ruleKey{a, b, order}] = r
	}
	return r
}

// newRule returns the Gauss rule of the distance. Down one borehole a covariance
// is smooth in that, though not in the signed difference.
func newRule(a, b engine.Depth, order int) rule {
	r := rule{make([]float64, order), make([]float64, order)}
	lo, hi, short := a.Top-b.Bottom, a.Bottom-b.Top, min(a.Thickness(), b.Thickness())
	if hi-lo < 1e-9 {
		r.apart[0], r.weights[0] = math.Abs(lo), 1
		return r
	}
	// The difference has a trapezoid for its density.
	var fine rule
	near, width := max(0, lo, -hi), hi-lo
	add := func(from, to float64) {
		for k := 0; to-from > 1e-12*width && k <= order; k++ {
			v, weight := from+legendre[order+1].apart[k]*(to-from), legendre[order+1].weights[k]*(to-from)/(width-short)
			if inside := min(v-lo, hi-v); inside < short {
				weight *= inside / short
			}
			fine.apart, fine.weights = append(fine.apart, (math.Abs(v)-near)/width), append(fine.weights, weight)
		}
	}
	for _, piece := range [][2]float64{{lo, lo + short}, {lo + short, hi - short}, {hi - short, hi}} {
		add(piece[0], min(piece[1], 0))
		add(max(piece[0], 0), piece[1])
	}
	fine.condense(r)
	for k, at := range r.apart {
		r.apart[k] = near + at*width
	}
	return r
}

// condense sets to the Gauss rule of r's measure: Stieltjes' recurrence, and then
// the eigenvalues of its matrix.
func (r rule) condense(to rule) {
	n, order := len(r.apart), len(to.apart)
	work := make([]float64, 2*n+order*(order+3))
	before, now, below, vectors := work[:n], work[n:2*n], work[2*n:2*n+order], work[2*n+order:]
	for i, w := range r.weights {
		now[i] = math.Sqrt(w)
	}
	var norm float64
	for k := range order {
		var mean, squares float64
		for i, p := range now {
			mean += r.apart[i] * p * p
		}
		for i, p := range now {
			before[i] = (r.apart[i]-mean)*p - norm*before[i]
			squares += before[i] * before[i]
		}
		norm = math.Sqrt(squares)
		for i := range before {
			before[i] /= norm
		}
		to.apart[k], below[k], before, now = mean, norm, now, before
	}
	gonum.Implementation{}.Dsteqr(lapack.EVTridiag, order, to.apart, below, vectors, order, vectors[order*order:])
	for k, v := range vectors[:order] {
		to.weights[k] = v * v
	}
}

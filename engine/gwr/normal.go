package gwr

// collinear is the share of a term's weighted square that the terms before it
// must leave unexplained. Below it, rounding would decide the coefficient.
const collinear = 1e-10

// normal is a small system of normal equations, factored as LDL' with every
// term that adds nothing to the earlier ones left out.
type normal struct {
	p int
	// a holds the lower triangle of X'WX by rows, and then L below its diagonal.
	a []float64
	// inverse holds 1/D, and 0 for a term left out.
	inverse []float64
	work    []float64
	dropped bool
}

func newNormal(p int) normal {
	return normal{p: p, a: make([]float64, p*p), inverse: make([]float64, p), work: make([]float64, p)}
}

// factor needs a positive sum of weights in a[0].
func (n *normal) factor() {
	total := n.a[0]
	n.dropped = false
	for j := range n.p {
		row := n.a[j*n.p:][:j+1]
		pivot := row[j]
		for k := range j {
			v := row[k]
			for i, l := range n.a[k*n.p:][:k] {
				v -= l * n.work[i]
			}
			n.work[k], row[k] = v, v*n.inverse[k]
			pivot -= v * row[k]
		}
		if pivot > collinear*max(row[j], total) {
			n.inverse[j] = 1 / pivot
		} else {
			n.inverse[j], n.dropped = 0, true
		}
	}
}

// solve replaces v with (X'WX)⁻¹v, which is 0 for the terms left out.
func (n *normal) solve(v []float64) {
	for j := range v {
		for k, l := range n.a[j*n.p:][:j] {
			v[j] -= l * v[k]
		}
	}
	for j := range v {
		v[j] *= n.inverse[j]
	}
	for j := len(v) - 1; j > 0; j-- {
		for k, l := range n.a[j*n.p:][:j] {
			v[k] -= l * v[j]
		}
	}
}

// inner is the dot product for vectors of a few terms.
func inner(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

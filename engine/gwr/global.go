package gwr

import "github.com/geokrige/geokrige-gis/engine/internal/simd"

// global is the regression on all samples. With γ = (X'WX)⁻¹x, l = WXγ, so the
// sums over l are quadratic forms in γ and cost nothing per sample.
type global struct {
	*window
	// signal is X'W²X, and errors is X'W²TX for the measurement variances T.
	signal, errors []float64
}

func newGlobal(d *design, precision []float64) *global {
	w := newWindow(d, Boxcar, precision)
	w.loadAll()
	w.regress()
	p := d.rank()
	g := &global{w, make([]float64, p*p), make([]float64, p*p)}
	columns := [][]float64{w.weights}
	for _, t := range d.terms {
		column := make([]float64, len(d.z))
		multiply(column, w.weights, t.values)
		columns = append(columns, column)
	}
	for j, a := range columns {
		multiply(w.product, a, d.errors)
		for k, b := range columns {
			g.signal[j*p+k], g.errors[j*p+k] = simd.Dot(a, b), simd.Dot(w.product, b)
		}
	}
	return g
}

// spreadAt returns the spread for a row of X, and leaves γ in gamma.
func (g *global) spreadAt(row, gamma []float64) (s spread) {
	copy(gamma, row)
	g.normal.solve(gamma)
	for j, v := range gamma {
		s.signal += v * inner(gamma, g.signal[j*len(row):])
		s.errors += v * inner(gamma, g.errors[j*len(row):])
	}
	return s
}

package gwr_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

// twin evaluates the formulas in plain matrix algebra, on all samples at once.
type twin struct {
	engine.Samples
	gwr.Options
	x                  *mat.Dense
	weights, residuals []float64
	enp, variance      float64
}

func newTwin(t *testing.T, s engine.Samples, o gwr.Options) *twin {
	n := s.Len()
	w := &twin{Samples: s, Options: o, x: mat.NewDense(n, len(s.Covariates)+1, nil)}
	w.weights, w.residuals = slices.Repeat([]float64{1}, n), make([]float64, n)
	for i := range n {
		w.x.SetRow(i, append([]float64{1}, at(s, i).Covariates...))
	}
	for range 200 {
		hat := mat.NewDense(n, n, nil)
		for i := range n {
			hat.SetRow(i, w.hat(t, at(s, i)))
			w.residuals[i] = s.Z[i] - floats.Dot(hat.RawRowView(i), s.Z)
		}
		w.enp = 2*mat.Trace(hat) - math.Pow(mat.Norm(hat, 2), 2)
		w.variance = floats.Dot(w.residuals, w.residuals) / (float64(n) - w.enp)
		next := make([]float64, n)
		for i := range n {
			next[i] = 1 / w.localVariance(at(s, i))
		}
		if floats.EqualApprox(next, w.weights, 1e-10) {
			return w
		}
		w.weights = next
	}
	t.Fatal("the twin's weights did not settle")
	return nil
}

func (w *twin) kernel(target engine.Target) []float64 {
	k, c := make([]float64, w.Len()), target.Support.Centre()
	for i := range k {
		k[i] = math.Hypot(w.X[i]-c[0], w.Y[i]-c[1])
	}
	b := w.Bandwidth.Distance
	if b == 0 {
		b = slices.Sorted(slices.Values(k))[w.Bandwidth.Neighbours-1]
	}
	for i, d := range k {
		switch t := d / b; {
		case w.Kernel == gwr.Gaussian:
			k[i] = math.Exp(-t * t / 2)
		case w.Kernel == gwr.Exponential:
			k[i] = math.Exp(-t)
		case t > 1:
			k[i] = 0
		case w.Kernel == gwr.Bisquare:
			k[i] = (1 - t*t) * (1 - t*t)
		case w.Kernel == gwr.Tricube:
			k[i] = (1 - t*t*t) * (1 - t*t*t) * (1 - t*t*t)
		default:
			k[i] = 1
		}
	}
	return k
}

func (w *twin) hat(t *testing.T, target engine.Target) []float64 {
	k := w.kernel(target)
	floats.Mul(k, w.weights)
	var xw, a, c, l mat.Dense
	xw.Apply(func(_, i int, v float64) float64 { return v * k[i] }, w.x.T())
	a.Mul(&xw, w.x)
	if err := c.Solve(&a, &xw); err != nil {
		t.Fatal(err)
	}
	l.Mul(mat.NewDense(1, len(w.Covariates)+1, append([]float64{1}, target.Covariates...)), &c)
	return l.RawRowView(0)
}

func (w *twin) localVariance(target engine.Target) float64 {
	if w.Method != gwr.Heteroscedastic {
		return w.variance
	}
	k, n := w.kernel(target), float64(w.Len())
	squares := floats.MulTo(make([]float64, len(k)), w.residuals, w.residuals)
	return n / (n - w.enp) * floats.Dot(k, squares) / floats.Sum(k)
}

func TestEqualsPlainMatrixAlgebra(t *testing.T) {
	s, targets := survey(80, 1), lattice(12, 400, 12)
	targets = append(targets, lattice(4, -50, 350)...)
	for _, method := range []gwr.Method{gwr.Local, gwr.Heteroscedastic} {
		for _, kernel := range gwr.Kernels() {
			for _, b := range []gwr.Bandwidth{{Neighbours: 45}, {Distance: 700}} {
				o := gwr.Options{Method: method, Kernel: kernel, Bandwidth: b}
				t.Run(string(method)+"-"+string(kernel)+"-"+b.String(), func(t *testing.T) {
					m, w := fit(t, s, o), newTwin(t, s, o)
					near(t, "ENP", m.EffectiveParameters(), w.enp, 1e-7)
					near(t, "σ²", m.ResidualVariance(), w.variance, 1e-7)
					for i, p := range predict(m, targets) {
						l := w.hat(t, targets[i])
						near(t, "value", p.Value, floats.Dot(l, s.Z), 1e-7)
						near(t, "variance", p.Variance, w.localVariance(targets[i])*(1+floats.Dot(l, l)), 1e-7)
					}
				})
			}
		}
	}
}

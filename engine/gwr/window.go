package gwr

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// noSample is the sample left out where none is.
const noSample = -1

// window is one goroutine's copy, column by column, of the samples in reach
// of a group of places, and the regression at the latest of those places.
type window struct {
	*design
	kernel Kernel
	// precision weighs every sample besides the kernel; nil weighs all alike.
	precision []float64

	members []int
	local   struct {
		xs, ys, z, precision, errors []float64
		terms                        [][]float64
	}
	found []neighbour.Neighbour
	// closeness holds the members' kernel weights, and weights the diagonal of W.
	closeness, weights []float64
	product, l         []float64
	normal             normal
	beta, gamma        []float64
}

func newWindow(d *design, kernel Kernel, precision []float64) *window {
	p := d.rank()
	w := &window{
		design: d, kernel: kernel, precision: precision,
		normal: newNormal(p), beta: make([]float64, p), gamma: make([]float64, p),
	}
	w.local.terms = make([][]float64, p-1)
	return w
}

// gather returns the members' entries of a column, in the space of into.
func (w *window) gather(into, column []float64) []float64 {
	into = reuse.Resize(into, len(w.members))
	for k, i := range w.members {
		into[k] = column[i]
	}
	return into
}

// load copies the members' columns.
func (w *window) load() {
	l, n := &w.local, len(w.members)
	l.xs, l.ys, l.z = w.gather(l.xs, w.xs), w.gather(l.ys, w.ys), w.gather(l.z, w.z)
	for j := range l.terms {
		l.terms[j] = w.gather(l.terms[j], w.terms[j].values)
	}
	if w.precision != nil {
		l.precision = w.gather(l.precision, w.precision)
	}
	if w.hasError {
		l.errors = w.gather(l.errors, w.errors)
	}
	w.closeness, w.weights = reuse.Resize(w.closeness, n), reuse.Resize(w.weights, n)
	w.product, w.l = reuse.Resize(w.product, n), reuse.Resize(w.l, n)
}

// loadAll makes every sample a member, with a kernel weight of 1.
func (w *window) loadAll() {
	w.members = w.members[:0]
	for i := range w.z {
		w.members = append(w.members, i)
	}
	w.load()
	for i := range w.closeness {
		w.closeness[i] = 1
	}
}

// loadAround loads the samples in reach of the places xs[i], ys[i] for i in
// group, where the k-th of them has the squared bandwidth b2[k].
func (w *window) loadAround(xs, ys []float64, group []int, b2 []float64) {
	x0, y0 := xs[group[0]], ys[group[0]]
	var dx, dy, radius float64
	for _, i := range group {
		dx, dy = dx+xs[i]-x0, dy+ys[i]-y0
	}
	x, y := x0+dx/float64(len(group)), y0+dy/float64(len(group))
	for k, i := range group {
		radius = max(radius, math.Hypot(xs[i]-x, ys[i]-y)+w.kernel.reach()*math.Sqrt(b2[k]))
	}
	w.found = w.tree.Within(x, y, radius*(1+1e-9), w.found)
	w.members = w.members[:0]
	for _, n := range w.found {
		w.members = append(w.members, n.Index)
	}
	w.load()
}

// weigh sets the kernel weights at x, y, with one sample perhaps left out.
func (w *window) weigh(kernel Kernel, x, y, b2 float64, leftOut int) {
	xs := w.local.xs
	ys, d2 := w.local.ys[:len(xs)], w.closeness[:len(xs)]
	for k := range xs {
		dx, dy := xs[k]-x, ys[k]-y
		d2[k] = float64(dx*dx) + float64(dy*dy) // unfused, to the bit as in the tree
	}
	kernel.apply(d2, b2)
	if leftOut != noSample {
		d2[slices.Index(w.members, leftOut)] = 0
	}
}

// regressAt fits the regression at x, y, and reports whether any sample is in
// reach. Where all of an adaptive window lies on its rim, as replicates can,
// those samples count alike.
func (w *window) regressAt(x, y, b2 float64, leftOut int, adaptive bool) bool {
	w.weigh(w.kernel, x, y, b2, leftOut)
	if w.regress() {
		return true
	}
	if !adaptive {
		return false
	}
	w.weigh(Boxcar, x, y, b2, leftOut)
	return w.regress()
}

// regress fits the regression under the present kernel weights, and reports
// whether any of them is positive.
func (w *window) regress() bool {
	if w.precision == nil {
		copy(w.weights, w.closeness)
	} else {
		multiply(w.weights, w.closeness, w.local.precision)
	}
	a, p := w.normal.a, w.normal.p
	if a[0] = sum(w.weights); !(a[0] > 0) {
		return false
	}
	w.beta[0] = simd.Dot(w.weights, w.local.z)
	for j, column := range w.local.terms {
		multiply(w.product, w.weights, column)
		row := a[(j+1)*p:]
		row[0], w.beta[j+1] = simd.Dot(w.weights, column), simd.Dot(w.product, w.local.z)
		for k, earlier := range w.local.terms[:j+1] {
			row[k+1] = simd.Dot(w.product, earlier)
		}
	}
	w.normal.factor()
	w.normal.solve(w.beta)
	return true
}

// hat returns l = x'(X'WX)⁻¹X'W over the members, valid until the next call.
func (w *window) hat(row []float64) []float64 {
	copy(w.gamma, row)
	w.normal.solve(w.gamma)
	for k := range w.l {
		w.l[k] = w.gamma[0]
	}
	for j, column := range w.local.terms {
		simd.Axpy(w.l, w.gamma[j+1], column)
	}
	multiply(w.l, w.l, w.weights)
	return w.l
}

// spread is what the samples' scatter adds to the variance of l·z: the signal
// variance times signal, plus errors.
type spread struct {
	signal float64 // Σ l²
	errors float64 // Σ l² τ², for the measurement variances τ²
}

func (w *window) spreadOf(l []float64) spread {
	s := spread{signal: simd.Dot(l, l)}
	if w.hasError {
		multiply(w.product, l, l)
		s.errors = simd.Dot(w.product, w.local.errors)
	}
	return s
}

func multiply(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func sum(values []float64) float64 {
	var a, b, c, d float64
	for ; len(values) >= 4; values = values[4:] {
		a, b, c, d = a+values[0], b+values[1], c+values[2], d+values[3]
	}
	for _, v := range values {
		a += v
	}
	return a + b + c + d
}

package kriging

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// separation is how far from an area's middle, in half-diagonals, samples are near.
	separation = 1.8
	// checks targets of every area are also kriged in full.
	checks = 8
	// mostOrder bounds the Chebyshev nodes along each side of an area.
	mostOrder = 12
)

// farRule has so many Chebyshev nodes on [−1, 1], and the leading coefficients of
// their Lagrange polynomials. The checks must agree to tolerance of the sill, or of its root.
type farRule struct {
	order          int
	tolerance      float64
	nodes, leading [mostOrder]float64
}

// These interpolate to about 1e-9 and 1e-5 of the sill.
var fineRule, roughRule = newFarRule(mostOrder, 1e-7), newFarRule(6, 3e-4)

func newFarRule(order int, tolerance float64) *farRule {
	r := &farRule{order: order, tolerance: tolerance}
	for k := range order {
		r.nodes[k] = math.Cos(math.Pi * (float64(k) + 0.5) / float64(order))
	}
	for k, node := range r.nodes[:order] {
		r.leading[k] = 1
		for j, other := range r.nodes[:order] {
			if j != k {
				r.leading[k] /= node - other
			}
		}
	}
	return r
}

// farField gets global kriging past its n² operations a target.
//
// Over a small area the covariance to a far sample is smooth, so it follows
// from its values at a few nodes. A target's c is then Bφ, where B has a column
// for each node (zero at the near samples) and a unit column for each near
// sample, and φ holds the nodes' interpolation weights and the exact near
// covariances. So c'Σ⁻¹c = φ'(B'Σ⁻¹B)φ, whose cost does not depend on n.
type farField struct {
	worker *worker

	*farRule
	// members are the positions in the batch of the targets still to do.
	members []int
	bound   orb.Bound
	near    []int
	// places are the near samples'.
	places
	distances []float64
	isNear    []bool

	// gram is the lower triangle of B'Σ⁻¹B, with its diagonal halved, and
	// projections is [X z]'Σ⁻¹B.
	gram, projections []float64
	phi, product      []float64
	// dual is B' times that of any other sets.
	dual []float64

	targets []engine.Target
	out     []engine.Prediction
}

// predictGlobally predicts from all samples, area by area where that pays.
func (f *farField) predictGlobally(targets []engine.Target, out []engine.Prediction) {
	w := f.worker
	if !f.pays(len(w.x), 0, len(targets)) || targets[0].Support.IsParcel() || w.data.HasComposites() {
		w.predictFrom(w.whole, targets, nil, out)
		return
	}
	f.members = reuse.Resize(f.members, len(targets))
	for i := range targets {
		f.members[i] = i
	}
	f.predictArea(f.members, targets, out)
}

// covarianceCost is that of one sample's with a target, in operations of a product.
const covarianceCost = 150

// full counts the operations for a target that is kriged from all of n samples.
func (f *farField) full(n int) float64 { return float64(n) * float64(n+covarianceCost) }

// cost counts the operations for an area with so many of n samples
// near, and so many targets.
func (f *farField) cost(n, near, targets int) float64 {
	size := float64(f.order*f.order + near)
	return float64(f.order*f.order+checks)*f.full(n) + size*size*float64(n+2*targets) + covarianceCost*float64(near+f.order*f.order/4)*float64(targets)
}

func (f *farField) pays(n, near, targets int) bool {
	return f.cost(n, near, targets) < 0.8*float64(targets)*f.full(n)
}

// predictArea interpolates, halves the area, or falls back to the full product.
func (f *farField) predictArea(members []int, targets []engine.Target, out []engine.Prediction) {
	w := f.worker
	n, count := len(w.x), len(members)
	if !f.pays(n, 0, count) {
		f.predictInFull(members, targets, out)
		return
	}
	if f.survey(members, targets) {
		f.findNear(targets[members[0]].Support)
		near := len(f.near)
		if f.pays(n, near, count) && f.cost(n, near, count) < 2*f.cost(n, near*2/3, count/2) {
			f.buildBasis(targets[members[0]].Support)
			if f.interpolate(members, targets, out); !f.passesCheck(members, targets, out) {
				w.fallbacks.farField.Add(int64(count))
				f.predictInFull(members, targets, out)
			}
			return
		}
	}
	if half := f.halve(members, targets); half > 0 && half < count {
		f.predictArea(members[:half], targets, out)
		f.predictArea(members[half:], targets, out)
	} else {
		f.predictInFull(members, targets, out)
	}
}

// survey sets the bound of the targets' centres, and reports whether they are
// all points, or all cells of one size, at one depth.
func (f *farField) survey(members []int, targets []engine.Target) (alike bool) {
	first := targets[members[0]].Support
	width, height := first.Size()
	f.bound, alike = first.Centre().Bound(), true
	for _, i := range members {
		s := &targets[i].Support
		w, h := s.Size()
		f.bound, alike = f.bound.Extend(s.Centre()), alike && w == width && h == height && !s.IsParcel() && s.Depth() == first.Depth()
	}
	return alike
}

// halve moves the targets before the middle of the bound's longer side to the
// front, and counts them.
func (f *farField) halve(members []int, targets []engine.Target) (half int) {
	axis := 0
	if f.bound.Max[1]-f.bound.Min[1] > f.bound.Max[0]-f.bound.Min[0] {
		axis = 1
	}
	middle := f.bound.Center()[axis]
	for k, i := range members {
		if targets[i].Support.Centre()[axis] < middle {
			members[k], members[half] = members[half], i
			half++
		}
	}
	return half
}

// findNear picks the samples whose covariance is not smooth over the area:
// those close to it, and those whose compact range ends inside it.
func (f *farField) findNear(like engine.Support) {
	w := f.worker
	n := len(w.x)
	f.distances, f.isNear = reuse.Resize(f.distances, n), reuse.Resize(f.isNear, n)
	clear(f.isNear)
	middle := f.bound.Center()
	kernel := w.kernel
	if w.general != nil {
		kernel = w.covariance.Shapes()
	}
	for p := range kernel.Parts {
		part := &kernel.Parts[p]
		halfDiagonal := func(width, height float64) float64 {
			return max(math.Hypot(part.Map(width, height)), math.Hypot(part.Map(width, -height))) / 2
		}
		// Within 4.5 of its own half-diagonals, a cell's integral changes rule.
		radius, cell := halfDiagonal(f.bound.Max[0]-f.bound.Min[0], f.bound.Max[1]-f.bound.Min[1]), halfDiagonal(like.Size())
		simd.Distances(f.distances, w.x, w.y, middle[0], middle[1], &part.Metric)
		for i, u := range f.distances {
			if u <= separation*radius+4.5*cell || part.Compact && u-1 <= radius+cell && (1-u <= radius+cell || part.Vertical > 0) {
				f.isNear[i] = true
			}
		}
	}
	f.near = f.near[:0]
	for i, near := range f.isNear {
		if near || len(kernel.Parts) == 0 && f.bound.Pad(w.sameSpot).Contains(orb.Point{w.x[i], w.y[i]}) {
			f.near = append(f.near, i)
		}
	}
}

func (f *farField) buildBasis(like engine.Support) {
	w := f.worker
	s, n := w.whole, len(w.x)
	f.take(w.Model, f.near)
	order, nodeCount := f.order, f.order*f.order
	size := nodeCount + len(f.near)
	w.rows = reuse.Resize(w.rows, size*n)
	width, height := like.Size()
	middle, corner := f.bound.Center(), f.bound.Max
	for k := range nodeCount {
		x, y := middle[0]+f.nodes[k%order]*(corner[0]-middle[0]), middle[1]+f.nodes[k/order]*(corner[1]-middle[1])
		row := w.rows[k*n : (k+1)*n]
		w.covariances(row, &s.places, engine.Cell(x, y, width, height).At(like.Depth()))
		for _, i := range f.near {
			row[i] = 0
		}
	}
	if a := w.along; a != nil {
		f.dual = reuse.Resize(f.dual, size*a.count)
		linalg.Gemm(false, false, nodeCount, a.count, n, 1, w.rows, n, a.dual, a.count, 0, f.dual, a.count)
		for k, j := range f.near {
			copy(f.dual[(nodeCount+k)*a.count:], a.dual[j*a.count:(j+1)*a.count])
		}
	}
	s.whiten(w.rows, nodeCount)
	for k, j := range f.near {
		row := w.rows[(nodeCount+k)*n:][:n]
		clear(row[:j])
		for i := j; i < n; i++ {
			row[i] = s.factor[i*n+j]
		}
	}
	f.gram, f.projections = reuse.Resize(f.gram, size*size), reuse.Resize(f.projections, (w.terms+1)*size)
	linalg.Gram(w.rows, size, n, f.gram)
	for k := range size {
		f.gram[k*size+k] /= 2
	}
	linalg.Gemm(false, true, w.terms+1, size, n, 1, s.whitened, n, w.rows, n, 0, f.projections, size)
}

func (f *farField) interpolate(members []int, targets []engine.Target, out []engine.Prediction) {
	w := f.worker
	order, nodeCount := f.order, f.order*f.order
	size := nodeCount + len(f.near)
	for from := 0; from < len(members); from += batch {
		some := members[from:min(from+batch, len(members))]
		f.phi, w.variances = reuse.Resize(f.phi, len(some)*size), reuse.Resize(w.variances, len(some))
		for k, i := range some {
			phi, at := f.phi[k*size:(k+1)*size], targets[i].Support.Centre()
			across, up := f.weights(0, at[0]), f.weights(1, at[1])
			for j, v := range up[:order] {
				row := phi[j*order:][:order]
				for l, u := range across[:len(row)] {
					row[l] = u * v
				}
			}
			w.variances[k] = w.covariances(phi[nodeCount:], &f.places, targets[i].Support)
		}
		if w.along != nil {
			f.targets = f.targets[:0]
			for _, i := range some {
				f.targets = append(f.targets, targets[i])
			}
			w.krigeAlong(f.phi, f.dual, f.targets, some, 0)
		}
		f.product = append(f.product[:0], f.phi...)
		linalg.MulLower(f.gram, size, f.product, len(some))
		for k, i := range some {
			phi := f.phi[k*size : (k+1)*size]
			for j := range w.projection {
				w.projection[j] = simd.Dot(phi, f.projections[j*size:])
			}
			w.row(w.trendRow, targets[i].Covariates, targets[i].Support.Depth())
			w.conclude(&out[i], &targets[i], &w.whole.trend, w.variances[k], 2*simd.Dot(phi, f.product[k*size:]))
		}
	}
}

// weights returns the Lagrange polynomials at a coordinate on one axis.
func (f *farField) weights(axis int, at float64) (weights [mostOrder]float64) {
	var t float64
	if lo, hi := f.bound.Min[axis], f.bound.Max[axis]; hi > lo {
		t = 2*(at-lo)/(hi-lo) - 1
	}
	weights = f.leading
	before, after, order := 1.0, 1.0, f.order
	for k := range order {
		weights[k] *= before
		weights[order-1-k] *= after
		before, after = before*(t-f.nodes[k]), after*(t-f.nodes[order-1-k])
	}
	return weights
}

// passesCheck compares the targets nearest to the area's corners and to the
// middles of its sides, where interpolation is at its worst.
func (f *farField) passesCheck(members []int, targets []engine.Target, out []engine.Prediction) bool {
	w := f.worker
	var picked [checks]int
	lo, middle, hi := f.bound.Min, f.bound.Center(), f.bound.Max
	for k, spot := range [checks]orb.Point{
		lo, hi, {lo[0], hi[1]}, {hi[0], lo[1]}, {lo[0], middle[1]}, {hi[0], middle[1]}, {middle[0], lo[1]}, {middle[0], hi[1]},
	} {
		least := math.Inf(1)
		for _, i := range members {
			at := targets[i].Support.Centre()
			if d := math.Abs(at[0]-spot[0]) + math.Abs(at[1]-spot[1]); d < least {
				least, picked[k] = d, i
			}
		}
	}
	sill := w.variogram.Sill()
	for k, full := range f.inFull(picked[:], targets) {
		if p := &out[picked[k]]; !(math.Abs(p.Value-full.Value) <= f.tolerance*math.Sqrt(sill) && math.Abs(p.Variance-full.Variance) <= f.tolerance*sill) {
			return false
		}
	}
	return true
}

func (f *farField) inFull(members []int, targets []engine.Target) []engine.Prediction {
	w := f.worker
	f.targets, f.out = f.targets[:0], reuse.Resize(f.out, len(members))
	for _, i := range members {
		f.targets = append(f.targets, targets[i])
	}
	w.predictFrom(w.whole, f.targets, members, f.out)
	return f.out
}

func (f *farField) predictInFull(members []int, targets []engine.Target, out []engine.Prediction) {
	for k, p := range f.inFull(members, targets) {
		out[members[k]] = p
	}
}

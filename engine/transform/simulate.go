package transform

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/anamorphosis"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	drawCount = 8192
	// maxNodes is the most independent parts that a block's error is given.
	maxNodes = 4 * parcelNodes
)

// draws are the standard normal numbers that all simulated blocks share, so
// that a block's result depends on nothing but the block. Each row has one
// number per draw; the first row is evenly spread rather than random.
type draws struct{ rows []float64 }

func newDraws(seed uint64) *draws {
	rng, d := rand.New(rand.NewPCG(seed, 0x7a11)), &draws{make([]float64, (1+maxNodes)*drawCount)}
	for i := range drawCount {
		d.rows[i] = distuv.UnitNormal.Quantile((float64(i) + 0.5) / drawCount)
	}
	for i := drawCount; i < len(d.rows); i += 2 {
		d.rows[i] = rng.NormFloat64()
		d.rows[i+1] = -d.rows[i]
	}
	return d
}

// simulate returns the distribution of the mean of the slices in hand. The
// slices' linear part, which is most of the variance, takes the even draws.
func (w *worker) simulate() engine.Scale {
	n := &w.nodes
	k := len(n.laws)
	loadings, columns := n.loadings(), min(k, maxNodes)+1
	n.scratch = reuse.Resize(n.scratch, (k+1)*drawCount)
	totals, errors := n.scratch[:drawCount], n.scratch[drawCount:]
	linalg.Gemm(false, false, k, drawCount, columns, 1, loadings, k+1, w.draws().rows, drawCount, 0, errors, drawCount)

	clear(totals)
	lognormal := w.scale.Lambda == 0 && !n.rough
	for i, l := range n.laws {
		row, variance := errors[i*drawCount:(i+1)*drawCount], simd.Dot(loadings[i*(k+1):(i+1)*(k+1)], loadings[i*(k+1):])
		if lognormal {
			addLognormal(totals, row, l.mean, variance)
		} else {
			n.addSlice(totals, row, i, variance)
		}
	}
	slices.Sort(totals)
	if lognormal {
		floats.AddConst(-w.shift, totals)
		return anamorphosis.OfSorted(totals, -w.shift)
	}
	for d, total := range totals {
		totals[d] = w.scoreOf(total)
	}
	return &tabulated{w.scale, anamorphosis.OfSorted(totals, math.Inf(-1))}
}

// addLognormal adds a lognormal slice to the totals, given draws of its error,
// which it overwrites, and their variance.
func addLognormal(totals, errors []float64, mean, variance float64) {
	// AddDecay gives exp(−t) for t ≥ 0, hence the offset of six deviations.
	offset := 6 * math.Sqrt(variance)
	for d, e := range errors {
		errors[d] = max(0, offset-e)
	}
	simd.AddDecay(totals, errors, simd.Cubic{mean * math.Exp(offset-variance/2)})
}

// addSlice is addLognormal for slice i under any way back. It tabulates the
// slice's mean value given its error, with the detail inside it averaged out.
func (n *nodeLaws) addSlice(totals, errors []float64, i int, variance float64) {
	const steps, reach = 128, 4.5
	step := 2 * reach / steps * math.Sqrt(max(variance, 1e-300))
	var table [steps + 1]float64
	for k := range table {
		table[k] = n.shares[i] * n.curves[i].law(n.mean[i]+float64(k-steps/2)*step, max(0, n.variance[i]-variance)).mean
	}
	perStep := 1 / step
	for d, e := range errors {
		x := e*perStep + steps/2
		k := max(0, min(int(x), steps-1))
		totals[d] += max(0, table[k]+(x-float64(k))*(table[k+1]-table[k]))
	}
}

// loadings returns the k x (k+1) matrix F with FF' = the slices' covariance,
// whose first column is their regression on the block's linear part. Pivots
// that are at or below zero are passed over.
func (n *nodeLaws) loadings() []float64 {
	k := len(n.laws)
	f, linear := make([]float64, k*(k+1)), make([]float64, k)
	for i, l := range n.laws {
		linear[i] = l.size * l.rate
	}
	if variance := n.varianceOf(linear); variance > 0 {
		for i := range k {
			f[i*(k+1)] = simd.Dot(linear, n.covariance[i*k:]) / math.Sqrt(variance)
		}
	}
	left := make([]float64, k)
	for i := range k {
		left[i] = n.covariance[i*k+i] - f[i*(k+1)]*f[i*(k+1)]
	}
	least := 1e-3 * slices.Max(left)
	for column := 1; column <= k; column++ {
		j := slices.Index(left, slices.Max(left))
		if j < 0 || !(left[j] > max(least, 0)) {
			break
		}
		pivot, root := f[j*(k+1):][:column], math.Sqrt(left[j])
		for i := range k {
			if left[i] > 0 {
				v := (n.covariance[i*k+j] - simd.Dot(pivot, f[i*(k+1):])) / root
				v = math.Copysign(min(math.Abs(v), math.Sqrt(left[i])), v)
				f[i*(k+1)+column], left[i] = v, left[i]-v*v
			}
		}
		left[j] = 0
	}
	return f
}

package transform

import (
	"math"
	"math/rand/v2"
	"slices"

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
	var floor float64
	for i, l := range n.laws {
		// AddDecay gives exp(−t) for t ≥ 0, hence the offset of six deviations.
		variance := l.rate * l.rate * simd.Dot(loadings[i*(k+1):(i+1)*(k+1)], loadings[i*(k+1):])
		row, offset := errors[i*drawCount:(i+1)*drawCount], 6*math.Sqrt(variance)
		for d, e := range row {
			row[d] = max(0, offset-l.rate*e)
		}
		simd.AddDecay(totals, row, simd.Cubic{l.size * math.Exp(offset-variance/2)})
		floor += l.mean - l.size
	}
	for d := range totals {
		totals[d] = max(0, totals[d]+floor) - w.shift
	}
	slices.Sort(totals)
	return anamorphosis.OfSorted(totals, -w.shift)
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

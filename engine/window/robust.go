package window

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// tolerated is how many standard errors a sample may lie from its prediction.
	tolerated = 2.5
	// witnesses is the number of neighbours that predict a sample to judge it.
	witnesses = 12
)

// trim winsorises the samples near a place, of which the first size are its
// window, and leaves that window's edited values in the pool.
func (f *fitter) trim(l *local, near []int, size, heldOut int, maxPairs float64) {
	if f.opts.LocalTransform {
		l.layer = f.chooseLayer(near[:size])
		f.pool.fill(l.layer, near[:size])
	}
	l.structure = fitStructure(f.pool.robust(maxPairs), l.variance)
	sorted := slices.Sorted(slices.Values(f.pool.z))
	centre, kernel := stat.Quantile(0.5, stat.Empirical, sorted, nil), l.kernel()
	l.winsorised = map[int]float64{}
	for k, i := range near {
		f.judge.callWitnesses(f.tree, l.layer, i, heldOut)
		median, spread := f.judge.predict(l, kernel, i, centre)
		if z := min(max(l.residual[i], median-tolerated*spread), median+tolerated*spread); z != l.residual[i] {
			if l.winsorised[i] = z; k < size {
				f.pool.z[k] = z
			}
		}
	}
}

// judge predicts a sample from its neighbours, in a way that no outlier among
// them can move far.
type judge struct {
	found                   []neighbour.Neighbour
	others                  []int
	xs, ys, factor, weights []float64
	votes                   []vote
}

type vote struct{ value, weight float64 }

func (j *judge) callWitnesses(tree *neighbour.Tree, l *layer, i, heldOut int) {
	j.found, j.others, j.xs, j.ys = tree.Nearest(l.x[i], l.y[i], witnesses+2, j.found), j.others[:0], j.xs[:0], j.ys[:0]
	for _, n := range j.found {
		if n.Index != i && n.Index != heldOut && len(j.others) < witnesses {
			j.others, j.xs, j.ys = append(j.others, n.Index), append(j.xs, l.x[n.Index]), append(j.ys, l.y[n.Index])
		}
	}
}

// predict returns the witnesses' median under the positive simple kriging
// weights, and the standard error of kriging the measurement. The window's
// centre takes the weight that kriging gives the mean.
func (j *judge) predict(l *local, kernel *covar.Kernel, i int, centre float64) (median, spread float64) {
	n := len(j.others)
	j.factor, _ = l.factorise(j.factor, kernel, j.xs, j.ys, j.others)
	j.weights = reuse.Resize(j.weights, n)
	kernel.Row(j.weights, j.xs, j.ys, l.x[i], l.y[i])
	linalg.SolveLower(j.factor, n, j.weights, 1)
	spread = math.Sqrt(max(0, l.sill+l.nugget+l.noise[i]-simd.Dot(j.weights, j.weights)))
	linalg.SolveLowerTransposed(j.factor, n, j.weights, 1)

	j.votes = append(j.votes[:0], vote{centre, max(0, 1-floats.Sum(j.weights))})
	for k, w := range j.weights {
		j.votes = append(j.votes, vote{l.residual[j.others[k]], max(0, w)})
	}
	return weightedMedian(j.votes), spread
}

// weightedMedian first cuts the two heaviest votes to the weight of the third.
// Otherwise an outlier would be the median for its nearest neighbour, and that
// sound sample would be edited to match it.
func weightedMedian(votes []vote) (median float64) {
	slices.SortFunc(votes, func(a, b vote) int { return cmp.Compare(b.weight, a.weight) })
	if third := votes[2].weight; third > 0 {
		votes[0].weight, votes[1].weight = third, third
	}
	var left float64
	for _, v := range votes {
		left += v.weight / 2
	}
	slices.SortFunc(votes, func(a, b vote) int { return cmp.Compare(a.value, b.value) })
	for _, v := range votes {
		if median, left = v.value, left-v.weight; left <= 0 {
			break
		}
	}
	return median
}

// chooseLayer returns the scale on which a window's values are most like a normal
// field: first as if they were independent, then under the variogram that this
// gives. A mild skew, of power 0.55 or more, is left alone, and 0.45 becomes
// the square root.
func (f *fitter) chooseLayer(window []int) *layer {
	samples := evenly(len(window), screened)
	for k, rank := range samples {
		samples[k] = window[rank]
	}
	first := &local{layer: f.powers[f.likeliestPower(samples, nil)]()}
	f.pool.fill(first.layer, samples)
	first.structure = fitStructure(f.pool.classic(localPairs), first.variance)
	factor, _ := first.factorise(nil, first.kernel(), f.pool.x, f.pool.y, samples)
	step := f.likeliestPower(samples, factor)
	switch {
	case step > powerSteps/2:
		step = powerSteps
	case step == powerSteps/2-1:
		step++
	}
	return f.powers[step]()
}

// likeliestPower maximises (λ − 1) Σ log z − n/2 · log r'Σ⁻¹r over the steps of
// λ, where r is the residuals less their mean. A nil factor stands for Σ = I.
func (f *fitter) likeliestPower(samples []int, factor []float64) int {
	n := len(samples)
	rows := make([]float64, (len(f.powers)+1)*n)
	unit := rows[len(f.powers)*n:]
	var logs float64
	for k, i := range samples {
		unit[k], logs = 1, logs+math.Log(f.samples.Z[i]+f.opts.Shift)
	}
	for step, layer := range f.powers {
		residual := layer().residual
		for k, i := range samples {
			rows[step*n+k] = residual[i]
		}
	}
	if factor != nil {
		linalg.SolveLower(factor, n, rows, len(f.powers)+1)
	}
	scores := make([]float64, len(f.powers))
	for step := range scores {
		r := rows[step*n:][:n]
		simd.Axpy(r, -simd.Dot(unit, r)/simd.Dot(unit, unit), unit)
		scores[step] = (float64(step)/powerSteps-1)*logs - float64(n)/2*math.Log(simd.Dot(r, r))
	}
	return floats.MaxIdx(scores)
}

package window

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// trialSamples is the number of nearest samples that a local variogram is tried on.
	trialSamples = 48
	// fittedWorth is how many of their errors the fitted level counts for.
	fittedWorth = 8
	// No error counts for more than wildError standard errors, or one field
	// duplicate that disagrees would raise the variogram at every distance.
	wildError = 3
	// medianSquare is that of a standard normal variable.
	medianSquare = 0.455
)

// trial tries variograms on the samples nearest to a place. Least squares sees
// nothing below the first lag, where the forms differ most and where kriging
// takes its weights and its variance from.
type trial struct {
	samples   []int
	xs, ys, z []float64
	// weights are the samples' say in the level.
	weights []float64
	// factor is L, and whitened holds L⁻¹1 and then L⁻¹ times the values less their mean.
	factor, whitened []float64
}

// contenders returns the fits to a sample variogram, and each again with a nugget
// that is higher by two standard errors of the first lag. That lag has the fewest
// pairs and the most weight: if it is low by chance, every fit is too smooth.
// If it is high, they are all flat, so a pure nugget meets a correlated model.
func contenders(fits []structure, v sampleVariogram, along axes) (all []structure) {
	switch s := fits[0]; {
	case s.raised:
		return fits
	case s.form == 0:
		return []structure{s, {form: 1, nugget: s.nugget / 4, sill: s.nugget * 3 / 4, reach: v.cutoff, axes: along}}
	}
	for _, s := range fits {
		s.axes = along
		all = append(all, s)
		if first := v.lags[0]; first.gamma > 0 {
			s.nugget += 2 * first.gamma * math.Sqrt(2/first.pairs)
			all = append(all, s)
		}
	}
	return all
}

// tryOut gives l the likeliest of the fits, at the level that its errors show.
func (f *fitter) tryOut(l *local, fits []structure, at place, power float64) {
	t := &f.trial
	t.samples = l.members[:min(len(l.members), trialSamples)]
	t.xs, t.ys, t.z, t.weights = t.xs[:0], t.ys[:0], t.z[:0], t.weights[:0]
	for _, i := range t.samples {
		t.xs, t.ys, t.z, t.weights = append(t.xs, l.x[i]), append(t.ys, l.y[i]), append(t.z, l.value(i)), append(t.weights, f.weigh(at, i, power))
	}
	best, highest := 0, math.Inf(-1)
	for k, s := range fits {
		l.structure = s
		if likelihood := t.likelihood(l); likelihood > highest {
			best, highest = k, likelihood
		}
	}
	if l.structure = fits[best]; best != len(fits)-1 {
		t.likelihood(l)
	}
	level := t.level()
	l.nugget, l.sill = level*l.nugget, level*l.sill
}

// likelihood returns the restricted log-likelihood of l's variogram, at the
// level that suits it best and up to a constant.
func (t *trial) likelihood(l *local) (sum float64) {
	n := len(t.samples)
	t.factor, _ = l.factorise(t.factor, l.kernel(), t.xs, t.ys, t.samples)
	t.whitened = reuse.Resize(t.whitened, 2*n)
	unit, residual := t.whitened[:n], t.whitened[n:]
	for k := range n {
		unit[k], residual[k] = 1, t.z[k]
		sum -= math.Log(t.factor[k*n+k])
	}
	linalg.SolveLower(t.factor, n, t.whitened, 2)
	precision := simd.Dot(unit, unit)
	simd.Axpy(residual, -simd.Dot(unit, residual)/precision, unit)
	return sum - math.Log(precision)/2 - float64(n-1)/2*math.Log(simd.Dot(residual, residual))
}

// level returns the weighted mean of the squared leave-one-out errors over their
// variances, drawn towards 1. It uses up what likelihood left.
func (t *trial) level() float64 {
	n := len(t.samples)
	unit, residual := t.whitened[:n], t.whitened[n:]
	precision := simd.Dot(unit, unit)
	linalg.SolveLowerTransposed(t.factor, n, t.whitened, 2)
	linalg.InvertFromCholesky(t.factor, n)
	for k := range n {
		residual[k] *= residual[k] / (t.factor[k*n+k] - unit[k]*unit[k]/precision)
	}
	sorted := unit
	copy(sorted, residual)
	slices.Sort(sorted)
	limit := wildError * wildError * max(1, sorted[n/2]/medianSquare)
	var total, squares, errors float64
	for k, w := range t.weights {
		total, squares, errors = total+w, squares+w*w, errors+w*min(residual[k], limit)
	}
	count := total / squares * total
	level := (count*errors/total + fittedWorth) / (count + fittedWorth)
	if !(level > 0 && level < math.Inf(1)) { // the weights or the values are beyond float64
		return 1
	}
	return level
}

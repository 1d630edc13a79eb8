package model

import (
	"math"
	"slices"
)

const (
	// inflationSamples bounds the cost of the check; more samples seldom need it.
	inflationSamples = 500
	// A sound model's values add up to about the samples'. Skewed samples leave
	// that sum uncertain, so only a gross excess counts.
	grossInflation = 2.5
)

// checkInflation warns where a local model's variances, which a back-transform
// turns into higher means, are so large that its values are far too high. Such
// a model is fitted on the transformed scale, which does not show that, and the
// ceiling only keeps its values near the range of the samples.
func (f *fitting) checkInflation() {
	if f.model.Transform == None || f.measured.Len() > inflationSamples {
		return
	}
	predictions, err := f.model.LeaveOneOut(f.ctx)
	if err != nil {
		return
	}
	// The lower half of the samples shows it, since the hot spots drown all else.
	median := slices.Sorted(slices.Values(f.measured.Z))[f.measured.Len()/2]
	var predicted, observed float64
	for i, p := range predictions {
		if !p.IsEmpty() && p.Distribution.Quantile(0.5) <= median {
			predicted, observed = predicted+p.Value, observed+max(f.measured.Z[i], 0)
		}
	}
	if ratio := predicted / observed; ratio > grossInflation && !math.IsInf(ratio, 0) {
		f.model.warn("do not rely on these results: where values are low, %s predicts left-out samples %.0f times too high, "+
			"as its large variances inflate the way back from the transform. Use --method ked", f.Method.Name, ratio)
	}
}

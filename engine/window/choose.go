package window

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

const (
	// maxTrials bounds the samples that are left out to compare settings.
	maxTrials = 500
	// The largest windows that are tried bound the time, which for the robust
	// methods goes into judging every sample of every window.
	largestSize, largestRobustSize = 1000, 200
)

// LeaveOneOut predicts each sample from the others, with a variogram fitted at
// that place without it. The trend's slopes, the window's size, the power, the
// site's axes and the shares of crowded samples stay those of all samples.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	return m.leaveOut(ctx, everySample(m.samples.Len()), m.setting, m.opts.Exact)
}

func (m *Model) leaveOut(ctx context.Context, trials []int, s setting, whole bool) ([]engine.Prediction, error) {
	out := make([]engine.Prediction, len(trials))
	return out, parallel.Do(ctx, m.opts.Threads, len(trials), func() func(int) {
		w, covariates := m.newWorker(), make([]float64, len(m.samples.Covariates))
		return func(k int) {
			i := trials[k]
			for j, c := range m.samples.Covariates {
				covariates[j] = c.Values[i]
			}
			at := place{x: m.samples.X[i], y: m.samples.Y[i], heldOut: i, whole: whole}
			target := engine.Target{Support: engine.Point(at.x, at.y), Covariates: covariates}
			w.krige(w.system(w.fit(at, s), false), []engine.Target{target}, out[k:k+1])
		}
	})
}

// candidates lists the settings to compare, the least local first.
func (m *Model) candidates() (settings []setting) {
	n, largest := m.samples.Len(), largestSize
	switch o := m.opts; {
	case o.Method == Weighted && o.Power != nil:
		return []setting{{n, *o.Power}}
	case o.Method == Weighted:
		return []setting{{n, 0.5}, {n, 1}, {n, 1.5}, {n, 2}, {n, 2.5}, {n, 3}}
	case o.Size > 0:
		return []setting{{size: min(n, o.Size)}}
	case o.Method != Classic:
		largest = largestRobustSize
	}
	// Each window has half the pairs of the one before.
	for size := float64(min(n, largest)); size > 1.1*LeastSize; size /= math.Sqrt2 {
		// The one variogram of a whole site makes no allowance for crowding.
		if s := (setting{size: int(size)}); !m.crowded || !m.spans(s) {
			settings = append(settings, s)
		}
	}
	return append(settings, setting{size: LeastSize})
}

// choose returns the setting of the best mean rank on relative RMSE, G and error
// correlation. A tie goes to the less local one.
func (m *Model) choose(ctx context.Context) (setting, error) {
	settings, n := m.candidates(), m.samples.Len()
	if len(settings) == 1 {
		return settings[0], nil
	}
	trials := evenly(n, maxTrials)
	observed := m.samples.Subset(trials)
	merits := make([][3]float64, len(settings))
	for k, s := range settings {
		predictions, err := m.leaveOut(ctx, trials, s, false)
		if err != nil {
			return setting{}, err
		}
		scores := validate.Score(validate.Cases(observed, predictions))
		merits[k] = [3]float64{-scores.RelativeRMSE, scores.G, scores.ErrorCorrelation}
	}
	return settings[bestRanked(merits)], nil
}

// bestRanked returns the first entry that is beaten least often. NaN loses.
func bestRanked(merits [][3]float64) int {
	beaten := make([]float64, len(merits))
	for k, own := range merits {
		for _, other := range merits {
			for c, merit := range own {
				if other[c] > merit || math.IsNaN(merit) && !math.IsNaN(other[c]) {
					beaten[k]++
				}
			}
		}
	}
	return floats.MinIdx(beaten)
}

package gwr

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// leastShare bounds the local signal variance from below, as a share of the
	// site's. Without it a window of equal values, such as non-detects, would
	// take infinite weight and claim certainty.
	leastShare = 1e-3
	// leastSignal bounds the signal variance from below, as a share of the
	// measurement variance: a smaller one cannot be told from the residuals.
	leastSignal = 0.05
)

// scatter estimates the variance of the signal about the regression, apart
// from the measurement variances τ². Each sample gives r²·n/(n − ENP) − τ², and
// these are averaged with their inverse variances, which are all equal unless
// τ² differs. Without τ² the mean is RSS/(n − ENP).
type scatter struct {
	// weight holds the samples' weights; excess and errors hold their estimates
	// and their τ², times those weights.
	weight, excess, errors []float64
	// site is the estimate for the whole site, and floor the least anywhere.
	site, floor float64
	// swamped tells that site is at its lower bound.
	swamped bool
}

// newScatter takes the previous estimate of site for its weights.
func newScatter(d *design, residuals []float64, enp, previous float64) *scatter {
	n := len(residuals)
	s := &scatter{weight: make([]float64, n), excess: make([]float64, n), errors: make([]float64, n)}
	inflation := float64(n) / (float64(n) - enp)
	for i, r := range residuals {
		share := previous / (previous + d.errors[i])
		s.weight[i] = share * share
		s.excess[i] = s.weight[i] * (inflation*r*r - d.errors[i])
		s.errors[i] = s.weight[i] * d.errors[i]
	}
	total := sum(s.weight)
	estimate, least := sum(s.excess)/total, leastSignal*sum(s.errors)/total
	rounding := 1e-20 * simd.Dot(d.z, d.z) / float64(n) // an exact fit leaves no more
	s.site, s.swamped = max(estimate, least, rounding), d.hasError && estimate < least
	s.floor = max(leastShare*s.site, rounding)
	return s
}

// localScatter is a window's share of a scatter.
type localScatter struct {
	weight, excess, errors []float64
	floor                  float64
}

func (l *localScatter) load(w *window, s *scatter) {
	l.weight, l.excess, l.floor = w.gather(l.weight, s.weight), w.gather(l.excess, s.excess), s.floor
	if w.hasError {
		l.errors = w.gather(l.errors, s.errors)
	}
}

// at returns the signal variance under the window's kernel weights.
func (l *localScatter) at(w *window) float64 {
	total, least := simd.Dot(w.closeness, l.weight), l.floor
	if w.hasError {
		least = max(least, leastSignal*simd.Dot(w.closeness, l.errors)/total)
	}
	return max(simd.Dot(w.closeness, l.excess)/total, least)
}

// smooth sets signal to the local signal variance at every sample.
func (s *scatter) smooth(ctx context.Context, plan *sweep, signal []float64) error {
	return plan.run(ctx, nil, func(w *window) func(group) {
		var local localScatter
		return func(g group) {
			local.load(w, s)
			for k, i := range g.samples {
				w.weigh(w.kernel, w.xs[i], w.ys[i], g.b2[k], noSample)
				signal[i] = local.at(w)
			}
		}
	})
}

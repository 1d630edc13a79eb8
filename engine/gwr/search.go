package gwr

import (
	"context"
	"math"
)

const (
	// maxSearched bounds the neighbours that the search tries, since every
	// prediction costs time in proportion.
	maxSearched = 2000
	// maxScored bounds the samples that are left out in turn. All of them stay
	// neighbours.
	maxScored = 5000
	// rung is the ratio of one bandwidth tried to the one before.
	rung = 1.4
	// patience is how many rungs in a row may fail to improve on the best before
	// the climb ends, once windows hold more than cheapWindow samples.
	patience    = 3
	cheapWindow = 150
	// resolution is the share of the bandwidth to which it is refined.
	resolution = 0.02
)

// search finds the number of neighbours with the least leave-one-out error.
// The error often has several minima, so it climbs a ladder of bandwidths
// before it refines the best one.
type search struct {
	smoother
	precision []float64
	scored    []int
	lo, hi    int
	scores    map[int]float64
	best      int
}

func newSearch(s smoother, precision []float64) *search {
	n := len(s.z)
	lo, hi := 4, min(n, maxSearched)
	if s.kernel.reach() == 1 {
		lo = 2*s.rank() + 2
	}
	return &search{smoother: s, precision: precision, scored: someOf(n, maxScored), lo: min(lo, hi), hi: hi, scores: map[int]float64{}}
}

func (s *search) run(ctx context.Context) error {
	for k, misses := s.lo, 0; ; k = min(int(math.Ceil(float64(k)*rung)), s.hi) {
		if err := s.try(ctx, k); err != nil {
			return err
		}
		if misses++; s.best == k {
			misses = 0
		}
		reach := s.kernel.reach()
		if k == s.hi || misses >= patience && float64(k)*reach*reach > cheapWindow && len(s.z) > maxSearched/4 {
			break
		}
	}
	for step := float64(s.best) * (rung - 1) / 2; step >= max(0.5, resolution*float64(s.best)); step /= 2 {
		centre, offset := s.best, int(math.Round(step))
		for _, k := range []int{centre - offset, centre + offset} {
			if err := s.try(ctx, k); err != nil {
				return err
			}
		}
	}
	return nil
}

// try scores k neighbours. No window fails: an adaptive one is never empty,
// and a singular one drops terms, as it will when predicting.
func (s *search) try(ctx context.Context, k int) error {
	if _, done := s.scores[k]; done || k < s.lo || k > s.hi {
		return nil
	}
	s.bandwidth = Bandwidth{Neighbours: k}
	plan, err := s.plan(ctx, s.scored, true)
	if err != nil {
		return err
	}
	squares := make([]float64, len(s.z))
	err = plan.regress(ctx, s.precision, func(w *window, i int, row []float64) {
		e := s.z[i] - inner(row, w.beta)
		squares[i] = e * e
	})
	if s.precision != nil {
		multiply(squares, squares, s.precision)
	}
	if s.scores[k] = sum(squares); s.best == 0 || s.scores[k] < s.scores[s.best] {
		s.best = k
	}
	return err
}

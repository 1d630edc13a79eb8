package main

import (
	"errors"
	"fmt"
	"hash/crc32"
	"sync"
	"sync/atomic"
)

// A key names a survey. Its checksum tells whether two programs had the same input.
type key struct {
	kind, design string
	seed         uint64
	checksum     uint32
}

func (s *survey) key() key {
	return key{s.name, s.design, s.seed, crc32.ChecksumIEEE(fmt.Append(s.samplesCSV(), s.limit, s.parcelsCSV()))}
}

// A score is how a program did on one survey.
type score struct {
	key
	loss, brier, meanRatio float64 // means over the parcels, and mean pred over mean truth
	// These count parcels. A missed one is over the limit and classed clean.
	parcels, covered, decided, over, missed int
}

func newScore(s *survey, forecasts []forecast) score {
	c := score{key: s.key(), parcels: len(forecasts)}
	var predicted, actual float64
	for i, f := range forecasts {
		truth := s.parcels[i].truth
		predicted, actual = predicted+f.mean, actual+truth
		for j, level := range levels {
			c.loss += pinball(level, f.quantiles[j], truth) / float64(len(levels)*c.parcels)
		}
		over := truth > s.limit
		surprise := float64(one(over)) - f.exceedance
		c.brier += surprise * surprise / float64(c.parcels)
		// No sample tells one level below the detection limit from another, so there
		// an interval covers if it reaches below that limit.
		low, high := f.quantiles[0], f.quantiles[len(levels)-1]
		c.covered += one(low <= truth && truth <= high || max(low, truth) < s.detection)
		c.decided += one(f.class == "clean" || f.class == "exceeds")
		c.over += one(over)
		c.missed += one(over && f.class == "clean")
	}
	c.meanRatio = predicted / actual
	return c
}

// pinball is the loss whose expectation the true quantile at this level makes least.
func pinball(level, quantile, truth float64) float64 {
	if truth >= quantile {
		return level * (truth - quantile)
	}
	return (1 - level) * (quantile - truth)
}

func one(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// scoreAll runs a program on the surveys, two at a time, and stops at a run that fails.
func scoreAll(program string, all []*survey) ([]score, error) {
	scores, failures := make([]score, len(all)), make([]error, len(all))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range 2 {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(all)); i = next.Add(1) - 1 {
				forecasts, err := predict(program, all[i])
				if err != nil {
					failures[i] = fmt.Errorf("%v: %w", all[i], err)
					next.Store(int64(len(all)))
					return
				}
				scores[i] = newScore(all[i], forecasts)
			}
		})
	}
	workers.Wait()
	return scores, errors.Join(failures...)
}

package main

import (
	"errors"
	"math"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// timeProgram returns the best time and the highest peak memory of the repeats. The time is the
// whole process's, or for a variogram the fit's own.
func (b bench) timeProgram(w workload, dir string) (seconds, megabytes float64, err error) {
	out := filepath.Join(dir, "out")
	cost, err := process.Best(b.repeat, func() (process.Cost, error) {
		cost, err := process.Run(b.program, append(w.arguments(dir), "--out", out)...)
		if err != nil || w.task != fitVariogram {
			return cost, err
		}
		record, err := process.ReadRecord(out)
		if cost.Seconds = record.Timings["fit"]; err == nil && cost.Seconds <= 0 {
			err = errors.New("run.json has no timings.fit")
		}
		return cost, err
	})
	if err != nil {
		return math.NaN(), math.NaN(), err
	}
	return cost.Seconds, cost.PeakMB, nil
}

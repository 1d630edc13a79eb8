package main

import (
	"errors"
	"math"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// timeProgram returns the best times and the highest peak memory of the repeats. The times are the
// whole process's, or for a variogram the fit's own, whose CPU time is not known.
func (b bench) timeProgram(program string, w workload, dir, out string) (process.Cost, error) {
	return process.Best(b.repeat, func() (process.Cost, error) {
		cost, err := process.Run(program, append(w.arguments(dir), "--out", out)...)
		if err != nil || w.task != fitVariogram {
			return cost, err
		}
		record, err := process.ReadRecord(out)
		if cost.Seconds, cost.CPUSeconds = record.Timings["fit"], math.NaN(); err == nil && cost.Seconds <= 0 {
			err = errors.New("run.json has no timings.fit")
		}
		return cost, err
	})
}

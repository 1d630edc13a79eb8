package main

import (
	"errors"
	"math"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// timeBoth runs the program and its first release in turns, so that a busy spell costs both alike.
func (b bench) timeBoth(w workload, dir string) (ours, release process.Cost, err error) {
	release = unmeasured
	ours, err = process.Best(b.repeat, func() (process.Cost, error) {
		if b.release != "" {
			cost, err := w.time(b.release, dir, filepath.Join(dir, "out-release"))
			if err != nil {
				return cost, err
			}
			if !(cost.Seconds >= release.Seconds) {
				release = cost
			}
		}
		return w.time(b.program, dir, filepath.Join(dir, "out"))
	})
	if err != nil {
		return unmeasured, unmeasured, err
	}
	return ours, release, nil
}

// time returns the cost of the whole process, or for a variogram the fit's own time, whose CPU time is not known.
func (w workload) time(program, dir, out string) (process.Cost, error) {
	cost, err := process.Run(program, append(w.arguments(dir), "--out", out)...)
	if err != nil || w.task != fitVariogram {
		return cost, err
	}
	record, err := process.ReadRecord(out)
	if cost.Seconds, cost.CPUSeconds = record.Timings["fit"], math.NaN(); err == nil && cost.Seconds <= 0 {
		err = errors.New("run.json has no timings.fit")
	}
	return cost, err
}

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// execute runs a command to its end, and shows its output only if it fails.
func execute(name string, args ...string) (*os.ProcessState, error) {
	command := exec.Command(name, args...)
	if output, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return command.ProcessState, nil
}

// timeProgram returns the best time and the highest peak memory of the repeats. The time is the
// whole process's, or for a variogram the fit's own.
func (b bench) timeProgram(w workload, dir string) (seconds, megabytes float64, err error) {
	seconds = math.Inf(1)
	out := filepath.Join(dir, "out")
	for range b.repeat {
		start := time.Now()
		state, err := execute(b.program, append(w.arguments(dir), "--out", out)...)
		took := time.Since(start).Seconds()
		if err != nil {
			return math.NaN(), math.NaN(), err
		}
		if w.task == fitVariogram {
			record, err := readRecord(out)
			if err != nil {
				return math.NaN(), math.NaN(), err
			}
			took = record.Timings.Fit
		}
		seconds, megabytes = min(seconds, took), max(megabytes, peakMB(state))
	}
	return seconds, megabytes, nil
}

// A record is what the benchmark reads of run.json.
type record struct {
	Variogram string
	Timings   struct{ Fit float64 }
}

func readRecord(out string) (record, error) {
	var r record
	path := filepath.Join(out, "run.json")
	text, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(text, &r); err != nil {
		return r, fmt.Errorf("%s: %w", path, err)
	}
	if r.Timings.Fit <= 0 {
		return r, fmt.Errorf("%s has no timings.fit", path)
	}
	return r, nil
}

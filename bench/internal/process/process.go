// Package process runs the programs that benchmarks time, and measures what they cost.
package process

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// A Cost is what a whole process took.
type Cost struct {
	Seconds, CPUSeconds, PeakMB float64
}

// Run runs a command to its end, and shows its output only if it fails.
func Run(name string, args ...string) (Cost, error) { return RunWith(nil, name, args...) }

// RunWith is Run with further environment variables, as NAME=VALUE.
func RunWith(environment []string, name string, args ...string) (Cost, error) {
	command, start := exec.Command(name, args...), time.Now()
	command.Env = append(os.Environ(), environment...)
	if output, err := command.CombinedOutput(); err != nil {
		return Cost{}, fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	state := command.ProcessState
	return Cost{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakMB(state)}, nil
}

// Best returns the least times and the highest peak of some repeats.
func Best(repeats int, run func() (Cost, error)) (Cost, error) {
	best := Cost{Seconds: math.Inf(1), CPUSeconds: math.Inf(1)}
	for range repeats {
		c, err := run()
		if err != nil {
			return Cost{}, err
		}
		best = Cost{min(best.Seconds, c.Seconds), min(best.CPUSeconds, c.CPUSeconds), max(best.PeakMB, c.PeakMB)}
	}
	return best, nil
}

// A Record is what benchmarks read of run.json.
type Record struct {
	Variogram string
	Timings   map[string]float64
}

// ReadRecord reads the run.json of a result folder.
func ReadRecord(out string) (Record, error) {
	var r Record
	path := filepath.Join(out, "run.json")
	text, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(text, &r); err != nil {
		return r, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// Machine describes this computer, and names its processor where Linux does.
func Machine() string {
	processor := "Unnamed processor"
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			processor = strings.TrimSpace(name)
		}
	}
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", processor, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}

// Command scale runs geokrige-gis on the largest jobs that it is meant for, and measures how its
// time grows with the size of a job. Run it with "make bench-scale".
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// growthLimit is the most that ten times the size may multiply the time by.
const growthLimit = 12

// A bench is one run of the benchmark.
type bench struct {
	program, dir   string
	repeat, shrink int
}

func main() {
	var b bench
	flag.StringVar(&b.program, "program", filepath.Join("bin", "geokrige-gis"), "the executable to time")
	flag.StringVar(&b.dir, "dir", "", "keep inputs and results in this folder (default: a temporary one)")
	flag.IntVar(&b.repeat, "repeat", 1, "run each job `N` times and keep its best time")
	flag.IntVar(&b.shrink, "shrink", 1, "divide the cells, the parcels and the large surveys by `N`, to try the benchmark out")
	only := flag.String("only", "", "run only these, comma-separated: "+strings.Join(trialNames(), ","))
	flag.Parse()
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func (b bench) run(only string) (err error) {
	names := trialNames()
	if only != "" {
		names = strings.Split(only, ",")
	}
	for _, name := range names {
		if !slices.Contains(trialNames(), name) {
			return fmt.Errorf("there is no trial %q; choose from %s", name, strings.Join(trialNames(), ","))
		}
	}
	if b.repeat < 1 || b.shrink < 1 || b.shrink > 1000 {
		return errors.New("-repeat must be at least 1, and -shrink from 1 to 1000")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "geokrige-scale-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	err = errors.Join(
		b.table(largest, names, b.measureLargest, "| Job | Seconds | CPU seconds | Peak MB | Fit, seconds | Report, seconds |\n|---|--:|--:|--:|--:|--:|"),
		b.table(growths, names, b.measureGrowth, "| Ten times the | Seconds at a tenth | Seconds | Ratio | Ratio of CPU time | Peak MB |\n|---|--:|--:|--:|--:|--:|"))
	fmt.Printf("%s; best of %d.\n", process.Machine(), b.repeat)
	return err
}

// table prints each row as it is measured, and goes on past a trial that fails.
func (b bench) table(trials []trial, names []string, measure func(trial) (string, error), header string) error {
	trials = slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return !slices.Contains(names, t.name) })
	if len(trials) == 0 {
		return nil
	}
	fmt.Println(header)
	var faults []error
	for _, t := range trials {
		t.job = t.shrunk(b.shrink)
		figures, err := measure(t)
		if err != nil {
			faults, figures = append(faults, fmt.Errorf("%s: %w", t.name, err)), figures+" FAILED"
		}
		fmt.Printf("| %s: %s | %s |\n", t.name, t.job, figures)
	}
	fmt.Println()
	return errors.Join(faults...)
}

func (b bench) measureLargest(t trial) (string, error) {
	cost, record, err := b.measure(t.name, t.job)
	if err != nil {
		return "", err
	}
	if t.limitMB > 0 && cost.PeakMB > t.limitMB {
		err = fmt.Errorf("it took more than %g MB", t.limitMB)
	}
	return fmt.Sprintf("%.1f | %.1f | %.0f | %.1f | %.1f", cost.Seconds, cost.CPUSeconds, cost.PeakMB, record.Timings["fit"], record.Timings["report"]), err
}

func (b bench) measureGrowth(t trial) (string, error) {
	small, _, err := b.measure(t.name+"-tenth", t.tenth(t.job))
	if err != nil {
		return "", err
	}
	large, _, err := b.measure(t.name, t.job)
	if err != nil {
		return "", err
	}
	ratio := large.Seconds / small.Seconds
	if ratio > growthLimit {
		err = fmt.Errorf("ten times the size took more than %d times as long", growthLimit)
	}
	return fmt.Sprintf("%.2f | %.2f | %.1f | %.1f | %.0f", small.Seconds, large.Seconds, ratio, large.CPUSeconds/small.CPUSeconds, large.PeakMB), err
}

func (b bench) measure(name string, j job) (process.Cost, process.Record, error) {
	dir := filepath.Join(b.dir, name)
	args, err := j.prepare(dir)
	if err != nil {
		return process.Cost{}, process.Record{}, err
	}
	out := filepath.Join(dir, "out")
	cost, err := process.Best(b.repeat, func() (process.Cost, error) { return process.Run(b.program, append(args, "--out", out)...) })
	if err != nil {
		return cost, process.Record{}, err
	}
	record, err := process.ReadRecord(out)
	return cost, record, err
}

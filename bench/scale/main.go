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

const (
	// growthLimit is the most that ten times the size may multiply the CPU time by.
	growthLimit = 12
	// smallerLimit is the most CPU time that a job may take, as a multiple of a larger one's.
	smallerLimit = 1.5
)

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
	fmt.Println("| Job | Seconds | CPU seconds | Peak MB | Fit, seconds | Report, seconds | Times a tenth's seconds | Times its CPU seconds |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	var faults []error
	for _, t := range trials {
		if slices.Contains(names, t.name) {
			faults = append(faults, b.runTrial(t))
		}
	}
	fmt.Printf("\n%s; best of %d.\n", process.Machine(), b.repeat)
	return errors.Join(faults...)
}

// runTrial prints each row as it is measured.
func (b bench) runTrial(t trial) error {
	var costs []process.Cost
	for i, j := range t.jobs {
		cost, record, err := b.measure(fmt.Sprint(t.name, "-", i), j.shrunk(b.shrink))
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		ratios := "- | -"
		if k := slices.IndexFunc(t.jobs, func(other job) bool { return other.isTenthOf(j) && other != j }); k >= 0 {
			ratios = fmt.Sprintf("%.1f | %.1f", cost.Seconds/costs[k].Seconds, cost.CPUSeconds/costs[k].CPUSeconds)
		}
		fmt.Printf("| %s: %s | %.1f | %.1f | %.0f | %.1f | %.1f | %s |\n", t.name, j.shrunk(b.shrink),
			cost.Seconds, cost.CPUSeconds, cost.PeakMB, record.Timings["fit"], record.Timings["report"], ratios)
		costs = append(costs, cost)
	}
	return t.judge(costs)
}

// judge holds the jobs' costs to the limits. It goes by CPU time, which other work on the machine moves less.
func (t trial) judge(costs []process.Cost) error {
	var faults []error
	for i, small := range t.jobs {
		if t.limitMB > 0 && costs[i].PeakMB > t.limitMB {
			faults = append(faults, fmt.Errorf("%s: it took more than %g MB", t.name, t.limitMB))
		}
		for k := i + 1; k < len(t.jobs); k++ {
			ratio := costs[k].CPUSeconds / costs[i].CPUSeconds
			if (small.isTenthOf(t.jobs[k]) && ratio > growthLimit) || ratio < 1/smallerLimit {
				faults = append(faults, fmt.Errorf("%s: (%s) took %.2f times the CPU time of (%s)", t.name, t.jobs[k], ratio, small))
			}
		}
	}
	return errors.Join(faults...)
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

// Command speed times geokrige-gis on simulated surveys beside its first release and other programs,
// checks that their answers agree, and prints the times in Markdown. Run it with "make bench".
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

// A bench is one run of the benchmark.
type bench struct {
	program, release string // executables; the first release's may be missing
	python           string // that of the environment with the peers
	dir              string // holds a folder per workload
	repeat, shrink   int
	peers            []*peer
}

func main() {
	var b bench
	flag.StringVar(&b.program, "program", filepath.Join("bin", "geokrige-gis"), "the executable to time")
	flag.StringVar(&b.release, "release", "", "the first release's executable, to time beside it")
	flag.StringVar(&b.python, "python", "python3", "a Python that has the packages of peers/requirements.txt")
	flag.StringVar(&b.dir, "dir", "", "keep inputs and results in this folder (default: a temporary one)")
	flag.IntVar(&b.repeat, "repeat", 1, "run the program and its first release `N` times, and keep the best times")
	flag.IntVar(&b.shrink, "shrink", 1, "divide the side of the cells and parcels by `N`, to try the benchmark out")
	only := flag.String("only", "", "run only these workloads, comma-separated: "+workloadNames())
	peers := flag.String("peers", peerNames(), "run only these peers, comma-separated, or none")
	flag.Parse()
	if err := b.run(*only, *peers); err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

// run goes on past a workload that fails, so that one fault does not cost the whole table.
func (b bench) run(only, peers string) (err error) {
	chosen, err := chooseWorkloads(only)
	if err != nil {
		return err
	}
	if b.peers, err = choosePeers(peers); err != nil {
		return err
	}
	if b.repeat < 1 || b.shrink < 1 || b.shrink > 10 {
		return errors.New("-repeat must be at least 1, and -shrink from 1 to 10")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "geokrige-speed-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	if err := b.unpackScripts(); err != nil {
		return err
	}
	var rows []row
	var faults []error
	for _, w := range chosen {
		if w.task == cokrigeCells || w.task == krigeLayers {
			continue
		}
		fmt.Fprintf(os.Stderr, "%s: %s\n", w.name, w.about)
		r, err := b.measure(w.shrunk(b.shrink))
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", w.name, err))
		}
		rows = append(rows, r)
	}
	printTables(os.Stdout, rows)
	// These have tables of their own.
	for _, w := range chosen {
		switch w.task {
		case cokrigeCells:
			faults = append(faults, b.measureSecondary())
		case krigeLayers:
			faults = append(faults, b.measureDepth(os.Stdout))
		}
	}
	printConditions(os.Stdout, b.repeat)
	return errors.Join(faults...)
}

// measure goes on past a peer that fails.
func (b bench) measure(w workload) (r row, err error) {
	r = row{workload: w, ours: unmeasured, release: unmeasured}
	dir := filepath.Join(b.dir, w.name)
	if err := w.prepare(dir); err != nil {
		return r, err
	}
	if r.ours, r.release, err = b.timeBoth(w, dir); err != nil {
		return r, err
	}
	r.results, err = b.runPeers(w, dir)
	return r, err
}

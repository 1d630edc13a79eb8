// Command speed times geokrige-gis on simulated surveys beside gstat, nlme, SAGA and NumPy, checks
// that their answers agree, and prints the rates in Markdown. Run it with "make bench".
package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
)

// A bench is one run of the benchmark.
type bench struct {
	program  string // the geokrige-gis executable
	dir      string // holds a folder per workload
	repeat   int
	peerOnly bool
	noOthers bool
	prepared map[string]bool       // the workloads whose inputs are written
	peers    map[string]peerResult // by workload, since some workloads borrow another's peer
}

func main() {
	b := bench{prepared: map[string]bool{}, peers: map[string]peerResult{}}
	flag.StringVar(&b.program, "program", filepath.Join("bin", "geokrige-gis"), "the executable to time")
	flag.StringVar(&b.dir, "dir", "", "keep inputs and results in this folder (default: a temporary one)")
	flag.IntVar(&b.repeat, "repeat", 1, "run each side `N` times and keep its best time")
	flag.BoolVar(&b.peerOnly, "peer-only", false, "time gstat and nlme alone")
	flag.BoolVar(&b.noOthers, "no-further-peers", false, "leave out SAGA and NumPy")
	only := flag.String("only", "", "run only these workloads, comma-separated: "+workloadNames())
	flag.Parse()
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

// run goes on past a workload that fails, so that one fault does not cost the whole table.
func (b bench) run(only string) (err error) {
	chosen, err := chooseWorkloads(only)
	if err != nil {
		return err
	}
	if b.repeat < 1 {
		return errors.New("-repeat must be at least 1")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "geokrige-speed-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	var rows []row
	var faults []error
	for _, w := range chosen {
		if w.task == cokrigeCells || w.task == krigeLayers {
			continue
		}
		fmt.Fprintf(os.Stderr, "%s: %s\n", w.name, w.about)
		r, err := b.measure(w)
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", w.name, err))
			r.failed = true
		}
		rows = append(rows, r)
	}
	multiplyRate, err := b.multiplyRate(chosen)
	if len(rows) > 0 {
		printTable(os.Stdout, rows, b.repeat, multiplyRate)
	}
	// These have tables of their own.
	for _, w := range chosen {
		if w.task == cokrigeCells && !b.peerOnly {
			faults = append(faults, b.measureSecondary())
		} else if w.task == krigeLayers && !b.peerOnly {
			faults = append(faults, b.measureDepth(os.Stdout))
		}
	}
	return errors.Join(append(faults, err)...)
}

func (b bench) measure(w workload) (row, error) {
	r := row{workload: w, rate: math.NaN(), peerRate: math.NaN(), seconds: math.NaN(), peakMB: math.NaN(), difference: math.NaN()}
	peer, err := b.peerOf(w)
	if err != nil {
		return r, err
	}
	r.peerRate = peer.rate
	if b.peerOnly {
		return r, nil
	}
	dir, err := b.prepare(w)
	if err != nil {
		return r, err
	}
	if r.seconds, r.peakMB, err = b.timeProgram(w, dir); err != nil {
		return r, err
	}
	r.rate = float64(w.targets()) / r.seconds
	if r.difference, err = b.compare(w, dir, peer); err != nil {
		return r, err
	}
	if r.difference > w.tolerance {
		return r, fmt.Errorf("the answers differ from the peer's by %.2g, more than %g", r.difference, w.tolerance)
	}
	if !b.noOthers {
		r.others, err = b.runOthers(w, dir)
	}
	return r, err
}

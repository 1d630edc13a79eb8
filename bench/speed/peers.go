package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// A peer is another program that does some of the workloads.
type peer struct {
	name string
	run  func(bench, assignment) (trial, error)
}

var (
	gstat    = &peer{"gstat", bench.runR}
	nlme     = &peer{"nlme", bench.runR}
	saga     = &peer{"SAGA", bench.runSAGA}
	numPy    = &peer{"NumPy", bench.runPython}
	gstlearn = &peer{"gstlearn", bench.runPython}
	gpBoost  = &peer{"GPBoost", bench.runPython}
	gsTools  = &peer{"GSTools", bench.runPython}
	pyKrige  = &peer{"PyKrige", bench.runPython}
	mgwr     = &peer{"mgwr", bench.runPython}

	allPeers = []*peer{gstat, nlme, saga, numPy, gstlearn, gpBoost, gsTools, pyKrige, mgwr}
)

// An entry is a peer's part in a workload.
type entry struct {
	*peer
	rows int // of targets, that it predicts
	// copied runs a copy on each core, with its share of the rows. Otherwise one has a thread for each.
	copied bool
	// method, where the peer lacks the workload's, is the simpler one that it does, and is compared with.
	method string
	// loose, unless 0, replaces the workload's tolerance.
	loose float64
}

func (p *peer) copies(rows int) entry  { return entry{peer: p, rows: rows, copied: true} }
func (p *peer) threads(rows int) entry { return entry{peer: p, rows: rows} }

func (e entry) as(method string) entry         { e.method = method; return e }
func (e entry) within(tolerance float64) entry { e.loose = tolerance; return e }

// An assignment is what one process of a peer does: the rows in own/strip.csv, from the inputs in dir.
type assignment struct {
	workload
	peer, dir, own string
	rows, threads  int
}

func peerNames() string {
	var names []string
	for _, p := range allPeers {
		names = append(names, p.name)
	}
	return strings.Join(names, ",")
}

func choosePeers(list string) (chosen []*peer, err error) {
	if list == "none" {
		return nil, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(allPeers, func(p *peer) bool { return strings.EqualFold(p.name, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, fmt.Errorf("there is no peer %q; choose from %s, or none", name, peerNames())
		}
		chosen = append(chosen, allPeers[i])
	}
	return chosen, nil
}

// A trial is what a peer took for a strip of targets, and what it answered.
type trial struct {
	// setUp is what happens once however many the targets are: fitting, indexing, factoring. strip is the rest.
	setUp, strip process.Cost
	peakMB       float64
	answers      map[string][]float64
}

// join adds a trial that ran at the same time, on the next rows.
func (t *trial) join(other trial) {
	t.setUp = process.Cost{Seconds: max(t.setUp.Seconds, other.setUp.Seconds), CPUSeconds: t.setUp.CPUSeconds + other.setUp.CPUSeconds}
	t.strip = process.Cost{Seconds: max(t.strip.Seconds, other.strip.Seconds), CPUSeconds: t.strip.CPUSeconds + other.strip.CPUSeconds}
	t.peakMB += other.peakMB
	for name, values := range other.answers {
		t.answers[name] = append(t.answers[name], values...)
	}
}

// whole is the cost of a job that is so many strips: it sets up once.
func (t trial) whole(strips float64) process.Cost {
	return process.Cost{Seconds: t.setUp.Seconds + strips*t.strip.Seconds, CPUSeconds: t.setUp.CPUSeconds + strips*t.strip.CPUSeconds, PeakMB: t.peakMB}
}

// A peerResult is a peer's cost for a whole workload, and how far its answers are from ours.
type peerResult struct {
	name string
	process.Cost
	share, setUpSeconds, difference float64 // share is that of the targets which it predicted
	failed                          bool
}

func (b bench) runPeers(w workload, dir string) (results []peerResult, err error) {
	for _, e := range w.peers {
		if !slices.Contains(b.peers, e.peer) {
			continue
		}
		result, fault := b.runPeer(w, e, dir)
		if result.failed = fault != nil; result.failed {
			err = errors.Join(err, fmt.Errorf("%s: %w", e.name, fault))
		}
		results = append(results, result)
	}
	return results, err
}

func (b bench) runPeer(w workload, e entry, dir string) (peerResult, error) {
	result := peerResult{name: e.name, Cost: unmeasured, share: 1, setUpSeconds: math.NaN(), difference: math.NaN()}
	t, err := b.runCopies(w, e, dir)
	if err != nil {
		return result, err
	}
	if w.task != fitVariogram {
		result.share = float64(e.rows) / float64(w.side)
		if t.strip.Seconds <= 0 {
			return result, errors.New("the strip took no longer than one target: the machine is too busy to time it")
		}
	}
	result.Cost, result.setUpSeconds = t.whole(1/result.share), t.setUp.Seconds
	if result.difference, err = b.compare(w, e, dir, t.answers); err != nil {
		return result, err
	}
	if tolerance := cmp.Or(e.loose, w.tolerance); !(result.difference <= tolerance) {
		return result, fmt.Errorf("its answers differ from ours by %.2g, more than %g", result.difference, tolerance)
	}
	return result, nil
}

// runCopies runs a peer on all cores.
func (b bench) runCopies(w workload, e entry, dir string) (trial, error) {
	copies := 1
	if e.copied {
		copies = max(1, min(runtime.NumCPU(), e.rows))
	}
	trials, faults := make([]trial, copies), make([]error, copies)
	var running sync.WaitGroup
	for i := range copies {
		own := filepath.Join(dir, fmt.Sprint(e.name, "-", i))
		first, last := i*e.rows/copies, (i+1)*e.rows/copies
		running.Go(func() {
			if faults[i] = w.writeStrip(own, w.firstPeerRow()+first, last-first); faults[i] == nil {
				trials[i], faults[i] = e.run(b, assignment{w, e.name, dir, own, last - first, runtime.NumCPU() / copies})
			}
		})
	}
	running.Wait()
	if err := errors.Join(faults...); err != nil {
		return trial{}, err
	}
	for _, t := range trials[1:] {
		trials[0].join(t)
	}
	return trials[0], nil
}

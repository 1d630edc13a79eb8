package main

import (
	"fmt"
	"io"
	"math"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

var unmeasured = process.Cost{Seconds: math.NaN(), CPUSeconds: math.NaN(), PeakMB: math.NaN()}

// A row is a workload's measurements; NaN marks those not taken.
type row struct {
	workload
	ours, release process.Cost
	results       []peerResult
}

// fastest is the quickest of the peers whose answers agree with ours.
func (r row) fastest() peerResult {
	best := peerResult{name: "-", Cost: unmeasured}
	for _, p := range r.results {
		if !p.failed && !(p.Seconds >= best.Seconds) {
			best = p
		}
	}
	return best
}

func printTables(out io.Writer, rows []row) {
	header := "| Workload | Seconds | CPU seconds | Peak MB | First release: seconds | CPU seconds | Peak MB | Times as fast | In CPU time | Goal " +
		"| Fastest peer | Times as fast |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|---|---|--:|\n"
	for _, r := range rows {
		fastest := r.fastest()
		fmt.Fprintf(out, "%s| %s: %s | %s | %s | %s | %s | %s | %s |\n", header, r.name, r.about, showCost(r.ours), showCost(r.release),
			showRatios(r.release, r.ours), showGoal(r.goal, r.release.Seconds/r.ours.Seconds), fastest.name, show(fastest.Seconds/r.ours.Seconds))
		header = ""
	}
	header = "\n| Workload | Peer | Targets done, % | Seconds to set up | Seconds for all | CPU seconds | Peak MB | We are times as fast | In CPU time " +
		"| Difference |\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, r := range rows {
		for _, p := range r.results {
			difference := fmt.Sprintf("%.2g", p.difference)
			if p.failed {
				difference += " FAILED"
			}
			fmt.Fprintf(out, "%s| %s | %s | %.3g | %s | %s | %s | %s |\n", header, r.name, p.name, 100*p.share, show(p.setUpSeconds),
				showCost(p.Cost), showRatios(p.Cost, r.ours), difference)
			header = ""
		}
	}
}

func printConditions(out io.Writer, repeat int) {
	fmt.Fprintf(out, "\n%s. The program and its first release: whole processes, best of %d.\n", process.Machine(), repeat)
	fmt.Fprintln(out, "Peers: computing alone, one run on some of the targets; the set-up counts once, and the rest is scaled to all.")
}

func showCost(c process.Cost) string {
	return show(c.Seconds) + " | " + show(c.CPUSeconds) + " | " + show(c.PeakMB)
}

func showRatios(theirs, ours process.Cost) string {
	return show(theirs.Seconds/ours.Seconds) + " | " + show(theirs.CPUSeconds/ours.CPUSeconds)
}

// show gives three digits, or a whole number.
func show(value float64) string {
	switch {
	case math.IsNaN(value):
		return "-"
	case value >= 100:
		return fmt.Sprintf("%.0f", value)
	default:
		return fmt.Sprintf("%.3g", value)
	}
}

func showGoal(goal, ratio float64) string {
	switch {
	case goal == 0 || math.IsNaN(ratio):
		return "-"
	case ratio >= goal:
		return fmt.Sprint(goal, ": met")
	default:
		return fmt.Sprint(goal, ": missed")
	}
}

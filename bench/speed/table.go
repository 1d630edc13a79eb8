package main

import (
	"fmt"
	"io"
	"math"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// A row is a workload's measurements; NaN marks those not taken.
type row struct {
	workload
	rate, peerRate  float64 // targets a second
	seconds, peakMB float64
	difference      float64 // the largest, from the peer's answers
	failed          bool
	others          []otherResult
}

func printTable(out io.Writer, rows []row, repeat int, multiplyRate float64) {
	fmt.Fprintln(out, "| Workload | Ours, a second | Peer, a second | Ratio | First release | Tuned | Seconds | Peak MB | Largest difference | Share of dgemm |")
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, r := range rows {
		ratio, difference := r.rate/r.peerRate, show("%.0e", r.difference)
		if r.failed {
			ratio, difference = math.NaN(), difference+" FAILED"
		}
		fmt.Fprintf(out, "| %s: %s | %s | %s | %s | %s | %s | %s | %s | %s | %s |\n", r.name, r.about,
			showRate(r.rate), showRate(r.peerRate), show("%.1fx", ratio), showTarget(r.first, ratio), showTarget(r.tuned, ratio),
			show("%.2f", r.seconds), show("%.0f", r.peakMB), difference, show("%.0f%%", 100*r.rate*r.denseFlops()/multiplyRate))
	}
	printOthers(out, rows)
	fmt.Fprintf(out, "\n%s; best of %d.\n", process.Machine(), repeat)
	fmt.Fprintf(out, "Rates count cells, parcels or fits. The peer is gstat; for reml, nlme; for gwr, %g of gstat on local.\n", gwmodelShare)
	if !math.IsNaN(multiplyRate) {
		fmt.Fprintf(out, "OpenBLAS's dgemm ran at %.0f GFLOP/s. The share counts the n² operations a cell of plain global kriging,\n"+
			"not those done: far-field interpolation does fewer, and so can pass 100%%.\n", multiplyRate/1e9)
	}
}

func printOthers(out io.Writer, rows []row) {
	header := "\n| Workload | Further peer | Its rate, a second | Ours over it | Largest difference |\n|---|---|--:|--:|--:|\n"
	for _, r := range rows {
		for _, o := range r.others {
			fmt.Fprintf(out, "%s| %s | %s | %s | %s | %s |\n", header, r.name, o.name, showRate(o.rate), show("%.1fx", r.rate/o.rate), show("%.0e", o.difference))
			header = ""
		}
	}
}

func show(format string, value float64) string {
	if math.IsNaN(value) {
		return "-"
	}
	return fmt.Sprintf(format, value)
}

func showRate(rate float64) string {
	if rate < 100 {
		return show("%.3g", rate)
	}
	digits := show("%.0f", rate)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func showTarget(target int, ratio float64) string {
	switch {
	case target == 0:
		return "-"
	case math.IsNaN(ratio):
		return fmt.Sprintf("%dx", target)
	case ratio >= float64(target):
		return fmt.Sprintf("%dx met", target)
	default:
		return fmt.Sprintf("%dx missed", target)
	}
}

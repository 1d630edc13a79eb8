package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"strings"
)

// A row is a workload's measurements; NaN marks those not taken.
type row struct {
	workload
	rate, peerRate  float64 // targets a second
	seconds, peakMB float64
	difference      float64 // the largest, from the peer's answers
	failed          bool
}

func printTable(out io.Writer, rows []row, repeat int) {
	fmt.Fprintln(out, "| Workload | Ours, a second | Peer, a second | Ratio | First release | Tuned | Seconds | Peak MB | Largest difference |")
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, r := range rows {
		ratio, difference := r.rate/r.peerRate, show("%.0e", r.difference)
		if r.failed {
			ratio, difference = math.NaN(), difference+" FAILED"
		}
		fmt.Fprintf(out, "| %s: %s | %s | %s | %s | %s | %s | %s | %s | %s |\n", r.name, r.about,
			showRate(r.rate), showRate(r.peerRate), show("%.1fx", ratio), showTarget(r.first, ratio), showTarget(r.tuned, ratio),
			show("%.2f", r.seconds), show("%.0f", r.peakMB), difference)
	}
	fmt.Fprintf(out, "\n%s, %d cores, %s/%s, %s; best of %d.\n", processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version(), repeat)
	fmt.Fprintf(out, "Rates count cells, parcels or fits. The peer is gstat; for reml, nlme; for gwr, %g of gstat on local.\n", gwmodelShare)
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

// processor names the CPU where Linux does.
func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "Unnamed processor"
}

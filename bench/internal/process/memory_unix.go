//go:build unix

package process

import (
	"os"
	"runtime"
	"syscall"
)

// peakMB is the largest resident size of a finished process.
func peakMB(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak / 1e6 // bytes there, KiB elsewhere
	}
	return peak * 1024 / 1e6
}

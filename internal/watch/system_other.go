//go:build !linux && !darwin && !windows

package watch

import (
	"io/fs"
	"runtime"
	"syscall"
	"time"
)

func childAttributes() *syscall.SysProcAttr { return nil }

// changeTime is unknown here.
func changeTime(string, fs.FileInfo) time.Time { return time.Time{} }

// isBeingWritten cannot tell here.
func isBeingWritten(string) bool { return false }

// peakMemory leaves out what GDAL has allocated.
func peakMemory() int64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.Sys - stats.HeapReleased)
}

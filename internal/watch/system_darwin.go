package watch

import (
	"io/fs"
	"syscall"
	"time"
)

// childAttributes keep Ctrl-C from the child.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// changeTime is when a file was last written or renamed here.
func changeTime(_ string, info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctimespec.Unix())
}

// isBeingWritten cannot tell here.
func isBeingWritten(string) bool { return false }

func peakMemory() int64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for bad arguments
	return usage.Maxrss                                // in bytes, unlike Linux's
}

package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// childAttributes keep Ctrl-C from the child, and kill it with the daemon.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// changeTime is when a file was last written or renamed here. Unlike the time
// of modification, no copy carries it over.
func changeTime(_ string, info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix())
}

// isBeingWritten asks for a read lease, which is refused while any process has
// the file open for writing. Only the file's owner may ask, and network file
// systems refuse for reasons of their own; then it looks at the open files.
func isBeingWritten(path string) bool {
	file, err := openPlain(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // only read; this ends the lease
	var disk unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &disk) == nil {
		switch uint32(disk.Type) {
		case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC:
		default:
			if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK); err == nil {
				_, _ = unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
				return false
			} else if errors.Is(err, unix.EAGAIN) {
				return true
			}
		}
	}
	target, _ := os.Readlink(fmt.Sprintf("/proc/self/fd/%d", file.Fd()))
	links, _ := filepath.Glob("/proc/[0-9]*/fd/*")
	for _, link := range links {
		if open, err := os.Readlink(link); err == nil && open == target {
			// The link's own mode tells how the file was opened.
			if info, err := os.Lstat(link); err == nil && info.Mode()&0o200 != 0 {
				return true
			}
		}
	}
	return false
}

// peakMemory does not use getrusage, whose peak includes the parent's.
func peakMemory() (bytes int64) {
	status, _ := os.ReadFile("/proc/self/status")
	for _, label := range []string{"VmHWM:", "VmRSS:"} {
		if _, rest, ok := strings.Cut(string(status), label); ok {
			_, _ = fmt.Sscan(rest, &bytes)
			break
		}
	}
	return bytes << 10
}

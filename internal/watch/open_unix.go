//go:build unix

package watch

import (
	"os"
	"syscall"
)

// openPlain neither follows a link nor waits on a pipe that has taken a file's place.
func openPlain(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
}

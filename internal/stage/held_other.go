//go:build !windows

package stage

import (
	"errors"
	"syscall"
)

// IsHeld reports whether a rename may have failed because another program has the file open.
func IsHeld(err error) bool { return errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.ETXTBSY) }

// firstHeld has nothing to find on a disk of this system, where open files can be renamed.
func (s *Stage) firstHeld(names []string) (string, error) {
	if !onWindowsShare(s.dir) {
		return "", nil
	}
	return s.rehearse(names)
}

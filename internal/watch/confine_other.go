//go:build !windows

package watch

import "os"

// confine has nothing to add here: a child watches its own memory, and follows the daemon's death.
func confine(*os.Process, int64) (release func(), err error) { return func() {}, nil }

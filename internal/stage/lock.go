package stage

import (
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/geokrige/geokrige-gis/engine"
)

const lockName = ".geokrige-gis.lock"

// folderLock is held by the operating system, so it ends with a killed process.
type folderLock struct{ file *flock.Flock }

func lockFolder(dir string) (*folderLock, error) {
	path := filepath.Join(dir, lockName)
	for range 10 {
		// Locks over NFS need a file that is open for writing.
		file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		locked, err := file.TryLock()
		if err != nil {
			return nil, engine.InputErrorf("the output folder cannot be written to (%w): choose another --out", err)
		}
		if !locked {
			break
		}
		// The last holder removes the file, and a lock on a removed file guards nothing.
		held, heldErr := file.Stat()
		named, namedErr := os.Stat(path)
		if heldErr == nil && namedErr == nil && os.SameFile(held, named) {
			return &folderLock{file}, nil
		}
		if err := file.Unlock(); err != nil {
			return nil, err
		}
	}
	return nil, engine.InputErrorf("another run is writing to %s: wait for it, or choose another --out", dir)
}

func (l *folderLock) release() error {
	removed := os.Remove(l.file.Path()) == nil
	err := l.file.Unlock()
	if !removed {
		// Windows removes a file only when nobody has it open.
		_ = os.Remove(l.file.Path())
	}
	return err
}

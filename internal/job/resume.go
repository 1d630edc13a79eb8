package job

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/geokrige/geokrige-gis/internal/ledger"
)

const (
	resumeName = ".geokrige-gis.resume"
	// A run that is done within shortRun never touches its resume file. One that
	// is stopped within longRun removes it, and so leaves nothing behind.
	shortRun, longRun = time.Second, 30 * time.Second
)

// resumeFile keeps a run's finished work in its output folder, for the next try.
type resumeFile struct {
	path, fingerprint string
	started           time.Time

	mutex sync.Mutex
	// early holds the records until there is a ledger. Both are nil once the
	// file is closed, or has been given up for lack of space.
	early   map[string][]byte
	ledger  *ledger.Ledger
	resumed bool
}

func newResumeFile(out string) *resumeFile {
	return &resumeFile{path: filepath.Join(out, resumeName), started: time.Now()}
}

func (f *resumeFile) open(fingerprint string) (err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.fingerprint = fingerprint
	if _, err := os.Stat(f.path); errors.Is(err, fs.ErrNotExist) {
		f.early = map[string][]byte{}
		return nil
	}
	f.resumed = true
	f.ledger, err = ledger.Resume(f.path, fingerprint)
	return err
}

// earlier returns the ledger of an earlier try, or nil.
func (f *resumeFile) earlier() *ledger.Ledger {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !f.resumed {
		return nil
	}
	return f.ledger
}

func (f *resumeFile) Has(key string) bool {
	l := f.earlier()
	return l != nil && l.Has(key)
}

func (f *resumeFile) Get(key string) ([]byte, error) {
	if l := f.earlier(); l != nil {
		return l.Get(key)
	}
	return nil, nil
}

// Put gives the file up if it cannot be written, since the result matters more
// and may still fit on the disk.
func (f *resumeFile) Put(key string, data []byte) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	var err error
	switch {
	case f.ledger != nil:
		if err = f.ledger.Put(key, data); f.resumed {
			return err // other workers are reading it
		}
	case f.early != nil:
		if f.early[key] = data; time.Since(f.started) > shortRun {
			err = f.flush()
		}
	}
	if err != nil {
		f.release(false)
	}
	return nil
}

func (f *resumeFile) flush() (err error) {
	if f.ledger, err = ledger.Resume(f.path, f.fingerprint); err != nil {
		return err
	}
	for key, data := range f.early {
		if err := f.ledger.Put(key, data); err != nil {
			return err
		}
	}
	f.early = nil
	return nil
}

// close removes the file, unless the run was stopped after much work.
func (f *resumeFile) close(stopped bool) (kept bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	kept = stopped && f.ledger != nil && (f.resumed || time.Since(f.started) > longRun)
	f.release(kept)
	return kept
}

func (f *resumeFile) release(keep bool) {
	if f.ledger != nil {
		_ = f.ledger.Close() // a record that is lost is computed again
	}
	if !keep && f.fingerprint != "" {
		_ = os.Remove(f.path) // a short run has none
	}
	f.ledger, f.early = nil, nil
}

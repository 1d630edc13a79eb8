package stage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	// moment is how long a virus scanner or an indexer may keep a file that it has noticed.
	moment = time.Second
	// longWait is how long a finished run waits for a user to close the earlier result.
	longWait = 10 * time.Minute
)

// Rename is [os.Rename], but outlasts a program that has the file open for a moment.
func Rename(from, to string) error {
	for start := time.Now(); ; time.Sleep(moment / 50) {
		if err := os.Rename(from, to); !IsHeld(err) || time.Since(start) > moment {
			return err
		}
	}
}

// Await returns when no other program holds the earlier result open, so that work
// is not lost to one that opened it after [Open]. It warns if it has to wait.
func (s *Stage) Await(ctx context.Context, warn func(message string)) error {
	path, err := s.heldAfter(ctx, moment)
	if path == "" || err != nil {
		return err
	}
	warn("the new result is ready, but another program has " + path + " open: close it there within 10 minutes, and the run will finish")
	return s.refuseHeld(ctx, longWait)
}

func (s *Stage) refuseHeld(ctx context.Context, patience time.Duration) error {
	path, err := s.heldAfter(ctx, patience)
	if path == "" || err != nil {
		return err
	}
	return engine.InputErrorf("%s cannot be replaced while another program has it open: close it there (in QGIS, remove the layer), or choose another --out", path)
}

// heldAfter returns a file of the earlier result that is still held when patience ends, or "".
func (s *Stage) heldAfter(ctx context.Context, patience time.Duration) (string, error) {
	for start := time.Now(); ; {
		path, err := s.firstHeld(s.leaving(nil))
		if path == "" || err != nil || time.Since(start) >= patience {
			return path, err
		}
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(min(patience/10, 3*time.Second)):
		}
	}
}

// rehearse finds a held file where only a rename can tell: it moves the files
// out and back. The journal has the next run put them back after a kill.
func (s *Stage) rehearse(names []string) (held string, err error) {
	if len(names) == 0 {
		return "", nil
	}
	// A staged manifest is what marks a commit as unfinished.
	if !exists(s.staged(ManifestName)) {
		if err := s.WriteFile(ManifestName, nil); err != nil {
			return "", err
		}
		defer func() {
			if err == nil {
				err = os.Remove(s.staged(ManifestName))
			}
		}()
	}
	plan := journal{Version: journalVersion, Leaving: names}
	if err := s.writeJournal(plan); err != nil {
		return "", err
	}
	for _, name := range names {
		// SMB servers also refuse with "access denied".
		if err := s.move(s.final(name), s.retired(name)); IsHeld(err) || errors.Is(err, fs.ErrPermission) {
			held = s.final(name)
			break
		}
	}
	if err := s.rollBack(plan); err != nil {
		return "", err
	}
	return held, os.Remove(s.journalPath())
}

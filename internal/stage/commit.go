package stage

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const journalVersion = 1

// journal is the plan of a commit. It is on disk before the first rename, so
// that the next run can undo a commit that was killed.
type journal struct {
	Version int `json:"version"`
	// Leaving starts with the old manifests; Arriving ends with the new ones.
	Leaving  []string `json:"leaving"`
	Arriving []string `json:"arriving"`
}

func (s *Stage) journalPath() string { return filepath.Join(s.dir, workName, "journal.json") }

// Commit replaces the earlier result by the staged files, which must include
// the manifest. If it fails, Close brings the earlier result back.
func (s *Stage) Commit() error {
	plan, err := s.plan()
	if err != nil {
		return err
	}
	for _, name := range plan.Leaving {
		if err := s.move(s.final(name), s.retired(name)); err != nil {
			return fmt.Errorf("the earlier result cannot be replaced (%w): close any program that has it open", err)
		}
	}
	for _, name := range plan.Arriving {
		// A manifest must not reach the disk before the renames ahead of it.
		if rank(name) > 0 {
			syncFolder(filepath.Dir(s.final(name)))
		}
		if err := s.move(s.staged(name), s.final(name)); err != nil {
			return err
		}
	}
	syncFolder(s.dir)
	return nil
}

// rank orders arrivals: plain files, then the manifests of subfolders, then the
// folder's own. Files leave in the opposite order.
func rank(name string) int {
	switch {
	case name == ManifestName:
		return 2
	case filepath.Base(name) == ManifestName:
		return 1
	}
	return 0
}

// plan flushes the staged files and writes the journal.
func (s *Stage) plan() (journal, error) {
	manifest, err := s.Manifest()
	if err != nil {
		return journal{}, err
	}
	plan := journal{Version: journalVersion, Arriving: manifest.Outputs}
	slices.SortStableFunc(plan.Arriving, func(a, b string) int { return rank(a) - rank(b) })
	if err := s.Reserve(plan.Arriving...); err != nil {
		return plan, err
	}
	plan.Leaving = s.leaving(plan.Arriving)
	for _, name := range plan.Arriving {
		if err := syncFile(s.staged(name)); err != nil {
			return plan, err
		}
	}
	return plan, s.writeJournal(plan)
}

// leaving lists the files that must make way for the arriving ones, the manifests first.
func (s *Stage) leaving(arriving []string) (names []string) {
	for _, name := range slices.Concat(s.earlier, arriving) {
		for _, suffix := range append([]string{""}, sidecars...) {
			info, err := os.Lstat(s.final(name + suffix))
			if err == nil && !info.IsDir() && !slices.Contains(names, name+suffix) {
				names = append(names, name+suffix)
			}
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank(b) - rank(a) })
	return names
}

func (s *Stage) writeJournal(plan journal) error {
	data, err := json.Marshal(plan)
	if err != nil {
		return err
	}
	draft := s.journalPath() + ".part"
	if err := os.WriteFile(draft, data, 0o666); err != nil {
		return err
	}
	if err := syncFile(draft); err != nil {
		return err
	}
	defer syncFolder(filepath.Dir(draft))
	return s.rename(draft, s.journalPath())
}

// settle clears the staging folder, after undoing a commit that did not finish.
func (s *Stage) settle() error {
	data, err := os.ReadFile(s.journalPath())
	if errors.Is(err, fs.ErrNotExist) {
		return os.RemoveAll(filepath.Join(s.dir, workName))
	} else if err != nil {
		return err
	}
	var plan journal
	err = json.Unmarshal(data, &plan)
	names := slices.Concat(plan.Leaving, plan.Arriving)
	if err != nil || plan.Version != journalVersion || slices.ContainsFunc(names, func(name string) bool { return !filepath.IsLocal(name) }) {
		return fmt.Errorf("%s records an interrupted run that this program cannot undo: choose another --out", s.journalPath())
	}
	if exists(s.staged(ManifestName)) {
		if err := s.rollBack(plan); err != nil {
			return fmt.Errorf("the earlier result in %s could not be put back (%w): the next run will try again", s.dir, err)
		}
	}
	for _, name := range names {
		for dir := filepath.Dir(name); dir != "."; dir = filepath.Dir(dir) {
			if info, err := os.Lstat(s.final(dir)); err == nil && info.IsDir() {
				_ = os.Remove(s.final(dir)) // only a subfolder left empty goes
			}
		}
	}
	if err := os.Remove(s.journalPath()); err != nil {
		return err
	}
	return os.RemoveAll(filepath.Join(s.dir, workName))
}

// rollBack runs a commit's renames backwards. It may itself be interrupted and
// run again.
func (s *Stage) rollBack(plan journal) error {
	for _, name := range slices.Backward(plan.Arriving) {
		if !exists(s.staged(name)) && exists(s.final(name)) {
			if err := s.move(s.final(name), s.staged(name)); err != nil {
				return err
			}
		}
	}
	for _, name := range slices.Backward(plan.Leaving) {
		if !exists(s.retired(name)) {
			continue
		}
		if exists(s.final(name)) {
			return fmt.Errorf("%s is in the way", s.final(name))
		}
		if err := s.move(s.retired(name), s.final(name)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stage) move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return s.rename(from, to)
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// syncFolder is best effort: Windows and some network shares cannot do it.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

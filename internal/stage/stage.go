// Package stage replaces the result in an output folder all at once.
//
// A run writes into a hidden subfolder and commits by renaming. The manifest,
// run.json, lists a result's files; it is the first to leave and the last to
// arrive, so a folder that has one holds a whole result.
package stage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	// ManifestName is the file that lists a result's outputs.
	ManifestName = "run.json"
	// Program marks a manifest as ours.
	Program = "geokrige-gis"

	manifestVersion = 1
	workName        = ".geokrige-gis.staging"
)

// Manifest is the part of run.json that staging relies on.
type Manifest struct {
	Version int    `json:"version"`
	Program string `json:"program"`
	// Outputs are relative to the folder, with forward slashes.
	Outputs []string `json:"outputs"`
}

// sidecars are files that GIS programs put beside an output. They would give
// its successor stale statistics, overviews or database pages.
var sidecars = []string{".aux.xml", ".ovr", "-wal", "-shm"}

// Stage is an output folder that one run has to itself.
type Stage struct {
	dir    string
	inputs []string
	// earlier lists the result that this run replaces, its manifest first.
	earlier []string
	// made lists the folders that Open created, deepest first.
	made []string
	lock *folderLock
	// rename is replaced by tests that stop a commit half way.
	rename func(from, to string) error
}

// Open locks dir, creating it if need be, and undoes any interrupted commit.
// It refuses a folder that holds a result unless overwrite is set, or if another
// program holds that result open. No file among inputs will be replaced. The
// caller must call [Stage.Close].
func Open(dir string, overwrite bool, inputs []string) (*Stage, error) {
	s := &Stage{dir: dir, inputs: inputs, rename: Rename}
	if err := s.open(overwrite); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Stage) open(overwrite bool) (err error) {
	for dir := s.dir; !exists(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		s.made = append(s.made, dir)
	}
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return engine.InputErrorf("the output folder cannot be made (%w): choose another --out", err)
	}
	if s.lock, err = lockFolder(s.dir); err != nil {
		return err
	}
	if err := s.settle(); err != nil {
		return err
	}
	if s.earlier, err = readManifest(s.dir); err != nil {
		return err
	}
	if len(s.earlier) > 0 && !overwrite {
		return engine.InputErrorf("%s already holds a result: add --overwrite to replace it, or choose another --out", s.dir)
	}
	if err := s.Reserve(append([]string{ManifestName}, s.earlier...)...); err != nil {
		return err
	}
	if err := s.refuseHeld(context.Background(), moment); err != nil {
		return err
	}
	return os.MkdirAll(s.staged(""), 0o777)
}

// readManifest returns the files of the result in dir, the manifest first, or
// nil if dir has no manifest of ours.
func readManifest(dir string) ([]string, error) {
	path := filepath.Join(dir, ManifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, engine.InputErrorf("%w: choose another --out", err)
	}
	var m Manifest
	if ours := json.Unmarshal(data, &m) == nil && m.Program == Program; !ours {
		return nil, nil
	}
	if m.Version > manifestVersion {
		return nil, engine.InputErrorf("%s was written by a newer geokrige-gis: choose another --out", path)
	}
	names := []string{ManifestName}
	for _, name := range m.Outputs {
		if !filepath.IsLocal(name) {
			return nil, engine.InputErrorf("%s lists %q, which is outside its folder: choose another --out", path, name)
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}

func (s *Stage) final(name string) string   { return filepath.Join(s.dir, name) }
func (s *Stage) staged(name string) string  { return filepath.Join(s.dir, workName, "new", name) }
func (s *Stage) retired(name string) string { return filepath.Join(s.dir, workName, "old", name) }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Reserve returns an error if an input, or a file that we did not write, is in
// the way of the named outputs. Commit checks too; this is for failing early.
func (s *Stage) Reserve(names ...string) error {
	for _, name := range names {
		path := s.final(name)
		info, err := os.Lstat(path)
		if err != nil {
			continue
		}
		for _, input := range s.inputs {
			if other, err := os.Stat(input); err == nil && os.SameFile(info, other) || input == path {
				return engine.InputErrorf("%s is an input of this run and would be replaced by its result: choose another --out", path)
			}
		}
		if info.IsDir() || !slices.Contains(s.earlier, name) {
			return engine.InputErrorf("%s is in the way and is not part of an earlier result: move it, or choose another --out", path)
		}
	}
	return nil
}

// Path returns where to write the named output. The name may have subfolders.
func (s *Stage) Path(name string) (string, error) {
	if !filepath.IsLocal(name) {
		return "", fmt.Errorf("the output name %q is outside the output folder", name)
	}
	return s.staged(name), os.MkdirAll(filepath.Dir(s.staged(name)), 0o777)
}

// WriteFile stages an output with the given content.
func (s *Stage) WriteFile(name string, data []byte) error {
	path, err := s.Path(name)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// Discard removes all that was staged in a subfolder, or everything for "".
func (s *Stage) Discard(subfolder string) error { return os.RemoveAll(s.staged(subfolder)) }

// Manifest lists what has been staged so far, and the manifest itself last.
func (s *Stage) Manifest() (Manifest, error) {
	m := Manifest{Version: manifestVersion, Program: Program}
	err := fs.WalkDir(os.DirFS(s.staged("")), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != ManifestName {
			m.Outputs = append(m.Outputs, name)
		}
		return err
	})
	m.Outputs = append(m.Outputs, ManifestName)
	return m, err
}

// Close discards whatever was not committed, unlocks the folder, and removes
// the folders that Open made if they are still empty.
func (s *Stage) Close() error {
	var err error
	if s.lock != nil {
		err = errors.Join(s.settle(), s.lock.release())
		s.lock = nil
	}
	for _, dir := range s.made {
		_ = os.Remove(dir) // fails, as it should, on a folder that holds anything
	}
	return err
}

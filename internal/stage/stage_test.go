package stage

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// prepare stages the named files, each holding content, and their manifest.
func prepare(t *testing.T, dir, content string, names ...string) *Stage {
	t.Helper()
	s, err := Open(dir, true, nil)
	must(t, err)
	for _, name := range names {
		must(t, s.WriteFile(name, []byte(content)))
	}
	manifest, err := s.Manifest()
	must(t, err)
	data, err := json.Marshal(manifest)
	must(t, errors.Join(err, s.WriteFile(ManifestName, data)))
	return s
}

// snapshot returns every file's content, and "/" for a folder.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			files[name] = "/"
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func earlierResult(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	s := prepare(t, dir, "old", "a.tif", "lead/b.tif")
	must(t, errors.Join(s.Commit(), s.Close()))
	for _, name := range []string{"notes.txt", "a.tif.aux.xml", "lead/b.tif.aux.xml"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("theirs"), 0o666))
	}
	return dir
}

func TestOverwriteTouchesOnlyOurFiles(t *testing.T) {
	dir := earlierResult(t)
	s := prepare(t, dir, "new", "a.tif", "zinc/c.tif")
	must(t, errors.Join(s.Commit(), s.Close()))
	got := snapshot(t, dir)
	want := map[string]string{".": "/", "a.tif": "new", "zinc": "/", "zinc/c.tif": "new", "notes.txt": "theirs", ManifestName: got[ManifestName]}
	if !maps.Equal(got, want) || !strings.Contains(got[ManifestName], "zinc/c.tif") {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The process dies before rename number commit, and so does the next one
// before rename number undo of its recovery.
func TestKillAtEveryRename(t *testing.T) {
	dieAfter := func(n int) func(string, string) error {
		return func(from, to string) error {
			if n--; n < 0 {
				return errors.New("killed")
			}
			return os.Rename(from, to)
		}
	}
	const renames = 9 // the journal, five files out, three in
	for commit := range renames {
		for undo := range commit + 1 {
			dir := earlierResult(t)
			before := snapshot(t, dir)
			s := prepare(t, dir, "new", "a.tif", "zinc/c.tif")
			s.rename = dieAfter(commit)
			if s.Commit() == nil {
				t.Fatalf("the commit needed only %d renames", commit)
			}
			s.rename = dieAfter(undo)
			_ = s.settle()
			must(t, s.lock.file.Unlock())
			if now := snapshot(t, dir); now[ManifestName] != "" && (now["a.tif"] != "old" || now["lead/b.tif"] != "old" || now["zinc/c.tif"] != "") {
				t.Errorf("killed at %d, %d: a mix looks whole: %v", commit, undo, now)
			}
			if _, err := Open(dir, false, nil); err == nil || !strings.Contains(err.Error(), "--overwrite") {
				t.Errorf("killed at %d, %d: the next run got %v", commit, undo, err)
			}
			if after := snapshot(t, dir); !maps.Equal(after, before) {
				t.Errorf("killed at %d, %d: got %v, want %v", commit, undo, after, before)
			}
		}
	}
}

func TestFailedRunLeavesNoFolders(t *testing.T) {
	root := t.TempDir()
	must(t, prepare(t, filepath.Join(root, "a", "b"), "new", "zinc/c.tif").Close())
	if got := snapshot(t, root); len(got) != 1 {
		t.Errorf("left %v", got)
	}
}

func TestRefusals(t *testing.T) {
	refused := func(err error, want string) {
		t.Helper()
		if !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	dir := earlierResult(t)
	before := snapshot(t, dir)
	_, err := Open(dir, true, []string{filepath.Join(dir, "lead", "b.tif")})
	refused(err, "is an input")

	s := prepare(t, dir, "new", "notes.txt")
	_, err = Open(dir, true, nil)
	refused(err, "another run")
	refused(s.Commit(), "notes.txt is in the way")
	must(t, s.Close())
	if after := snapshot(t, dir); !maps.Equal(after, before) {
		t.Errorf("got %v, want %v", after, before)
	}

	for manifest, want := range map[string]string{
		`{"outputs": ["a.tif"]}`:                          "in the way",
		`{"program": "geokrige-gis", "version": 2}`:       "newer",
		`{"program": "geokrige-gis", "outputs":["../a"]}`: "outside its folder",
	} {
		must(t, os.WriteFile(filepath.Join(dir, ManifestName), []byte(manifest), 0o666))
		_, err = Open(dir, true, nil)
		refused(err, want)
	}
}

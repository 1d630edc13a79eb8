package stage

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"
)

// A share is played by renames that refuse one file.
func TestRehearsalFindsAHeldFileAndChangesNothing(t *testing.T) {
	for _, name := range []string{"", ManifestName, "lead/b.tif", "a.tif.aux.xml"} {
		dir, want := earlierResult(t), ""
		if name != "" {
			want = filepath.Join(dir, name)
		}
		s := prepare(t, dir, "new", "a.tif")
		s.rename = func(from, to string) error {
			if from == want {
				return fs.ErrPermission
			}
			return os.Rename(from, to)
		}
		got, err := s.rehearse(s.leaving(nil))
		if must(t, err); got != want {
			t.Errorf("found %q, want %q", got, want)
		}
		if data, _ := os.ReadFile(filepath.Join(dir, "lead", "b.tif")); string(data) != "old" {
			t.Errorf("with %q held, the earlier result holds %q", name, data)
		}
		s.rename = Rename
		must(t, errors.Join(s.Commit(), s.Close()))
		if files := snapshot(t, dir); files["a.tif"] != "new" || len(files) != 4 {
			t.Errorf("with %q held, the commit then left %v", name, files)
		}
	}
}

func TestKillAtEveryRenameOfARehearsal(t *testing.T) {
	const renames = 11 // the journal, and five files out and back
	for last := range renames + 1 {
		dir := earlierResult(t)
		before := snapshot(t, dir)
		s, err := Open(dir, true, nil)
		must(t, err)
		done := 0
		s.rename = func(from, to string) error {
			if done++; done > last {
				return errors.New("killed")
			}
			return os.Rename(from, to)
		}
		_, _ = s.rehearse(s.leaving(nil))
		must(t, s.lock.file.Unlock())
		s, err = Open(dir, true, nil)
		must(t, err)
		must(t, s.Close())
		if after := snapshot(t, dir); !maps.Equal(after, before) {
			t.Errorf("killed at %d: got %v, want %v", last, after, before)
		}
	}
}

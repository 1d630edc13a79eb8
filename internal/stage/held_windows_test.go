package stage

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
)

// hold opens a file as GDAL does: others may read and write it, but not rename it.
func hold(t *testing.T, dir, name string) *os.File {
	t.Helper()
	file, err := os.Open(filepath.Join(dir, name))
	must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func TestHeldResultIsRefusedAtTheStart(t *testing.T) {
	dir := earlierResult(t)
	before := snapshot(t, dir)
	hold(t, dir, "notes.txt")
	for _, name := range []string{"lead/b.tif", "a.tif.aux.xml"} {
		file := hold(t, dir, name)
		if _, err := Open(dir, true, nil); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), file.Name()+" cannot be replaced") {
			t.Errorf("%s: got %v", name, err)
		}
		must(t, file.Close())
	}
	must(t, prepare(t, dir, "new").Close())
	if after := snapshot(t, dir); !maps.Equal(after, before) {
		t.Errorf("got %v, want %v", after, before)
	}
}

func TestResultOpenedDuringTheRunIsWaitedFor(t *testing.T) {
	dir := earlierResult(t)
	s := prepare(t, dir, "new", "a.tif")
	file := hold(t, dir, "a.tif")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := s.Await(ctx, func(string) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled wait gave %v", err)
	}
	var warning string
	must(t, s.Await(t.Context(), func(message string) { warning = message; must(t, file.Close()) }))
	must(t, errors.Join(s.Commit(), s.Close()))
	if got := snapshot(t, dir)["a.tif"]; got != "new" || !strings.Contains(warning, file.Name()) {
		t.Errorf("a.tif holds %q, and the warning was %q", got, warning)
	}
}

func TestRenameOutlastsAScanner(t *testing.T) {
	dir := earlierResult(t)
	file := hold(t, dir, "a.tif")
	if err := Rename(file.Name(), file.Name()+".moved"); !IsHeld(err) {
		t.Fatalf("a held file's rename gave %v", err)
	}
	time.AfterFunc(moment/20, func() { _ = file.Close() })
	must(t, Rename(file.Name(), file.Name()+".moved"))
}

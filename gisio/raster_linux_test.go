package gisio

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// A limit on file size fails writes as a full disk does.
func TestRasterWriterReportsAFullDisk(t *testing.T) {
	fillDisk(t, RasterSpec{Grid: wavyGrid})
	fillDisk(t, RasterSpec{Grid: wavyGrid, COG: true})
}

func fillDisk(t *testing.T, spec RasterSpec) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.tif")
	if _, err := writeRasterFile(path, spec, 100, wavy); err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual); err != nil {
		t.Fatal(err)
	}
	size := uint64(info.Size())
	for _, room := range []uint64{4, 200, size / 2, size - 2000, size - 300, size - 1} {
		path := filepath.Join(t.TempDir(), "map.tif")
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: usual.Max}); err != nil {
			t.Fatal(err)
		}
		_, writeErr := writeRasterFile(path, spec, 100, wavy)
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual); err != nil {
			t.Fatal(err)
		}
		if writeErr == nil {
			t.Errorf("no error with room for %d of %d bytes", room, size)
		}
		if drafts, _ := filepath.Glob(path + ".*"); len(drafts) > 0 {
			t.Errorf("with room for %d bytes, %v is left", room, drafts)
		}
	}
}

package gisio_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
)

// A limit on file size stands in for a full disk, met early, midway and at the last page.
func TestFullDiskFailsLayerWrites(t *testing.T) {
	values := make([]float64, 5000)
	layer := gisio.Layer{Fields: []gisio.Field{gisio.RealField("v", values)}}
	for i := range values {
		layer.Geometries = append(layer.Geometries, orb.Point{float64(i), 1})
	}
	var unlimited syscall.Rlimit
	succeed(syscall.Getrlimit(syscall.RLIMIT_FSIZE, &unlimited))
	for name, write := range map[string]func(string) error{
		"a.csv":  layer.WriteCSV,
		"a.gpkg": func(path string) error { return layer.WriteGeoPackage(path, "a") },
	} {
		whole := filepath.Join(t.TempDir(), name)
		succeed(write(whole))
		size := uint64(got(os.Stat(whole)).Size())
		for _, room := range []uint64{100, size / 2, size - 5000} {
			path := filepath.Join(t.TempDir(), name)
			succeed(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: unlimited.Max}))
			err := write(path)
			succeed(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &unlimited))
			mentions(t, err, path)
		}
	}
}

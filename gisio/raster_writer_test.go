package gisio

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/grid"
)

var wavyGrid = grid.Grid{Left: 1e7, Top: 5e6, CellWidth: 2, CellHeight: 3, Cols: 600, Rows: 333}

// wavy has no values in the first block.
func wavy(col, row int) float32 {
	if col < 256 && row < 260 {
		return float32(math.NaN())
	}
	return float32(1e4 + 50*math.Sin(float64(col)/20)*math.Cos(float64(row)/30))
}

func writeRasterFile(path string, spec RasterSpec, size int, value func(col, row int) float32) (RasterStats, error) {
	w, err := CreateRaster(path, spec)
	if err != nil {
		return RasterStats{}, err
	}
	var values []float32
	for tile := range spec.Grid.Tiles(size) {
		values = values[:0]
		for i := range tile.Len() {
			values = append(values, value(tile.Col+i%tile.Cols, tile.Row+i/tile.Cols))
		}
		if w.Write(tile, values) != nil {
			break
		}
	}
	err = w.Close()
	return w.Stats(), err
}

func TestRasterRoundTripAtAnyTileSize(t *testing.T) {
	crs, err := ParseCRS("EPSG:32631")
	if err != nil {
		t.Fatal(err)
	}
	var files [][]byte
	for _, size := range []int{256, 37, 1000} {
		path := filepath.Join(t.TempDir(), "map.tif")
		stats, err := writeRasterFile(path, RasterSpec{Grid: wavyGrid, CRS: crs, Description: "zinc <ppm>"}, size, wavy)
		if err != nil {
			t.Fatal(err)
		}
		r, values := readRasterFile(t, path)
		for i, v := range values {
			if want := float64(wavy(i%600, i/600)); v != want && !math.IsNaN(v+want) || math.IsNaN(v) != math.IsNaN(want) {
				t.Fatalf("size %d, cell %d: got %v, want %v", size, i, v, want)
			}
		}
		gotGrid, _ := r.Grid()
		if gotCRS, _ := r.CRS(); gotGrid != wavyGrid || !gotCRS.Equal(crs) {
			t.Errorf("got %+v in %v", gotGrid, gotCRS)
		}
		checkRasterStats(t, stats, values)
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
			t.Errorf("got files %v", entries)
		}
		data, _ := os.ReadFile(path)
		files = append(files, data)
		info := rasterTool(t, filepath.Dir(path), "gdalinfo map.tif")
		for _, want := range []string{"Block=256x256 Type=Float32", "DEFLATE", "PREDICTOR=3", "zinc <ppm>", "NoData Value=nan", fmt.Sprintf("Mean=%.3f", stats.Mean)} {
			if !strings.Contains(info, want) {
				t.Errorf("no %q in\n%s", want, info)
			}
		}
	}
	// A block that was stored twice would leave its first copy in the file.
	if !bytes.Equal(files[0], files[1]) || !bytes.Equal(files[0], files[2]) {
		t.Errorf("the files differ: %d, %d and %d bytes", len(files[0]), len(files[1]), len(files[2]))
	}
}

func checkRasterStats(t *testing.T, got RasterStats, values []float64) {
	t.Helper()
	values = slices.DeleteFunc(values, math.IsNaN)
	slices.Sort(values)
	mean, sd := stat.PopMeanStdDev(values, nil)
	if got.Count != len(values) || got.Min != values[0] || got.Max != values[len(values)-1] || !(math.Abs(got.Mean-mean) <= 1e-8) || !(math.Abs(got.StdDev-sd) <= 1e-8) {
		t.Errorf("got %+v, want mean %v and deviation %v", got, mean, sd)
	}
	if low, high := stat.CDF(got.Low, stat.Empirical, values, nil), stat.CDF(got.High, stat.Empirical, values, nil); !(math.Abs(low-0.01) <= 0.003) || !(math.Abs(high-0.99) <= 0.003) {
		t.Errorf("Low and High are the quantiles %v and %v", low, high)
	}
}

func TestRasterOfCodes(t *testing.T) {
	folder := t.TempDir()
	spec := RasterSpec{Grid: grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: 3, Rows: 1}, Codes: true}
	codes := []float32{0, float32(math.NaN()), 1025}
	value := func(col, _ int) float32 { return codes[col] }
	if _, err := writeRasterFile(filepath.Join(folder, "status.tif"), spec, 2, value); err != nil {
		t.Fatal(err)
	}
	if _, values := readRasterFile(t, filepath.Join(folder, "status.tif")); fmt.Sprint(values) != "[0 NaN 1025]" {
		t.Errorf("got %v", values)
	}
	codes[0] = 0.5
	if _, err := writeRasterFile(filepath.Join(folder, "bad.tif"), spec, 2, value); err == nil {
		t.Error("a fraction was stored as a code")
	}
}

func TestAbandonedHugeRasterIsBigTIFFAndNotFilled(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.tif")
	w, err := CreateRaster(path, RasterSpec{Grid: grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: 40000, Rows: 40000}})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write(grid.Tile{Cols: 256, Rows: 256}, make([]float32, 256*256)); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err == nil || !strings.Contains(err.Error(), "65536 of its 1600000000 cells") {
		t.Errorf("got %v", err)
	}
	if data, _ := os.ReadFile(path); len(data) > 1e6 || !bytes.Contains(data[:4], []byte("+")) {
		t.Errorf("%d bytes that start with %q", len(data), data[:4])
	}
}

func TestBlockOfNodataIsStored(t *testing.T) {
	var sizes []int64
	for _, cols := range []int{256, 512} {
		path := filepath.Join(t.TempDir(), "empty.tif")
		spec := RasterSpec{Grid: grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: cols, Rows: 256}}
		if _, err := writeRasterFile(path, spec, 256, func(int, int) float32 { return float32(math.NaN()) }); err != nil {
			t.Fatal(err)
		}
		info, _ := os.Stat(path)
		sizes = append(sizes, info.Size())
	}
	// Deflate packs at most 1032 bytes into one.
	if sizes[1]-sizes[0] < 4*256*256/1032 {
		t.Errorf("files of one and of two blocks have %v bytes", sizes)
	}
}

func BenchmarkRasterWriter(b *testing.B) {
	spec := RasterSpec{Grid: grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: 1000, Rows: 1000}}
	values := make([]float32, 1e6)
	for i := range values {
		values[i] = wavy(300+i%1000, i/1000) - 1e4
	}
	for b.Loop() {
		if _, err := writeRasterFile(filepath.Join(b.TempDir(), "map.tif"), spec, 128, func(col, row int) float32 { return values[row*1000+col] }); err != nil {
			b.Fatal(err)
		}
	}
}

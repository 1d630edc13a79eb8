package gisio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
)

// patchy has whole numbers, scattered gaps and an empty block.
func patchy(col, row int) float32 {
	if col < 256 || (col*7+row*row)%5 == 0 {
		return float32(math.NaN())
	}
	return float32((col*31 + row*17) % 1000)
}

// patchyOverview is the slow twin of blockPyramid.
func patchyOverview(spec RasterSpec, factor, col, row int) float64 {
	if spec.Codes {
		return float64(patchy(col*factor, row*factor))
	}
	var sum, count float64
	for r := row * factor; r < min((row+1)*factor, spec.Grid.Rows); r++ {
		for c := col * factor; c < min((col+1)*factor, spec.Grid.Cols); c++ {
			if v := float64(patchy(c, r)); !math.IsNaN(v) {
				sum, count = sum+v, count+1
			}
		}
	}
	return float64(float32(sum / count))
}

func TestOverviewsAndCOGsHoldBlockMeans(t *testing.T) {
	t.Setenv("GDAL_TIFF_OVR_BLOCKSIZE", "512")
	// GeoTIFF has no keys for the Equal Earth projection.
	crs, err := ParseCRS("+proj=eqearth +lon_0=11 +datum=WGS84")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		cols, rows, overviews int
		codes, cog            bool
	}{{4099, 37, 5, false, false}, {4096, 3, 0, false, false}, {1031, 523, 3, false, true}, {601, 259, 2, true, true}, {300, 9, 0, false, true}} {
		folder := t.TempDir()
		g := grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: c.cols, Rows: c.rows}
		spec := RasterSpec{Grid: g, CRS: crs, Description: "zinc", Codes: c.codes, COG: c.cog}
		stats, err := writeRasterFile(filepath.Join(folder, "map.tif"), spec, 100, patchy)
		if err != nil {
			t.Fatal(err)
		}
		if drafts, _ := filepath.Glob(filepath.Join(folder, "*draft*")); len(drafts) > 0 {
			t.Errorf("%+v: %v is left", c, drafts)
		}
		info := rasterTool(t, folder, "gdalinfo map.tif")
		for _, want := range []string{"Description = zinc", "NoData Value=", "Equal Earth", "DEFLATE", fmt.Sprintf("Mean=%.3f", stats.Mean)} {
			if !strings.Contains(info, want) {
				t.Errorf("%+v: no %q in\n%s", c, want, info)
			}
		}
		_, sizes, _ := strings.Cut(info, "Overviews:")
		if sizes, _, _ = strings.Cut(sizes, "\n"); strings.Count(sizes, "x") != c.overviews || strings.Contains(info, "LAYOUT=COG") != c.cog {
			t.Fatalf("%+v: got\n%s", c, info)
		}
		for level := range c.overviews + 1 {
			checkOverview(t, folder, spec, level)
		}
		if c.cog {
			validateCOG(t, filepath.Join(folder, "map.tif"))
		}
	}
}

func checkOverview(t *testing.T, folder string, spec RasterSpec, level int) {
	t.Helper()
	name := "map.tif"
	if level > 0 {
		name = "level.tif"
		rasterTool(t, folder, fmt.Sprintf("gdal_translate -oo OVERVIEW_LEVEL=%d map.tif %s", level-1, name))
	}
	r, values := readRasterFile(t, filepath.Join(folder, name))
	cols := r.Whole().Cols
	for i, got := range values {
		if want := patchyOverview(spec, 1<<level, i%cols, i/cols); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Fatalf("%+v, level %d, cell %d: got %v, want %v", spec.Grid, level, i, got, want)
		}
	}
}

// validateCOG runs GDAL's own check, where its Python bindings are installed.
func validateCOG(t *testing.T, path string) {
	t.Helper()
	const validator = "osgeo_utils.samples.validate_cloud_optimized_geotiff"
	for _, python := range []string{os.Getenv("PYTHON"), "/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+validator).Run() != nil {
			continue
		}
		if out, err := exec.Command(python, "-m", validator, "--full-check=yes", path).CombinedOutput(); err != nil || strings.Contains(string(out), "warnings") {
			t.Errorf("%v: %s", err, out)
		}
		return
	}
	t.Log("GDAL's COG validator is not installed")
}

func TestCOGStopsWhenCancelled(t *testing.T) {
	folder := t.TempDir()
	w, err := CreateRaster(filepath.Join(folder, "map.tif"), RasterSpec{Grid: wavyGrid, COG: true})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write(wavyGrid.Whole(), make([]float32, wavyGrid.Len())); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0.0
	err = w.CloseContext(ctx, func(share float64) {
		if last = share; share > 0.3 {
			cancel()
		}
	})
	if drafts, _ := filepath.Glob(filepath.Join(folder, "map.tif.*")); !errors.Is(err, context.Canceled) || last == 1 || len(drafts) > 0 {
		t.Errorf("got %v at %v, leaving %v", err, last, drafts)
	}
}

func BenchmarkLargeRaster(b *testing.B) {
	values := make([]float32, 256*256)
	for i := range values {
		values[i] = wavy(300+i%256, i/256) - 1e4
	}
	for _, cog := range []bool{false, true} {
		b.Run(fmt.Sprint("cog=", cog), func(b *testing.B) {
			spec := RasterSpec{Grid: grid.Grid{Top: 5, CellWidth: 1, CellHeight: 1, Cols: 5120, Rows: 5120}, COG: cog}
			for b.Loop() {
				w, err := CreateRaster(filepath.Join(b.TempDir(), "map.tif"), spec)
				if err != nil {
					b.Fatal(err)
				}
				for tile := range spec.Grid.Tiles(256) {
					_ = w.Write(tile, values) // Close returns the first error
				}
				if err := w.Close(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

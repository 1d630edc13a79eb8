package reference

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

// The engine knows no files and does not import gisio, so its tests read GIS
// files through GDAL's command-line tools, once each.
var rasters, layers sync.Map

func run(t testing.TB, tool string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), tool, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s (from the package gdal-bin): %v: %s", tool, err, &stderr)
	}
	return out
}

func decode(t testing.TB, text []byte, into any) {
	t.Helper()
	if err := json.Unmarshal(text, into); err != nil {
		t.Fatal(err)
	}
}

type raster struct {
	Size         [2]int
	GeoTransform [6]float64
	// cells holds raw doubles, since GDAL's text formats round.
	cells []byte
}

func readRaster(t testing.TB, name string) *raster {
	t.Helper()
	file := path(t, "meuse/"+name+".tif")
	if r, ok := rasters.Load(file); ok {
		return r.(*raster)
	}
	r, raw := new(raster), filepath.Join(t.TempDir(), "cells.bin")
	decode(t, run(t, "gdalinfo", "-json", file), r)
	run(t, "gdal_translate", "-q", "-of", "ENVI", "-ot", "Float64", file, raw)
	var err error
	if r.cells, err = os.ReadFile(raw); err != nil {
		t.Fatal(err)
	}
	rasters.Store(file, r)
	return r
}

// rasterValues returns the values of the cells that hold the points.
func rasterValues(t testing.TB, name string, xs, ys []float64) []float64 {
	t.Helper()
	r := readRaster(t, name)
	g, values := r.GeoTransform, make([]float64, len(xs))
	for i := range xs {
		col, row := int(math.Floor((xs[i]-g[0])/g[1])), int(math.Floor((ys[i]-g[3])/g[5]))
		values[i] = math.Float64frombits(binary.NativeEndian.Uint64(r.cells[8*(row*r.Size[0]+col):]))
	}
	return values
}

// Parcels returns the 259 parcels in file order. Their covariates are fields
// of the layer, such as "sd_field".
func Parcels(t testing.TB, covariates ...string) []engine.Target {
	t.Helper()
	file := path(t, "meuse/parcels.shp")
	text, ok := layers.Load(file)
	if !ok {
		text = run(t, "ogr2ogr", "-f", "GeoJSON", "-nlt", "MULTIPOLYGON", "/vsistdout/", file)
		layers.Store(file, text)
	}
	var layer struct {
		Features []struct {
			Properties map[string]any
			Geometry   struct{ Coordinates orb.MultiPolygon }
		}
	}
	decode(t, text.([]byte), &layer)
	targets := make([]engine.Target, len(layer.Features))
	for i, f := range layer.Features {
		targets[i].Support = engine.Parcel(f.Geometry.Coordinates)
		for _, name := range covariates {
			v, ok := f.Properties[name].(float64)
			if !ok {
				t.Fatalf("parcel %d has no number in %q", i+1, name)
			}
			targets[i].Covariates = append(targets[i].Covariates, v)
		}
	}
	return targets
}

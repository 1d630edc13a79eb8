package gisio_test

import (
	"errors"
	"math"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

var summit = orb.Point{500100, 5000100}

// surface returns 200 by 200 unit cells, valued by their offset from the summit.
func surface(t *testing.T, value func(dx, dy float64) float64) *gisio.Raster {
	t.Helper()
	g := grid.Grid{Left: summit[0] - 100, Top: summit[1] + 100, CellWidth: 1, CellHeight: 1, Cols: 200, Rows: 200}
	values := make([]float32, g.Len())
	for i := range values {
		c := g.Centre(i%g.Cols, i/g.Cols)
		values[i] = float32(value(c[0]-summit[0], c[1]-summit[1]))
	}
	path := filepath.Join(t.TempDir(), "surface.tif")
	w, err := gisio.CreateRaster(path, gisio.RasterSpec{Grid: g})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(grid.Tile{Cols: g.Cols, Rows: g.Rows}, values), w.Close()); err != nil {
		t.Fatal(err)
	}
	r, err := gisio.OpenRaster(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

func TestContoursOfAConeAreCirclesInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1, 1e-9, 1e12} {
		r := surface(t, func(dx, dy float64) float64 { return unit * (50 - math.Hypot(dx, dy)) })
		lines, err := r.Contours([]float64{-999 * unit, -30 * unit, 0, 25 * unit, 60 * unit})
		if err != nil || len(lines[0])+len(lines[4]) > 0 {
			t.Fatalf("error %v, or lines beyond the values", err)
		}
		for k, radius := range []float64{80, 50, 25} {
			if length := planar.Length(lines[k+1]); len(lines[k+1]) != 1 || !(math.Abs(length/(2*math.Pi*radius)-1) <= 1e-3) {
				t.Fatalf("unit %v, radius %v: %d lines of length %v", unit, radius, len(lines[k+1]), length)
			}
			for _, p := range lines[k+1][0] {
				if d := planar.Distance(p, summit); !(math.Abs(d-radius) <= 0.01) {
					t.Fatalf("unit %v: a vertex at %v, want %v", unit, d, radius)
				}
			}
		}
	}
}

func TestZonesHaveTheKnownAreas(t *testing.T) {
	cone := func(dx, dy float64) float64 { return 100 - math.Hypot(dx, dy) }
	where := func(inside func(dx, dy float64) bool, value float64) func(dx, dy float64) float64 {
		return func(dx, dy float64) float64 {
			if inside(dx, dy) {
				return value
			}
			return cone(dx, dy)
		}
	}
	west := func(dx, _ float64) bool { return dx < 0 }
	for name, c := range map[string]struct {
		value       func(dx, dy float64) float64
		level, area float64
		patches     int
	}{
		"disc":       {cone, 50, math.Pi * 2500, 1},
		"everything": {cone, -1e30, 40000, 1},
		"nothing":    {cone, 100, 0, 0},
		"ring":       {func(dx, dy float64) float64 { return -math.Abs(cone(dx, dy) - 50) }, -10, math.Pi * (3600 - 1600), 1},
		"two discs":  {func(dx, dy float64) float64 { return cone(math.Abs(dx)-50, dy) }, 70, 2 * math.Pi * 900, 2},
		"no data":    {where(west, math.NaN()), 50, math.Pi * 1250, 1},
		"hole":       {where(func(dx, dy float64) bool { return max(dx, -dx, dy, -dy) < 10 }, math.NaN()), 50, math.Pi*2500 - 400, 1},
		"plateau":    {func(dx, _ float64) float64 { return max(0.1, dx) }, 0.1, 200 * 100.5, 1},
		"flat zero":  {func(_, _ float64) float64 { return 0 }, -1, 40000, 1},
	} {
		zone, err := surface(t, c.value).ZoneAbove(c.level)
		if area := planar.Area(zone); err != nil || len(zone) != c.patches || !(math.Abs(area-c.area) <= 1e-3*c.area) {
			t.Errorf("%s: %d patches of area %v, want %d of %v; error %v", name, len(zone), area, c.patches, c.area, err)
		}
	}
}

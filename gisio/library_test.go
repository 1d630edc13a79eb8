package gisio_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// inChild reports whether this is the process that again started.
func inChild() bool { return os.Getenv("GEOKRIGE_TEST_CHILD") != "" }

// again runs the test in a new process, since each loads GDAL only once.
func again(t *testing.T, environment ...string) {
	t.Helper()
	command := exec.Command(got(os.Executable()), "-test.v", "-test.run=^"+t.Name()+"$")
	command.Env = slices.Concat(os.Environ(), environment, []string{"GEOKRIGE_TEST_CHILD=1"})
	// Anything more than the test's own three lines came from a library.
	if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS") || strings.Count(string(out), "\n") != 3 {
		t.Errorf("with %q: %v\n%s", environment, err, out)
	}
}

func second[T any](_ T, err error) error { return err }

func TestWithoutGDALEveryCallNamesTheRemedy(t *testing.T) {
	if !inChild() {
		for _, named := range []string{t.TempDir(), save(t, "libgdal.so", "text"), filepath.Join(t.TempDir(), "absent"), "libgdal.so.32"} {
			again(t, "GEOKRIGE_GDAL="+named)
		}
		return
	}
	table, out := save(t, "a.csv", survey), t.TempDir()
	layer := points(t, table, gisio.ReadOptions{}) // a plain table needs none
	square := orb.Ring{{0, 0}, {1, 0}, {1, 1}, {0, 0}}
	for what, err := range map[string]error{
		"load":      gisio.LoadGDAL(),
		"CRS":       second(gisio.ParseCRS("EPSG:28992")),
		"layer":     second(gisio.ReadPoints(save(t, "a.gpkg", "x"), gisio.ReadOptions{})),
		"shapefile": second(gisio.ReadPoints("../examples/meuse/samples.shp", gisio.ReadOptions{})),
		"condition": second(gisio.ReadPoints(table, gisio.ReadOptions{Where: "depth < 1"})),
		"WKT":       second(gisio.ReadPolygons(save(t, "a.csv", "id,wkt\n1,\"POLYGON((0 0,1 0,1 1,0 0))\"\n"), gisio.ReadOptions{})),
		"raster":    second(gisio.OpenRaster(table)),
		"map":       second(gisio.CreateRaster(filepath.Join(out, "a.tif"), gisio.RasterSpec{Grid: grid.Grid{CellWidth: 1, CellHeight: 1, Cols: 1, Rows: 1}})),
		"write":     layer.WriteGeoPackage(filepath.Join(out, "a.gpkg"), "a"),
		"clip":      second(gisio.ClipRings(t.Context(), []orb.Ring{square}, orb.MultiPolygon{{square}})),
	} {
		if err == nil || errors.Is(err, engine.ErrInput) || !strings.HasSuffix(err.Error(), gisio.LoadGDAL().Error()) {
			t.Errorf("%s: got %v, want the lack of GDAL, and no blame on the input", what, err)
		}
	}
	mentions(t, gisio.LoadGDAL(), "GEOKRIGE_GDAL is "+os.Getenv("GEOKRIGE_GDAL"), "or unset it")
	prints(t, gisio.GDALVersion(), "")
}

func TestDataOfAnotherProgramIsSetAside(t *testing.T) {
	succeed(gisio.LoadGDAL())
	if !inChild() {
		foreign := filepath.Dir(save(t, "proj.db", "of another release"))
		for _, variable := range []string{"PROJ_LIB", "PROJ_DATA"} {
			environment := []string{"PROJ_DATA=", variable + "=" + foreign, "GDAL_DATA=" + foreign, "GDAL_DRIVER_PATH=" + foreign}
			again(t, environment...)
			again(t, append(environment, "GEOKRIGE_GDAL="+dynlib.GDAL.Path)...)
		}
		return
	}
	prints(t, got(gisio.ParseCRS("EPSG:28992")), "Amersfoort / RD New (EPSG:28992)")
	mentions(t, dynlib.GDAL.Ignored, "PROJ_", "GDAL_DATA")
}

func TestDataThatIsGivenWithTheLibraryIsUsed(t *testing.T) {
	succeed(gisio.LoadGDAL())
	if inChild() {
		prints(t, got(gisio.ParseCRS("EPSG:28992")), "Amersfoort / RD Own (EPSG:28992)")
		return
	}
	own := dynlib.DataOf(dynlib.GDAL.Path).PROJ
	if len(own) == 0 {
		t.Skip("this GDAL has no proj.db of its own to copy")
	}
	database := string(got(os.ReadFile(filepath.Join(own[0], "proj.db"))))
	given := filepath.Dir(save(t, "proj.db", strings.ReplaceAll(database, "Amersfoort / RD New", "Amersfoort / RD Own")))
	again(t, "GEOKRIGE_GDAL="+dynlib.GDAL.Path, "PROJ_DATA="+given)
}

func TestMissingDriversAreNamed(t *testing.T) {
	if !inChild() {
		again(t, "GDAL_SKIP=GPKG,AAIGrid,GTiff")
		return
	}
	mentions(t, gisio.MissingDrivers(), "GPKG", "AAIGrid", "GTiff")
	pointsRefused(t, save(t, "a.gpkg", "x"), gisio.ReadOptions{}, "lacks the GPKG driver")
	refused(t, second(gisio.OpenRaster(save(t, "a.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n5\n"))), "lacks the driver for", "AAIGrid")
	mentions(t, new(gisio.Layer).WriteGeoPackage(filepath.Join(t.TempDir(), "a.gpkg"), "a"), "lacks the GPKG driver")
	spec := gisio.RasterSpec{Grid: grid.Grid{CellWidth: 1, CellHeight: 1, Cols: 1, Rows: 1}}
	mentions(t, second(gisio.CreateRaster(filepath.Join(t.TempDir(), "a.tif"), spec)), "lacks the GTiff driver")
}

package gisio_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// got unwraps a result that the test cannot go on without.
func got[T any](value T, err error) T {
	succeed(err)
	return value
}

func succeed(err error) {
	if err != nil {
		panic(err)
	}
}

// save writes a file in a new folder with an awkward name.
func save(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), "étude [1] (new)", name)
	succeed(os.MkdirAll(filepath.Dir(path), 0o755))
	succeed(os.WriteFile(path, []byte(content), 0o644))
	return path
}

// ogr runs one of GDAL's own programs, as a check that shares no code with ours.
func ogr(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed (Debian's gdal-bin)", program)
	}
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// convert has ogr2ogr turn a CSV file into a file beside it.
func convert(t *testing.T, source, name string, args ...string) string {
	t.Helper()
	target := filepath.Join(filepath.Dir(source), name)
	ogr(t, "ogr2ogr", append([]string{target, source, "-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-oo", "KEEP_GEOM_COLUMNS=NO", "-oo", "AUTODETECT_TYPE=YES"}, args...)...)
	return target
}

// zipped packs the given contents, by entry name.
func zipped(t *testing.T, entries map[string]string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range entries {
		got(got(w.Create(name)).Write([]byte(content)))
	}
	succeed(w.Close())
	return save(t, "packed.zip", data.String())
}

// partsOf returns the contents of a shapefile's parts, named by rename(extension).
func partsOf(shp string, rename func(string) string) map[string]string {
	entries := map[string]string{}
	for _, extension := range []string{".shp", ".shx", ".dbf", ".prj"} {
		entries[rename(extension)] = string(got(os.ReadFile(strings.TrimSuffix(shp, ".shp") + extension)))
	}
	return entries
}

func points(t *testing.T, path string, options gisio.ReadOptions) *gisio.Layer {
	t.Helper()
	layer, err := gisio.ReadPoints(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return layer
}

func prints(t *testing.T, value any, want string) {
	t.Helper()
	if text := fmt.Sprint(value); text != want {
		t.Errorf("got  %s\nwant %s", text, want)
	}
}

func mentions(t *testing.T, value any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if text := fmt.Sprint(value); !strings.Contains(text, part) {
			t.Errorf("%q is not in: %s", part, text)
		}
	}
}

func refused(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !errors.Is(err, engine.ErrInput) {
		t.Errorf("got %v, want an input error with %q", err, parts)
		return
	}
	mentions(t, err, parts...)
}

func pointsRefused(t *testing.T, path string, options gisio.ReadOptions, parts ...string) {
	t.Helper()
	_, err := gisio.ReadPoints(path, options)
	refused(t, err, append(parts, filepath.Base(path))...)
}

const (
	survey       = "x,y,zinc,depth,soil\n181072.5,333611,1022,0.1,löss\n181025,333558.25,640.5,0.9,clay\n181165,333537,,0.2,clay\n"
	surveyPoints = "[[181072.5 333611] [181025 333558.25] [181165 333537]]"
)

func isSurvey(t *testing.T, layer *gisio.Layer) {
	t.Helper()
	prints(t, layer.Geometries, surveyPoints)
	prints(t, got(layer.Measurements("Zinc", 0)).Values, "[1022 640.5 NaN]")
	prints(t, got(layer.Texts("soil")), "[löss clay clay]")
}

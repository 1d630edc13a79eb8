package gisio

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

const asciiGrid = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9999\n1 2 0\n4 -9999 200\n"

// rasterTool runs one of GDAL's own programs in a folder.
func rasterTool(t *testing.T, folder, command string) string {
	t.Helper()
	words := strings.Fields(command)
	if _, err := exec.LookPath(words[0]); err != nil {
		t.Skipf("%s is not installed", words[0])
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}

func rasterFolder(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func readRasterFile(t *testing.T, path string) (*Raster, []float64) {
	t.Helper()
	r, err := OpenRaster(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	values, err := r.Read(r.Whole(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return r, values
}

func TestRasterFormatsAndEncodings(t *testing.T) {
	folder := rasterFolder(t, map[string]string{"in.asc": asciiGrid})
	const plain = "[1 2 0 4 NaN 200]"
	for _, c := range []struct{ name, options, want string }{
		{"Höhe [1].TIF", "", plain},
		{"a.img", "", plain},
		{"b.bil", "-of EHdr", plain},
		{"c.sdat", "", plain},
		{"d.grd", "-of GS7BG", plain},
		{"e.asc", "", plain},
		{"world.tif", "-co PROFILE=BASELINE -co TFW=YES", plain},
		{"scaled.tif", "-ot Int16 -a_scale 0.5 -a_offset 10", "[10.5 11 10 12 NaN 110]"},
		{"mask.tif", "-a_nodata none -mask mask,1 --config GDAL_TIFF_INTERNAL_MASK YES", plain},
		{"sidemask.tif", "-a_nodata none -mask mask,1 --config GDAL_TIFF_INTERNAL_MASK NO", plain},
		{"tenths.tif", "-ot Float32 -scale 0 10 0 1 -a_nodata 0.1", fmt.Sprint([]float64{math.NaN(), float64(float32(0.2)), 0, float64(float32(0.4)), math.NaN(), 20})},
		{"bands.tif", "-b 1 -b 1", plain},
	} {
		temporary := "out" + filepath.Ext(c.name)
		if !strings.Contains(c.name, " ") {
			temporary = c.name
		}
		rasterTool(t, folder, "gdal_translate -a_srs EPSG:28992 "+c.options+" in.asc "+temporary)
		if err := os.Rename(filepath.Join(folder, temporary), filepath.Join(folder, c.name)); err != nil {
			t.Fatal(err)
		}
		r, values := readRasterFile(t, filepath.Join(folder, c.name))
		if got := fmt.Sprint(values); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
		if g, err := r.Grid(); g != (grid.Grid{Left: 100, Top: 220, CellWidth: 10, CellHeight: 10, Cols: 3, Rows: 2}) {
			t.Errorf("%s: got %+v, %v", c.name, g, err)
		}
		if crs, err := r.CRS(); !strings.Contains(crs.String(), "RD New") {
			t.Errorf("%s: got %v, %v", c.name, crs, err)
		}
		if warned := len(r.Warnings()) > 0; warned != (c.name == "bands.tif") {
			t.Errorf("%s: warnings %q", c.name, r.Warnings())
		}
	}
}

func TestRasterOfSignedBytes(t *testing.T) {
	folder := rasterFolder(t, map[string]string{
		"a.bil": "\x01\xfe\x80",
		"a.hdr": "NROWS 1\nNCOLS 3\nNBITS 8\nPIXELTYPE SIGNEDINT\nNODATA -128\nULXMAP 5\nULYMAP 5\nXDIM 10\nYDIM 10\n",
	})
	if _, values := readRasterFile(t, filepath.Join(folder, "a.bil")); fmt.Sprint(values) != "[1 -2 NaN]" {
		t.Errorf("got %v", values)
	}
}

func TestRasterWindowsMayOverhang(t *testing.T) {
	folder := rasterFolder(t, map[string]string{"in.asc": strings.Replace(asciiGrid, "1 2 0", "1 2 0.123456789012", 1)})
	r, _ := readRasterFile(t, filepath.Join(folder, "in.asc"))
	for window, want := range map[grid.Tile]string{
		{Col: 1, Row: -1, Cols: 3, Rows: 2}: "[NaN NaN NaN 2 0.123456789012 NaN]",
		{Col: -1, Row: 0, Cols: 2, Rows: 3}: "[NaN 1 NaN 4 NaN NaN]",
		{Col: 9, Row: 9, Cols: 1, Rows: 1}:  "[NaN]",
	} {
		if got, err := r.Read(window, nil); fmt.Sprint(got) != want {
			t.Errorf("%+v: got %v, %v", window, got, err)
		}
	}
}

const virtualMask = `<VRTDataset rasterXSize="3" rasterYSize="2"><GeoTransform>0,1,0,2,0,-1</GeoTransform>
<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata><VRTRasterBand dataType="Byte" band="1">
<SimpleSource><SourceFilename relativeToVRT="1">in.asc</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`

func TestRastersThatAreRefused(t *testing.T) {
	folder := rasterFolder(t, map[string]string{"in.asc": asciiGrid, "virtual.tif": virtualMask, "empty.tif": ""})
	rasterTool(t, folder, "gdal_create -outsize 2 2 nowhere.tif")
	rasterTool(t, folder, "gdal_translate in.asc points.tif")
	pointer := `<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">:::BASE:::virtual.tif</MDI></Metadata></PAMDataset>`
	if err := os.WriteFile(filepath.Join(folder, "points.tif.aux.xml"), []byte(pointer), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	for path, want := range map[string]string{
		"virtual.tif": "cannot be read", "empty.tif": "cannot be read", "absent.tif": "no such file", ".": "not a file",
		"nowhere.tif": "georeference", "points.tif": "another file", "GTIFF_DIR:1:points.tif": "GTIFF_DIR",
		"/vsimem/a.tif": "not a local file", "file://" + folder + "/in.asc": "not a local file",
	} {
		if _, err := OpenRaster(path); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestVirtualMaskBesideARasterIsIgnored(t *testing.T) {
	folder := rasterFolder(t, map[string]string{"in.asc": asciiGrid})
	for _, name := range []string{"a.tif", "a.img"} {
		rasterTool(t, folder, "gdal_translate in.asc "+name)
		if err := os.WriteFile(filepath.Join(folder, name+".msk"), []byte(virtualMask), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, values := readRasterFile(t, filepath.Join(folder, name)); slices.IndexFunc(values, math.IsNaN) != 4 {
			t.Errorf("%s: the mask was read: %v", name, values)
		}
	}
}

func TestTruncatedRasterIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cut.tif")
	folder := filepath.Dir(path)
	rasterTool(t, folder, "gdal_create -outsize 300 300 -burn 1 -a_ullr 0 300 300 0 whole.tif")
	rasterTool(t, folder, "gdal_translate whole.tif cut.tif")
	if err := os.Truncate(path, 40000); err != nil {
		t.Fatal(err)
	}
	r, err := OpenRaster(path)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if _, err := r.Read(r.Whole(), nil); !errors.Is(err, engine.ErrInput) {
		t.Errorf("got %v", err)
	}
}

func TestAlphaAndUndeclaredNodata(t *testing.T) {
	folder := rasterFolder(t, map[string]string{"in.asc": asciiGrid})
	rasterTool(t, folder, "gdal_translate -ot Float32 -a_nodata none -b 1 -b mask -co ALPHA=YES -colorinterp_2 alpha in.asc alpha.tif")
	rasterTool(t, folder, "gdal_translate -ot Float32 -a_nodata none in.asc undeclared.tif")
	for name, warns := range map[string]bool{"alpha.tif": false, "undeclared.tif": true} {
		r, err := OpenRaster(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		if warnings := r.Warnings(); (len(warnings) > 0) != warns || warns && !strings.Contains(warnings[0], "has cells of -9999") {
			t.Errorf("%s: warnings %q", name, warnings)
		}
		if values, err := r.Read(r.Whole(), nil); fmt.Sprint(values) != "[1 2 0 4 NaN 200]" {
			t.Errorf("%s: got %v, %v", name, values, err)
		}
		r.Close()
	}
}

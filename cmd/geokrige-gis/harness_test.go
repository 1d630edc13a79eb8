package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

// The test site is 1000 m by 800 m in UTM zone 31, with this south-west corner.
const (
	west, south = 500000.0, 5700000.0
	siteCRS     = "EPSG:32631"
	given       = " --variogram nugget(20)+exp(400,200) "
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(name), 0o777))
	must(t, os.WriteFile(name, []byte(text), 0o666))
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	must(t, err)
	return string(data)
}

func square(x, y, side float64) string {
	x, y = west+x, south+y
	return fmt.Sprintf(`"POLYGON((%[1]f %[2]f,%[3]f %[2]f,%[3]f %[4]f,%[1]f %[4]f,%[1]f %[2]f))"`, x, y, x+side, y+side)
}

// enterSite moves to a new folder with samples.csv, parcels.csv and slope.tif.
// Zinc rises from 100 in the west to 300 in the east.
func enterSite(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	samples := "x,y,zinc,depth\n"
	for range 60 {
		x, y := 1000*random.Float64(), 800*random.Float64()
		samples += fmt.Sprintf("%.2f,%.2f,%.2f,0.1\n", west+x, south+y, 100+x/5+20*math.Sin(y/100)+4*random.NormFloat64())
	}
	write(t, "samples.csv", samples)
	write(t, "parcels.csv", "WKT,name,pred\n"+square(700, 200, 280)+",east,a\n"+square(20, 200, 200)+",west,b\n,nowhere,c\n"+square(480, 300, 20)+",middle,d\n")
	writeRaster(t, "slope.tif", grid.Grid{Left: west, Top: south + 800, CellWidth: 20, CellHeight: 20, Cols: 50, Rows: 40}, siteCRS)
}

// writeRaster gives each cell its column number.
func writeRaster(t *testing.T, name string, g grid.Grid, code string) {
	t.Helper()
	crs, err := gisio.ParseCRS(code)
	must(t, err)
	writer, err := gisio.CreateRaster(name, gisio.RasterSpec{Grid: g, CRS: crs})
	must(t, err)
	values := make([]float32, g.Len())
	for i := range values {
		values[i] = float32(i % g.Cols)
	}
	must(t, errors.Join(writer.Write(g.Whole(), values), writer.Close()))
}

type outcome struct {
	status         int
	stdout, stderr string
}

var builtProgram = flag.String("program", "", "the absolute path of a built program, to run in place of this binary's own code")

// try runs a command line, split at spaces, followed by further arguments.
func try(t *testing.T, line string, more ...string) outcome {
	var stdout, stderr bytes.Buffer
	args := append(strings.Fields(line), more...)
	if *builtProgram == "" {
		status := execute(t.Context(), args, &stdout, &stderr)
		return outcome{status, stdout.String(), stderr.String()}
	}
	command := exec.CommandContext(t.Context(), *builtProgram, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Errorf("%s: %v", line, err)
	}
	return outcome{command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func succeed(t *testing.T, line string, more ...string) outcome {
	t.Helper()
	o := try(t, line, more...)
	if o.status != 0 {
		t.Fatalf("%s: exit %d: %s", line, o.status, o.stderr)
	}
	return o
}

// unwrapped takes out the markup with which a report guides the ends of its lines.
var unwrapped = strings.NewReplacer(`<span class="flag">`, "", "</span>", "", "<wbr>", "")

func mention(t *testing.T, text string, wanted ...string) {
	t.Helper()
	text = unwrapped.Replace(text)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && (!math.IsNaN(got) || !math.IsNaN(want)) {
		t.Fatalf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

type raster struct {
	grid.Grid
	crs    gisio.CRS
	values []float64
}

func readRaster(t *testing.T, path string) (r raster) {
	t.Helper()
	file, err := gisio.OpenRaster(path)
	must(t, err)
	defer file.Close()
	r.Grid, err = file.Grid()
	must(t, err)
	r.crs, err = file.CRS()
	must(t, err)
	r.values, err = file.Read(file.Whole(), nil)
	must(t, err)
	return r
}

func (r raster) at(x, y float64) float64 {
	return r.values[int((r.Top-y)/r.CellHeight)*r.Cols+int((x-r.Left)/r.CellWidth)]
}

type row map[string]string

func (r row) number(field string) float64 {
	v, err := strconv.ParseFloat(r[field], 64)
	if err != nil {
		return math.Inf(1) // near nothing
	}
	return v
}

func readTable(t *testing.T, path string) []row {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(read(t, path), "\ufeff"))).ReadAll()
	must(t, err)
	var rows []row
	for _, record := range records[1:] {
		r := row{}
		for i, name := range records[0] {
			r[name] = record[i]
		}
		rows = append(rows, r)
	}
	if len(rows) == 0 {
		t.Fatalf("%s has no rows", path)
	}
	return rows
}

type runRecord struct {
	Version         int
	Outputs         []string
	Inputs          []struct{ Path, SHA256 string }
	SamplesUsed     int `json:"samples_used"`
	SamplesMerged   int `json:"samples_merged"`
	Skipped         []struct{ Row, Reason string }
	Variogram       string
	Coefficients    []struct{ Value float64 }
	Choices         []struct{ What, Value, Why string }
	Warnings, Notes []string
}

func readRecord(t *testing.T, dir string) (r runRecord) {
	t.Helper()
	must(t, json.Unmarshal([]byte(read(t, filepath.Join(dir, "run.json"))), &r))
	return r
}

var reportTime = regexp.MustCompile(`<p class="subtitle">.*</p>`)

// snapshot returns the content of everything under dir, less a report's time, and "" for folders.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if files[name] = ""; err == nil && !entry.IsDir() {
			files[name] = reportTime.ReplaceAllString(read(t, filepath.Join(dir, name)), "")
		}
		return err
	}))
	delete(files, ".")
	return files
}

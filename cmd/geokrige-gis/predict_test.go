package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

const everything = "predict samples.csv --value zinc --covariate slope.tif --parcels parcels.csv --at samples.csv --threshold 200.0 --quantile 0.9 "

func TestResultIsWholeAndRecorded(t *testing.T) {
	enterSite(t)
	write(t, "samples.csv", read(t, "samples.csv")+"500100,5700100,,0.1\n502000,5700100,7,0.1\n")
	o := succeed(t, everything+"--no-report --out a")
	record := readRecord(t, "a")
	slices.Sort(record.Outputs)
	if found := slices.Sorted(maps.Keys(snapshot(t, "a"))); !slices.Equal(found, record.Outputs) {
		t.Errorf("the folder has %v, and run.json lists %v", found, record.Outputs)
	}
	mention(t, strings.Join(record.Outputs, " "), "prediction.tif", "prediction.qml", "variance.tif", "exceedance_200.0.tif", "quantile_0.9.tif",
		"parcels.gpkg", "parcels.qml", "parcels.csv", "points.gpkg", "points.csv", "job.toml")
	if record.Version != 1 || record.SamplesUsed != 60 || len(record.Coefficients) != 2 || slices.Contains(record.Outputs, "status.tif") {
		t.Errorf("got %+v", record)
	}
	mention(t, fmt.Sprint(record.Skipped), "line 62 no value of zinc", "line 63 no value of the covariate")
	mention(t, fmt.Sprint(record.Inputs), fmt.Sprintf("samples.csv %x", sha256.Sum256([]byte(read(t, "samples.csv")))), "slope.tif", "parcels.csv")
	mention(t, o.stderr, record.Warnings...)
	mention(t, o.stderr, "samples.csv has no CRS", "no_geometry")
	mention(t, o.stdout, "60 of 62 rows", roundedVariogram(t, "a"), "3 of 4 predicted by ck", "grid: that of slope.tif")
}

// roundedVariogram is a result's variogram as its summary gives it.
func roundedVariogram(t *testing.T, dir string) string {
	t.Helper()
	spec, err := variogram.Parse(readRecord(t, dir).Variogram)
	must(t, err)
	model, _ := spec.Model()
	return model.Rounded()
}

func TestParcelDecisions(t *testing.T) {
	enterSite(t)
	succeed(t, "predict samples.csv --value zinc --method ked --parcels parcels.csv --threshold 187.5 --confidence 0.999 --out a"+given)
	if _, err := os.Stat("a/prediction.tif"); err == nil {
		t.Error("a map was made without a grid")
	}
	parcels := readTable(t, "a/parcels.csv")
	var got []string
	for _, p := range parcels {
		got = append(got, p["name"]+":"+p["class_187_5"]+":"+p["status"])
	}
	if want := []string{"east:exceeds:ok", "west:clean:ok", "nowhere::no_geometry", "middle:uncertain:ok"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if parcels[0]["above_187_5"] != "1" || parcels[1]["above_187_5"] != "0" || parcels[2]["above_187_5"] != "" {
		t.Errorf("above_187_5 is wrong in %v", parcels)
	}
	inside := 0.0
	for _, s := range readTable(t, "samples.csv") {
		if x, y := s.number("x")-west, s.number("y")-south; x >= 700 && x <= 980 && y >= 200 && y <= 480 {
			inside++
		}
	}
	near(t, "samples", parcels[0].number("samples"), inside, 0)
	middle := parcels[3]
	pred, sd := middle.number("pred"), math.Sqrt(middle.number("var"))
	near(t, "q95", middle.number("q95"), pred+1.6448536*sd, 1e-4)
	near(t, "p_gt", middle.number("p_gt_187_5"), math.Erfc((187.5-pred)/sd/math.Sqrt2)/2, 1e-6)

	// The middle parcel is one cell of the raster.
	succeed(t, "predict samples.csv --value zinc --like slope.tif --out b"+given)
	near(t, "the cell", readRaster(t, "b/prediction.tif").at(west+490, south+310), pred, 0.02)
}

func TestThreadsAndTilesDoNotChangeResults(t *testing.T) {
	for _, method := range []string{"--transform log", "--neighbors 12" + given, "--method hgwr"} {
		t.Run(method, func(t *testing.T) {
			enterSite(t)
			succeed(t, everything+method+" --tile 16 --threads 1 --out one")
			succeed(t, everything+method+" --tile 16 --threads 3 --out three")
			sameResults(t, "one", "three")
			succeed(t, everything+method+" --tile 37 --out tiled")
			for _, name := range []string{"prediction.tif", "variance.tif", "exceedance_200.0.tif"} {
				want := readRaster(t, "one/"+name).values
				scale := slices.Max(want)
				for i, v := range readRaster(t, "tiled/"+name).values {
					near(t, name, v, want[i], 1e-6*scale)
				}
			}
		})
	}
}

// sameResults compares all but the files that hold the time of writing.
func sameResults(t *testing.T, a, b string) {
	t.Helper()
	others := snapshot(t, b)
	for name, content := range snapshot(t, a) {
		if other, ok := others[name]; !ok || name != "run.json" && filepath.Ext(name) != ".gpkg" && other != content {
			t.Errorf("%s differs", name)
		}
	}
}

func TestWrittenJobRepeatsTheRunFromAnywhere(t *testing.T) {
	enterSite(t)
	const awkward = "höhe, [m] 2.tif"
	must(t, os.Rename("slope.tif", awkward))
	succeed(t, "predict samples.csv --value zinc --threshold 200.0 --threshold 1e2 --out a", "--covariate", awkward, "--where", `depth = '0.1'`)
	first, err := filepath.Abs("a")
	must(t, err)
	t.Chdir(t.TempDir())
	second := filepath.Join(first, "..", "b")
	succeed(t, "run --out", second, filepath.Join(first, "job.toml"))
	sameResults(t, first, second)
	if o := try(t, "run", filepath.Join(second, "job.toml")); o.status != 2 {
		t.Errorf("a result was replaced without --overwrite: %+v", o)
	}
	succeed(t, "run --overwrite", filepath.Join(second, "job.toml"))
	sameResults(t, first, second)
}

func TestOverwrite(t *testing.T) {
	enterSite(t)
	succeed(t, everything+"--out a"+given)
	write(t, "a/notes.txt", "mine")
	write(t, "a/quantile_0.9.tif.aux.xml", "<PAMDataset/>")
	before := snapshot(t, "a")
	for _, bad := range []string{"--parcels a/parcels.gpkg", "--covariate absent"} {
		if o := try(t, "predict samples.csv --value zinc --out a --overwrite "+bad); o.status != 2 || !maps.Equal(snapshot(t, "a"), before) {
			t.Errorf("%s: got %+v", bad, o)
		}
	}
	succeed(t, "predict samples.csv --value zinc --at samples.csv --out a --overwrite"+given)
	if got, want := slices.Sorted(maps.Keys(snapshot(t, "a"))), strings.Fields("job.toml notes.txt points.csv points.gpkg points.qml report.html run.json"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Kriging honours a sample exactly, so a prediction there shows what was used.
func TestValueUsedAtASpot(t *testing.T) {
	enterSite(t)
	samples := read(t, "samples.csv")
	write(t, "spot.csv", "x,y\n500100,5700100\n")
	const pair = "500100,5700100,10,0.1\n500100.001,5700100,40,0.5\n"
	for i, c := range []struct {
		rows, options, warning string
		want                   float64
	}{
		{pair, "", "--where", 25},
		{"500100,5700100,10,0.1\n500100,5700100,40,0.1\n", "--duplicates max", "2 samples share 1 spot", 40},
		{"500100,5700100,10,0\n500100,5700100,40,9\n", "--error-variance depth", "merged", 10},
		{"500100,5700100,<8,0.1\n", "--nondetect half", "non-detects (1 of 61", 4},
		{"500100,5700100,<8,0.1\n", "--nondetect limit --threshold 5", "above the threshold 5", 8},
	} {
		write(t, "samples.csv", samples+c.rows)
		out := fmt.Sprint("out", i)
		mention(t, succeed(t, "predict samples.csv --value zinc --at spot.csv "+c.options+given, "--out", out).stderr, c.warning)
		spot := readTable(t, out+"/points.csv")[0]
		near(t, c.rows, spot.number("pred"), c.want, 1e-6)
		if record := readRecord(t, out); record.SamplesUsed != 61 || record.SamplesMerged != strings.Count(c.rows, "\n")-1 || spot["samples"] != "1" {
			t.Errorf("got %+v and %v", record, spot)
		}
	}
}

func TestGridsAndMask(t *testing.T) {
	enterSite(t)
	const zinc = "predict samples.csv --value zinc --support point --neighbours 4" + given
	succeed(t, zinc+"--out default")
	if g := readRaster(t, "default/prediction.tif"); g.CellWidth != 2 || g.Cols < 450 || g.Cols > 501 || !g.crs.IsZero() {
		t.Errorf("the default grid is %+v", g.Grid)
	}
	succeed(t, zinc+"--like slope.tif --extent 500110,5700100,500200,5700140 --out cropped")
	if g, want := readRaster(t, "cropped/prediction.tif").Grid, (grid.Grid{Left: west + 100, Top: south + 140, CellWidth: 20, CellHeight: 20, Cols: 5, Rows: 2}); g != want {
		t.Errorf("got %+v, want %+v", g, want)
	}
	// The first tiles lie wholly inside the mask.
	write(t, "mask.csv", "WKT,id\n"+square(0, 200, 600)+",1\n")
	succeed(t, zinc+"--like slope.tif --mask mask.csv --tile 8 --out masked")
	status := readRaster(t, "masked/status.tif")
	for i, v := range readRaster(t, "masked/prediction.tif").values {
		if outside := i%50 >= 30 || i/50 >= 30; math.IsNaN(v) != outside || (status.values[i] == 1) != outside || math.IsNaN(status.values[i]) {
			t.Fatalf("cell %d has the value %v and the status %v", i, v, status.values[i])
		}
	}
}

func TestDegreesAndWebMercatorGiveTheSameAnswer(t *testing.T) {
	enterSite(t)
	const options = " --value zinc --transform none --variogram nugget(20)+exp(400,200) --support point "
	succeed(t, "predict samples.csv --like slope.tif --at samples.csv --out utm"+options)
	utm, err := gisio.ParseCRS(siteCRS)
	must(t, err)
	want := readRaster(t, "utm/prediction.tif")
	for _, code := range []string{"4326", "3857"} {
		crs, err := gisio.ParseCRS("EPSG:" + code)
		must(t, err)
		transformer, err := gisio.NewTransformer(utm, crs)
		must(t, err)
		defer transformer.Close()
		place := func(east, north float64) string {
			x, y := []float64{east}, []float64{north}
			transformer.Transform(x, y)
			return fmt.Sprintf("%.10f,%.10f", x[0], y[0])
		}
		table := "x,y,zinc\n"
		for _, s := range readTable(t, "samples.csv") {
			table += place(s.number("x"), s.number("y")) + "," + s["zinc"] + "\n"
		}
		write(t, "moved.csv", table)
		write(t, "spot.csv", "x,y\n"+place(west+490, south+310)+"\n")
		moved := "predict moved.csv --crs EPSG:" + code + options
		succeed(t, moved+"--like slope.tif --out grid"+code)
		got := readRaster(t, "grid"+code+"/prediction.tif")
		if !got.crs.Equal(utm) {
			t.Errorf("the map is in %v", got.crs)
		}
		for i, v := range got.values {
			near(t, code, v, want.values[i], 1e-3)
		}
		// The local projection's metre differs from UTM's by 0.04%.
		succeed(t, moved+"--at spot.csv --out local"+code)
		near(t, code, readTable(t, "local"+code+"/points.csv")[0].number("pred"), want.at(west+490, south+310), 0.02)
		points, err := gisio.ReadPoints("local"+code+"/points.gpkg", gisio.ReadOptions{})
		must(t, err)
		if !points.CRS.Equal(crs) {
			t.Errorf("the points are in %v", points.CRS)
		}
	}
}

func TestExtrapolationIsKeptAndPointedOut(t *testing.T) {
	enterSite(t)
	write(t, "far.csv", "x,y\n497000,5700400\n500500,5700400\n504000,5700400\n")
	o := succeed(t, "predict samples.csv --value zinc --trend 1 --at far.csv --out a"+given)
	mention(t, o.stderr, "1 of 3 points have a negative prediction", "--transform log", "1 of 3 points are predicted above")
	near(t, "the westernmost point", readTable(t, "a/points.csv")[0].number("pred"), -500, 100)
}

package main

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
)

func TestReportAnswersInHectares(t *testing.T) {
	enterSite(t)
	const run = "predict samples.csv --value zinc --variogram nugget(10)+exp(2000,900) --overwrite --out out "
	succeed(t, run+"--parcels parcels.csv --threshold 150 --like slope.tif")
	mention(t, read(t, "out/report.html"), "2 parcels (7.88 ha) are over", "no prediction for 1 parcel", "<td>east</td>", "Accuracy plot", "SHA-256")

	// 280² + 200² + 20² and 1000 × 800 square feet.
	succeed(t, run+"--parcels parcels.csv --threshold 1 --crs EPSG:2263 --cell 50 --extent", fmt.Sprint(west, ",", south, ",", west+1000, ",", south+800))
	mention(t, read(t, "out/report.html"), "3 parcels (1.1 ha) are over", "the area shown to be over is 7.43 ha", " ft (the practical range)")

	// At 60° north, 0.02° by 0.01° is 1116 m by 1114 m.
	write(t, "samples.csv", "x,y,zinc\n10.001,60.001,100\n10.019,60.002,120\n10.01,60.009,140\n10.005,60.005,110\n")
	writeRaster(t, "degrees.tif", grid.Grid{Left: 10, Top: 60.01, CellWidth: 0.001, CellHeight: 0.001, Cols: 20, Rows: 10}, "EPSG:4326")
	succeed(t, run+"--crs EPSG:4326 --like degrees.tif --threshold -500")
	mention(t, read(t, "out/report.html"), "the area shown to be over is 124 ha", "too few samples")

	succeed(t, run+"--crs EPSG:4326 --like degrees.tif --no-report")
	if _, err := os.Stat("out/report.html"); err == nil {
		t.Error("--no-report left a report")
	}
}

func TestReportIndexLeadsToEachAnalyte(t *testing.T) {
	enterLab(t)
	succeed(t, "predict lab.csv --value zinc --value spread --variogram nugget(1)+exp(2000,900) --parcels parcels.csv --threshold zinc=150 --out out")
	mention(t, read(t, "out/report.html"), `href="./zinc/report.html"`, `href="./spread/report.html"`, "Against the limit of 150")
	mention(t, read(t, "out/zinc/report.html"), "square map units", "--value zinc --parcels")
}

func TestDemoLeadsWithTheAnswerAndDoesNotWarn(t *testing.T) {
	meuse, err := filepath.Abs("../../examples/meuse")
	must(t, err)
	t.Chdir(t.TempDir())
	o := succeed(t, "predict --value zinc --threshold 500 --out out", filepath.Join(meuse, "samples.shp"),
		"--covariate", filepath.Join(meuse, "sqrtdist.tif"), "--parcels", filepath.Join(meuse, "parcels.shp"))
	record := readRecord(t, "out")
	if strings.Contains(o.stderr+o.stdout, "arning") || record.Warnings == nil || len(record.Warnings) > 0 {
		t.Errorf("it warns: %s", o.stderr)
	}
	mention(t, o.stderr, "note: "+record.Notes[0], "no_covariate")
	if !strings.HasPrefix(o.stdout, "Answer     Against the limit of 500, ") || regexp.MustCompile(`\.\d{9}`).MatchString(o.stdout) {
		t.Errorf("the summary is:\n%s", o.stdout)
	}
	first, _, _ := strings.Cut(read(t, "out/report.html"), "In more detail")
	mention(t, first, "What to do next", "Take more samples", ">limit<", ">180000<")
}

func TestUnusedCovariateWarnsUnlessMethodsAreCompared(t *testing.T) {
	enterSite(t)
	for methods, kind := range map[string]string{"ok": "warning: ", "ked,ok": "note: ok: "} {
		o := succeed(t, "validate samples.csv --value zinc --covariate slope.tif --transform none --overwrite --out out --method "+methods+given)
		mention(t, o.stderr, kind+"method ok makes no use of covariates")
		if first, _, _ := strings.Cut(read(t, "out/report.html"), "What to do next"); strings.Contains(first, "Warning: method ok") != (methods == "ok") {
			t.Errorf("with %s, the first page is wrong about the warning", methods)
		}
	}
}

func TestResultIsSentOnWithItsInputs(t *testing.T) {
	enterLab(t)
	site, err := os.Getwd()
	must(t, err)
	const line = "predict lab.csv --value zinc --value spread --parcels parcels.csv --covariate slope.tif --backdrop slope.tif --threshold 150 --transform none" + given
	succeed(t, line+"--out results/a")
	mention(t, read(t, "results/a/zinc/job.toml"), `samples = "../../../lab.csv"`, `covariate = ["../../../slope.tif"]`)
	succeed(t, line+"--out far/far/far/a")
	succeed(t, "run results/a/job.toml --out results/b --shard 1/2")
	succeed(t, "explore lab.csv --value zinc --cell 100 --out results/c")
	for _, name := range []string{"results/a/job.toml", "results/a/report.html", "results/a/zinc/report.html", "results/c/report.html", "far/far/far/a/zinc/report.html"} {
		if strings.Contains(read(t, name), filepath.Base(filepath.Dir(site))) {
			t.Errorf("%s names the user's folder", name)
		}
	}
	mention(t, read(t, "far/far/far/a/job.toml"), filepath.Base(filepath.Dir(site)))

	want := read(t, "results/a/zinc/parcels.csv")
	t.Chdir(t.TempDir())
	must(t, os.CopyFS("sent", os.DirFS(site)))
	must(t, os.Remove(filepath.Join(site, "lab.csv")))
	succeed(t, "run sent/results/a/zinc/job.toml --out again")
	// The title is no part of what the shards must agree on.
	succeed(t, "run sent/results/b/shards/job.toml --shard 2/2 --title Works")
	succeed(t, "merge sent/results/b")
	if read(t, "again/parcels.csv") != want || read(t, "sent/results/b/zinc/parcels.csv") != want {
		t.Error("the result is another after the move")
	}
}

func TestBackdropLiesWhereItBelongs(t *testing.T) {
	enterSite(t)
	// The plan is of the site alone, red in its north-west quarter and blue elsewhere.
	plan := image.NewPaletted(image.Rect(0, 0, 100, 80), color.Palette{color.RGBA{B: 255, A: 255}, color.RGBA{R: 255, A: 255}})
	draw.Draw(plan, image.Rect(0, 0, 50, 40), image.NewUniform(plan.Palette[1]), image.Point{}, draw.Src)
	var file bytes.Buffer
	must(t, png.Encode(&file, plan))
	write(t, "plan.png", file.String())
	const line = "predict samples.csv --value zinc --method idw --cell 100 --backdrop plan.png --overwrite --out out"
	refused(t, line, "plan.png", "world file")
	write(t, "plan.pgw", "10\n0\n0\n-10\n5\n795\n")
	refused(t, line, "does not show the site")
	write(t, "plan.pgw", fmt.Sprintf("10\n0\n0\n-10\n%f\n%f\n", west+5, south+795))
	succeed(t, line)
	shown := regexp.MustCompile(`data:image/jpeg;base64,([^"]*)`).FindAllStringSubmatch(read(t, "out/report.html"), -1)
	if len(shown) != 1 {
		t.Fatalf("the report has the picture %d times", len(shown))
	}
	picture, err := jpeg.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(html.UnescapeString(shown[0][1]))))
	must(t, err)
	size := picture.Bounds().Size()
	near(t, "its shape", float64(size.X)/float64(size.Y), 1.25, 0.01)
	for at, want := range map[image.Point]float64{{45, 45}: 1, {55, 45}: -1, {45, 55}: -1} {
		r, _, b, _ := picture.At(at.X*size.X/100, at.Y*size.Y/100).RGBA()
		near(t, fmt.Sprint("red less blue at ", at), (float64(r)-float64(b))/0xffff, want, 0.05)
	}
}

package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
)

const exploreLine = "explore samples.csv --value zinc --cell 50 "

// followAdvice runs the command that explore printed, and returns its folder.
func followAdvice(t *testing.T, stdout string) string {
	t.Helper()
	_, line, found := strings.Cut(stdout, "geokrige-gis ")
	if !found {
		t.Fatalf("no command is suggested in:\n%s", stdout)
	}
	line, _, _ = strings.Cut(line, "\n")
	var words []string
	for i, part := range strings.Split(line, "'") {
		if i%2 == 1 {
			words = append(words, part)
		} else {
			words = append(words, strings.Fields(part)...)
		}
	}
	succeed(t, "", append(words, "--no-report")...)
	return words[len(words)-1]
}

func TestExploreSuggestsACommandThatWorks(t *testing.T) {
	enterSite(t)
	write(t, "samples.csv", read(t, "samples.csv")+"500500,5700400,2000,0.1\n500100,5700100,1,2\n")
	o := succeed(t, exploreLine+"--out a --crs "+siteCRS, "--where", "depth < 1")
	mention(t, o.stdout, "spatial outlier", "report: line 62")
	if runtime.GOOS != "windows" {
		mention(t, read(t, "a/report.html"), "geokrige-gis predict", "Proportional symbols", "Local interquartile range")
	}
	if used := readRecord(t, followAdvice(t, o.stdout)).SamplesUsed; used != 61 {
		t.Errorf("the suggested command used %d samples", used)
	}
	succeed(t, "predict samples.csv --value zinc --cell 200 --no-report --out b", "--where", "depth < 1")
	mention(t, o.stdout, "transform: log (", "predict fits a transform")
	mention(t, read(t, "b/run.json"), `"transform": "flexible"`)
	if rows := readTable(t, "a/symbols.csv"); len(rows) != 61 || rows[60]["outlier"] != "high" {
		t.Errorf("the outlier is not kept and flagged: %v", rows[len(rows)-1])
	}
}

func TestExploreWithAWideBoxcarAndAMask(t *testing.T) {
	enterSite(t)
	// Two squares that overlap by 100 m x 100 m, and an island.
	write(t, "mask.csv", "WKT,id\n"+square(0, 0, 400)+",1\n"+square(300, 300, 400)+",2\n"+square(800, 0, 100)+",3\n")
	line := exploreLine + "--mask mask.csv --kernel boxcar --bandwidth 5000 --classes 150,250 --no-report "
	mention(t, succeed(t, line+"--threads 1 --out a").stderr, "give no weight to")
	succeed(t, line+"--threads 3 --tile 5 --out b")
	var area, sum, squares, weighted float64
	for _, r := range readTable(t, "a/symbols.csv") {
		z := r.number("zinc")
		area, sum, squares, weighted = area+r.number("cell_area"), sum+z, squares+z*z, weighted+z*r.number("weight")
		near(t, "class", r.number("class"), min(3, math.Ceil((z+50)/100)-1), 0)
	}
	near(t, "area", area, 320000, 1e-3)
	cells, err := gisio.ReadPolygons("a/voronoi.gpkg", gisio.ReadOptions{})
	must(t, err)
	for _, cell := range cells.Geometries {
		area -= planar.Area(cell)
	}
	near(t, "area missing from the layer", area, 0, 1e-3)
	table := map[string]row{}
	for _, r := range readTable(t, "a/statistics.csv") {
		table[r["statistic"]] = r
	}
	near(t, "declustered mean", table["mean"].number("declustered"), weighted, 1e-9)
	mean, sd := sum/60, math.Sqrt(squares/60-sum*sum/3600)
	for name, want := range map[string]float64{
		"local_mean": mean, "local_sd": sd, "local_cv": sd / mean, "local_median": table["median"].number("plain"),
		"local_iqr": table["q3"].number("plain") - table["q1"].number("plain"), "sample_density": 60 / (math.Pi * 2500),
	} {
		a, b := readRaster(t, "a/"+name+".tif"), readRaster(t, "b/"+name+".tif")
		near(t, name, a.at(west+110, south+110), want, 1e-6*want)
		near(t, name+" outside the mask", a.at(west+110, south+610), math.NaN(), 0)
		for i := range a.values {
			near(t, name+" by other tiles", b.values[i], a.values[i], 0)
		}
	}
}

func TestExploreAwkwardSurveys(t *testing.T) {
	rising := func(i int) string { return fmt.Sprintf("%.3g", math.Exp(float64(i%8)/2+math.Sin(float64(i)))) }
	unless := func(odd string) func(int) string {
		return func(i int) string {
			if i%8 == 0 {
				return odd
			}
			return rising(i)
		}
	}
	for name, c := range map[string]struct {
		n, columns int
		value      func(i int) string
		says       string
	}{
		"non-detects": {40, 8, unless("<1"), "half its detection limit"},
		"zeros":       {40, 8, unless("0"), "skewed"},
		"negatives":   {40, 8, unless("-3"), "local_cv.tif is not written"},
		"equal":       {40, 8, func(int) string { return "0.1" }, "All values are equal"},
		"line":        {40, 40, rising, "on one line"},
		"few":         {5, 2, rising, "only 5 samples"},
		"two":         {2, 2, rising, "only 2 samples"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			text := "x,y,zinc\n"
			for i := range c.n {
				text += fmt.Sprintf("%d,%d,%s\n", 1000+30*(i%c.columns), 1000+30*(i/c.columns), c.value(i))
			}
			write(t, "samples.csv", text)
			o := succeed(t, exploreLine+"--negative keep --out a")
			mention(t, o.stdout+o.stderr, c.says)
			if page := read(t, "a/report.html"); strings.Contains(page, " NaN") || strings.Contains(page, "MNaN") {
				t.Error("the report shows NaN")
			}
			if strings.Contains(o.stdout, "\nTry ") {
				followAdvice(t, o.stdout)
			} else if name != "equal" {
				t.Errorf("no command is suggested:\n%s", o.stdout)
			}
		})
	}
}

func TestExploreRefusesBadOptions(t *testing.T) {
	enterSite(t)
	for _, bad := range []string{"--classes 5,3", "--classes jenks", "--bandwidth 1nn", "--bandwidth 0.1%", "--bandwidth wide"} {
		o := try(t, exploreLine+"--out a "+bad)
		mention(t, o.stderr, strings.Fields(bad)[0])
		if _, err := os.Stat("a/run.json"); o.status != 2 || err == nil {
			t.Errorf("%s: exit %d", bad, o.status)
		}
	}
}

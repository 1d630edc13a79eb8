package main

import (
	"fmt"
	"os"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
)

func TestReportAnswersInHectares(t *testing.T) {
	enterSite(t)
	const run = "predict samples.csv --value zinc --variogram nugget(10)+exp(2000,900) --overwrite --out out "
	succeed(t, run+"--parcels parcels.csv --threshold 150 --like slope.tif")
	mention(t, read(t, "out/report.html"), "2 parcels (7.88 ha) are over", "no prediction for 1 parcel", "east (", "Accuracy plot", "SHA-256")

	// 280² + 200² + 20² and 1000 × 800 square feet.
	succeed(t, run+"--parcels parcels.csv --threshold 1 --crs EPSG:2263 --cell 50 --extent", fmt.Sprint(west, ",", south, ",", west+1000, ",", south+800))
	mention(t, read(t, "out/report.html"), "3 parcels (1.1 ha) are over", "the area over is 7.43 ha", " ft (the practical range)")

	// At 60° north, 0.02° by 0.01° is 1116 m by 1114 m.
	write(t, "samples.csv", "x,y,zinc\n10.001,60.001,100\n10.019,60.002,120\n10.01,60.009,140\n10.005,60.005,110\n")
	writeRaster(t, "degrees.tif", grid.Grid{Left: 10, Top: 60.01, CellWidth: 0.001, CellHeight: 0.001, Cols: 20, Rows: 10}, "EPSG:4326")
	succeed(t, run+"--crs EPSG:4326 --like degrees.tif --threshold -500")
	mention(t, read(t, "out/report.html"), "the area over is 124 ha", "too few samples")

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

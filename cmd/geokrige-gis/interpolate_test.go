package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
)

// enterCone samples a cone on a lattice. Its value is 100 less the distance from the middle.
func enterCone(t *testing.T) (line string) {
	t.Chdir(t.TempDir())
	table := []byte("x,y,z\n")
	for i := range 21 * 21 {
		dx, dy := float64(5*(i%21)-50), float64(5*(i/21)-50)
		table = fmt.Appendf(table, "%v,%v,%v\n", 500000+dx, 5700000+dy, 100-math.Hypot(dx, dy))
	}
	write(t, "cone.csv", string(table))
	return " cone.csv --value z --crs EPSG:32631 "
}

func TestInterpolatorsStateNoUncertainty(t *testing.T) {
	cone := enterCone(t)
	for _, method := range []string{"idw", "average", "kernel", "nearest", "tin", "natural"} {
		succeed(t, "predict"+cone+"--cell 10 --at cone.csv --no-report --method "+method+" --out "+method)
		if _, err := os.Stat(method + "/variance.tif"); err == nil {
			t.Errorf("%s wrote a variance", method)
		}
		p := readTable(t, method+"/points.csv")[5*21+5]
		if near(t, method, p.number("pred"), p.number("z"), 2); p["var"]+p["q05"]+p["q95"] != "" {
			t.Errorf("%s gave %v", method, p)
		}
	}
	refuse(t, "predict"+cone+"--method idw --threshold 70", "idw has no variance", "--method ked")
	refuse(t, "predict"+cone+"--method tin --quantile 0.9 --contours", "--quantile", "--method ked")
	refuse(t, "predict"+cone+"--method idw --power 0", "--power")

	succeed(t, "validate"+cone+"--method nearest,tin --threshold 70 --out check")
	if m := readTable(t, "check/metrics.csv"); m[0]["n"] != "441" || m[1]["n"] != "437" || m[1]["msdr"] != "" {
		t.Errorf("tin should score all but the four corners, without MSDR: %v", m)
	}
}

func TestInterpolatorsHalveNonDetects(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "lab.csv", "x,y,z\n1000,1000,<4\n1100,1000,7\n1000,1100,9\n1100,1100,12\n")
	succeed(t, "predict lab.csv --value z --method nearest --at lab.csv --out out")
	near(t, "a non-detect", readTable(t, "out/points.csv")[0].number("pred"), 2, 0)
	mention(t, read(t, "out/run.json"), "half their detection limit")
	succeed(t, "validate lab.csv --value z --method nearest --out check")
	near(t, "its neighbour", readTable(t, "check/points.csv")[1].number("pred"), 2, 0)
}

func TestContoursOfACone(t *testing.T) {
	cone := enterCone(t)
	succeed(t, "predict"+cone+"--method natural --cell 1 --threshold 60 --threshold 200 --contours 70,80 --contours 500 --out given")
	mention(t, read(t, "given/run.json"), "no contour at 500", "no probability", "contours.qml", "zone_200.gpkg")
	mention(t, read(t, "given/report.html"), "Zone predicted over 60", "Lines at 70, 80.")
	if strings.Contains(read(t, "given/run.json"), "exceedance_") {
		t.Error("natural wrote a probability")
	}
	zone, err := gisio.ReadPolygons("given/zone_60.gpkg", gisio.ReadOptions{})
	must(t, err)
	must(t, zone.WriteCSV("zone.csv"))
	near(t, "the zone's area", readTable(t, "zone.csv")[0].number("area"), math.Pi*1600, 0.01*math.Pi*1600)

	succeed(t, "simulate"+cone+"--variogram exp(100,200) --neighbours 8 --cell 10 --realisations 20 --threshold 70 --contours --out auto")
	mention(t, read(t, "auto/report.html"), "50, 60, 70, 80", "Zone predicted over 70")
	refuse(t, "predict"+cone+"--contours 5;6", "--contours", "auto")
	refuse(t, "predict"+cone+"--at cone.csv --contours", "--contours", "--cell")
}

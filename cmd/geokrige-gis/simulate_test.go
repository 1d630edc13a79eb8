package main

import (
	"fmt"
	"math"
	"testing"
)

func TestSimulatedParcelsAgreeWithPredictAndAddUp(t *testing.T) {
	enterSite(t)
	const options, n = " samples.csv --value zinc --crs " + siteCRS + " --parcels parcels.csv --transform log --threshold 195 --no-report", 1000
	succeed(t, "predict"+options+" --method ked --out ked")
	o := succeed(t, "simulate"+options+" --depth 0.5 --unit-cost 80 --out sim")
	mention(t, o.stdout, "Of 11.9 ha of parcels, the area over 195 is about", "Dug to 0.5 m", "At 80 per m³")
	mention(t, read(t, "sim/run.json"), `"quantity": "cost"`, "uncertainty of the variogram")

	kriged, simulated, values := readTable(t, "ked/parcels.csv"), readTable(t, "sim/parcels.csv"), readTable(t, "sim/parcel_realisations.csv")
	areas, expected := map[int]float64{0: 280 * 280, 1: 200 * 200, 3: 20 * 20}, 0.0
	for i, area := range areas {
		variance := kriged[i].number("var")
		near(t, "pred", simulated[i].number("pred"), kriged[i].number("pred"), 4*math.Sqrt(variance/n))
		near(t, "var", simulated[i].number("var"), variance, 4*variance*math.Sqrt(2.0/n))
		expected += area * simulated[i].number("p_gt_195")
	}
	for r, total := range readTable(t, "sim/total_realisations.csv") {
		var want float64
		for i, area := range areas {
			if values[i].number(fmt.Sprint("sim_", r+1)) > 195 {
				want += area
			}
		}
		near(t, "a realisation's area", total.number("parcels_m2_gt_195"), want, 1e-3)
	}
	near(t, "mean cost", readTable(t, "sim/totals.csv")[2].number("mean"), expected*0.5*80, 1)
	if values[2]["sim_1"] != "" {
		t.Errorf("a parcel without an outline has the value %s", values[2]["sim_1"])
	}
}

const simulateSite = "simulate samples.csv --value zinc --variogram nugget(20)+exp(900,300) --realizations 20 "

func TestSimulatedMapsDoNotDependOnThreads(t *testing.T) {
	enterSite(t)
	const line = simulateSite + "--crs " + siteCRS + " --cell 50 --tile 8 --parcels parcels.csv --threshold 200 --quantile 0.9 --no-report"
	succeed(t, line+" --threads 1 --out a")
	succeed(t, line+" --threads 3 --out b")
	sameResults(t, "a", "b")
	succeed(t, line+" --seed 2 --out c")
	if first := read(t, "a/realisation_3.tif"); first == read(t, "c/realisation_3.tif") {
		t.Error("another seed gave the same map")
	}
}

func TestSimulatedAreasAreSquareMetres(t *testing.T) {
	enterSite(t)
	const foot = 1200.0 / 3937
	succeed(t, simulateSite+"--crs EPSG:2263 --cell 100 --support point --threshold 0 --out feet")
	cells := readRaster(t, "feet/prediction.tif").Len()
	near(t, "area", readTable(t, "feet/totals.csv")[0].number("q05"), float64(cells)*100*100*foot*foot, 1e-3)
	mention(t, read(t, "feet/report.html"), "Total area of cells over 0", "Realisation 2")

	write(t, "degrees.csv", "lon,lat,zinc\n10,60,1\n10.01,60,2\n10,60.01,3\n10.01,60.01,2\n10.004,60.005,4\n")
	write(t, "plot.csv", "WKT,name\n\"POLYGON((10 60,10.01 60,10.01 60.01,10 60.01,10 60))\",a\n")
	succeed(t, "simulate degrees.csv --value zinc --crs EPSG:4326 --variogram exp(1,300) --parcels plot.csv --threshold 2 --realisations 9 --no-report --out degrees")
	// At 60° north a degree is 55.80 km of longitude and 111.41 km of latitude.
	near(t, "area", readTable(t, "degrees/totals.csv")[0].number("whole"), 558.0*1114.1, 500)
}

func TestSimulateRefuses(t *testing.T) {
	enterSite(t)
	refuse(t, simulateSite+"--threshold 1 --unit-cost 5", "give --depth too")
	refuse(t, simulateSite+"--depth 1", "give --threshold too")
	refuse(t, simulateSite+"--store 21", "only 20 realisations")
	refuse(t, simulateSite+"--at samples.csv --threshold 1 --depth 1", "points have no area")
}

package main

import "testing"

const diagnosed = " samples.csv --value zinc --covariate slope.tif --transform log --diagnostics --no-report --crs "

// The mask leaves gaps in each tile, across which the answers must keep their places.
func TestDiagnosticsAgreeOnMaskedCellsAndPoints(t *testing.T) {
	enterSite(t)
	write(t, "mask.csv", "WKT,name\n"+square(200, 200, 300)+",a\n")
	line := "predict" + diagnosed + siteCRS + " --method hgwr --bandwidth 30nn"
	succeed(t, line+" --at samples.csv --out whole")
	succeed(t, line+" --mask mask.csv --out masked")
	whole, compared := readRaster(t, "whole/diagnostic_local_variance.tif").values, 0
	for i, v := range readRaster(t, "masked/diagnostic_local_variance.tif").values {
		if v > 0 {
			compared++
			near(t, "a cell's local variance", v, whole[i], 1e-6*v)
		}
	}
	if compared != 15*15 {
		t.Errorf("%d cells have a local variance", compared)
	}
	mention(t, read(t, "whole/run.json"), "diagnostic_coefficient_slope.tif", "diagnostic_intercept.qml")

	succeed(t, "validate"+diagnosed+siteCRS+" --method mlr,hgwr --bandwidth 30nn --out check")
	mention(t, read(t, "check/run.json"), "--diagnostics writes nothing for mlr")
	points, held := readTable(t, "whole/points.csv"), readTable(t, "check/points.csv")
	for i, p := range points {
		near(t, "a sample's intercept", held[len(points)+i].number("diagnostic_intercept"), p.number("diagnostic_intercept"), 1e-6)
		if got := held[i]["diagnostic_intercept"]; got != "" {
			t.Errorf("mlr has the local intercept %s", got)
		}
	}
}

func TestAutoRecordsItsLeagueAndWarnsOfFlattery(t *testing.T) {
	enterSite(t)
	succeed(t, "validate"+diagnosed+siteCRS+" --method ked,auto --variogram nugget+exp --gwv-power 1 --out check")
	mention(t, read(t, "check/run.json"), `"candidate": "hked (log)"`, `"chosen": true`, "flatters")
}

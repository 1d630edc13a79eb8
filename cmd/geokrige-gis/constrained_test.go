package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The peer integrates on 75 m pixels, which is rough on slivers: hence the median.
func TestReferenceCovarianceMatching(t *testing.T) {
	got := readTable(t, filepath.Join(predictMeuse(t, "--parcels parcels.shp --covariate sd_field --value logzinc --method cmck"+meuseModel), "parcels.csv"))
	for field, reference := range map[string]string{"pred": "cmck", "var": "cmck_var"} {
		var differences []float64
		for i, want := range readTable(t, "expected/parcels-constrainedKriging.csv") {
			differences = append(differences, math.Abs(got[i].number(field)-want.number(reference)))
		}
		slices.Sort(differences)
		t.Logf("%s differs by %.2g on the median parcel", field, differences[len(differences)/2])
		near(t, "the median difference in "+field, differences[len(differences)/2], 0, 0.01)
	}
}

func TestMatchedCellsDependOnNeitherTilesNorMask(t *testing.T) {
	enterSite(t)
	write(t, "mask.csv", "WKT,name\n"+square(200, 200, 300)+",a\n")
	values := func(out, options string) []float64 {
		succeed(t, "predict samples.csv --value zinc --covariate slope.tif --transform log --variogram nugget(0.001)+exp(0.01,200) --crs "+siteCRS+" --out "+out+" "+options)
		return readRaster(t, out+"/prediction.tif").values
	}
	whole, tiled, ck := values("whole", "--method cmck"), values("tiled", "--method cmck --tile 16 --mask mask.csv"), values("ck", "--method ck")
	compared, unlikeCK := 0, 0
	for i, v := range tiled {
		if v > 0 {
			compared++
			near(t, "a cell", v, whole[i], 1e-6*v)
			if math.Abs(v-ck[i]) > 1e-4*v {
				unlikeCK++
			}
		}
	}
	if compared != 15*15 || unlikeCK < compared/2 {
		t.Errorf("%d cells are in the mask, and %d differ from ck", compared, unlikeCK)
	}
}

func TestNonnegativeActsOnNegativeValuesAlone(t *testing.T) {
	const options = "--value zinc --transform none --parcels parcels.shp --covariate sd_field --variogram nugget(10000)+exp(60000,200) "
	free := predictMeuse(t, options)
	mention(t, strings.Join(readRecord(t, free).Warnings, "\n"), "--nonnegative")
	ck, ked := readTable(t, free+"/parcels.csv"), readTable(t, predictMeuse(t, options+"--method ked")+"/parcels.csv")
	out := predictMeuse(t, options+"--nonnegative")
	mention(t, strings.Join(readRecord(t, out).Notes, "\n"), "raised_to_zero")
	for i, got := range readTable(t, out+"/parcels.csv") {
		value, variance := ck[i].number("pred"), ck[i].number("var")
		if strings.Contains(got["status"], "raised_to_zero") != (value < 0) {
			t.Errorf("%v has the status %s", value, got["status"])
		}
		if value < 0 {
			value, variance = 0, ked[i].number("var")+math.Pow(ked[i].number("pred"), 2)
		}
		near(t, "pred", got.number("pred"), value, 0)
		near(t, "var", got.number("var"), variance, 1e-5*variance)
	}
}

func TestUnsampledRasterClassIsNamed(t *testing.T) {
	enterSite(t)
	g := readRaster(t, "slope.tif").Grid
	g.CellWidth, g.Cols = 500, 3
	writeRaster(t, "soil.tif", g, siteCRS)
	succeed(t, "predict samples.csv --value zinc --factor soil.tif --method mlr --like soil.tif --out out --crs "+siteCRS)
	mention(t, strings.Join(readRecord(t, "out").Warnings, "\n"), "no sample has these classes of", "soil.tif: 2;")
}

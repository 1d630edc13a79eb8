package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const meuseModel = " --variogram nugget(0.05)+exp(0.15,192.5) "

// predictMeuse runs predict in the folder of the Meuse reference data, and
// returns the result's folder.
func predictMeuse(t *testing.T, options string) string {
	t.Helper()
	root := os.Getenv("GEOKRIGE_REFERENCE_DATA")
	if root == "" {
		t.Skip("GEOKRIGE_REFERENCE_DATA is not set")
	}
	out := t.TempDir()
	t.Chdir(filepath.Join(root, "meuse"))
	succeed(t, "predict samples.shp "+options, "--out", out)
	return out
}

func TestReferenceRasters(t *testing.T) {
	const point, river = " --support point ", " --covariate sqrtdist.tif "
	for name, options := range map[string]string{
		"sk":                   point + meuseModel + "--method sk --mean 5.9",
		"ok":                   point + meuseModel + "--method ok",
		"ok-aniso":             point + "--method ok --variogram nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)",
		"ok-matern":            point + "--method ok --variogram nugget(0.08)+matern(0.6,250,nu=1)",
		"ked":                  point + meuseModel + river,
		"ked-factor":           point + meuseModel + river + "--factor ffreq.tif",
		"ked-local30":          point + meuseModel + river + "--neighbours 30",
		"ked-block":            meuseModel + river,
		"ck-point":             point + meuseModel + river + "--method ck",
		"gwr-bisquare-50nn":    point + river + "--method gwr --kernel bisquare --bandwidth 50nn",
		"gwr-exponential-400":  point + river + "--method gwr --kernel exponential --bandwidth 400",
		"hgwr-bisquare-50nn":   point + river + "--method hgwr --kernel bisquare --bandwidth 50nn",
		"hgwr-exponential-400": point + river + "--method hgwr --kernel exponential --bandwidth 400",
	} {
		t.Run(name, func(t *testing.T) {
			out := predictMeuse(t, "--value logzinc --transform none --like sqrtdist.tif "+options)
			pred, variance := readRaster(t, filepath.Join(out, "prediction.tif")), readRaster(t, filepath.Join(out, "variance.tif"))
			predTolerance, varTolerance := 1e-5, 1e-5
			if name == "ked-block" {
				predTolerance, varTolerance = 1e-3, 5e-4
			}
			samples := readTable(t, "samples.csv")
			for _, want := range readTable(t, "expected/"+name+".csv") {
				x, y := want.number("x"), want.number("y")
				if strings.HasSuffix(name, "local30") && tiedAt(30, samples, x, y) {
					continue
				}
				near(t, "pred at "+want["x"]+" "+want["y"], pred.at(x, y), want.number("pred"), predTolerance)
				near(t, "var at "+want["x"]+" "+want["y"], variance.at(x, y), want.number("var"), varTolerance)
			}
		})
	}
}

// tiedAt reports whether the nth and the next nearest sample are equally far.
func tiedAt(n int, samples []row, x, y float64) bool {
	var distances []float64
	for _, s := range samples {
		dx, dy := s.number("x")-x, s.number("y")-y
		distances = append(distances, dx*dx+dy*dy)
	}
	slices.Sort(distances)
	return distances[n-1] == distances[n]
}

func TestReferenceParcels(t *testing.T) {
	type check struct {
		field, reference   string
		absolute, relative float64
	}
	for options, checks := range map[string][]check{
		"--value logzinc --method ked": {{"pred", "ked", 2e-3, 0}, {"var", "ked_var", 1e-3, 0}},
		"--value logzinc":              {{"pred", "ck", 5e-3, 0}, {"var", "ck_var", 2e-3, 0}},
		"--value zinc --transform log --method ked --threshold 500": {
			{"pred", "zinc_mean", 0, 0.01}, {"p_gt_500", "zinc_p_gt_500", 0.02, 0}, {"q95", "zinc_q95", 0, 0.03},
		},
	} {
		t.Run(options, func(t *testing.T) {
			got := readTable(t, filepath.Join(predictMeuse(t, "--parcels parcels.shp --covariate sd_field"+meuseModel+options), "parcels.csv"))
			for i, want := range readTable(t, "expected/parcels-exact.csv") {
				for _, c := range checks {
					expected := want.number(c.reference)
					near(t, c.field+" of parcel "+want["parcel"], got[i].number(c.field), expected, c.absolute+c.relative*expected)
				}
			}
		})
	}
}

func TestReferenceFit(t *testing.T) {
	record := readRecord(t, predictMeuse(t, "--value logzinc --transform none --support point --covariate sqrtdist.tif --variogram nugget+exp"))
	var nugget, sill, reach float64
	_, err := fmt.Sscanf(strings.ReplaceAll(record.Variogram, " ", ""), "nugget(%g)+exp(%g,%g)", &nugget, &sill, &reach)
	must(t, err)
	want := readTable(t, "expected/reml.csv")[0]
	for name, got := range map[string]float64{
		"nugget": nugget, "sill": sill, "range": reach, "intercept": record.Coefficients[0].Value, "sqrtdist": record.Coefficients[1].Value,
	} {
		near(t, name, got/want.number(name), 1, 0.01)
	}
}

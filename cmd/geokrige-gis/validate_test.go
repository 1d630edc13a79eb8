package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestValidateAgreesWithGstat(t *testing.T) {
	root := os.Getenv("GEOKRIGE_REFERENCE_DATA")
	if root == "" {
		t.Skip("GEOKRIGE_REFERENCE_DATA is not set")
	}
	out := t.TempDir()
	t.Chdir(filepath.Join(root, "meuse"))
	succeed(t, "validate samples.shp --value logzinc --covariate sqrtdist.tif --method ked,ok"+meuseModel, "--out", out)
	points, want := readTable(t, filepath.Join(out, "points.csv")), readTable(t, "expected/ked-loo.csv")
	near(t, "rows", float64(len(points)), float64(2*len(want)), 0)
	var sum, deviation float64
	for i, w := range want {
		near(t, "id", points[i+len(want)].number("id"), w.number("id"), 0)
		near(t, "pred", points[i].number("pred"), w.number("pred"), 1e-8)
		near(t, "var", points[i].number("var"), w.number("var"), 1e-8)
		e := points[i].number("logzinc") - w.number("pred")
		sum, deviation = sum+e, deviation+e*e/w.number("var")
	}
	metrics := readTable(t, filepath.Join(out, "metrics.csv"))
	near(t, "mpe", metrics[0].number("mpe"), sum/155, 1e-8)
	near(t, "msdr", metrics[0].number("msdr"), deviation/155, 1e-8)
	near(t, "ranks", metrics[0].number("mean_rank")+metrics[1].number("mean_rank"), 3, 1e-12)
}

func TestValidateByAsManyFoldsAsSamplesIsLeaveOneOut(t *testing.T) {
	enterSite(t)
	const line = "validate samples.csv --value zinc --covariate slope.tif --method ked --method ok --error-variance 9 --threshold 200" + given
	mention(t, succeed(t, line+"--out one").stdout, "RMSPE", "Verdict", "above 200")
	succeed(t, line+"--folds 60 --out folds")
	mention(t, read(t, "one/metrics.csv"), "method,n,mpe,rmspe,mape,rel_rmse,msdr,err_corr,g_stat,pci_width,mean_rank,sd_rank")
	mention(t, read(t, "one/report.html"), "Accuracy plot", "Observed against predicted")
	for _, name := range []string{"/metrics.csv", "/thresholds.csv"} {
		folds := readTable(t, "folds"+name)
		for i, want := range readTable(t, "one"+name) {
			for field := range want {
				if field != "method" {
					near(t, field, folds[i].number(field), want.number(field), 1e-7)
				}
			}
		}
	}
	p := readTable(t, "one/points.csv")[0]
	near(t, "std_error", p.number("std_error"), math.Sqrt(p.number("var")+9), 1e-12)
}

// A block scored as a test file must give what its fold gave, fit and all.
func TestValidateBlocksAreFittedWithoutTheirSamples(t *testing.T) {
	enterSite(t)
	const options = " --value zinc --covariate slope.tif --variogram nugget+exp --transform none --no-report "
	succeed(t, "validate samples.csv --blocks --folds 2 --out blocks"+options)
	files, want := map[string]string{"1": "x,y,zinc\n", "2": "x,y,zinc\n"}, []row{}
	for _, p := range readTable(t, "blocks/points.csv") {
		if files[p["fold"]] += fmt.Sprintf("%s,%s,%s\n", p["x"], p["y"], p["zinc"]); p["fold"] == "1" {
			want = append(want, p)
		}
	}
	write(t, "west.csv", files["1"]+"500010,5700010,\n")
	write(t, "east.csv", files["2"])
	mention(t, succeed(t, "validate east.csv --test west.csv --out test"+options).stderr, "west.csv: skipped 1 row")
	got := readTable(t, "test/points.csv")
	near(t, "rows", float64(len(got)), 30, 0)
	for i, w := range want {
		near(t, "pred", got[i].number("pred"), w.number("pred"), 1e-6)
		near(t, "var", got[i].number("var"), w.number("var"), 1e-6)
	}
}

func TestValidateTestFileHasItsOwnCRSAndNonDetects(t *testing.T) {
	enterSite(t)
	// The central meridian, 3° east, is the site's western edge.
	write(t, "test.csv", "lon,lat,zinc\n3.002,51.454,130\n3.012,51.455,<400\n")
	o := succeed(t, "validate samples.csv --crs "+siteCRS+" --value zinc --test test.csv --threshold 200 --no-report --out out"+given)
	mention(t, o.stderr, "leave out 1 non-detect", "half their limit")
	points := readTable(t, "out/points.csv")
	near(t, "west", points[0].number("pred"), 128, 30)
	near(t, "east", points[1].number("pred"), 267, 30)
	near(t, "error", points[1].number("error"), 200-points[1].number("pred"), 1e-9)
}

func TestValidateRefusesBadOptions(t *testing.T) {
	enterSite(t)
	for options, want := range map[string]string{
		"--method ked,best":            "must be one of",
		"--method ked,ok --method ked": "twice",
		"--folds 61":                   "60 samples",
		"--blocks --test samples.csv":  "one or the other",
	} {
		if o := try(t, "validate samples.csv --value zinc --out out "+options); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: exit %d: %s", options, o.status, o.stderr)
		}
	}
}

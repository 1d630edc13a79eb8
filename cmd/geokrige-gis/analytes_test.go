package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// enterLab adds lab.csv to the site: zinc, lead with one gap and some ND, and
// mercury that was never detected.
func enterLab(t *testing.T) {
	t.Helper()
	enterSite(t)
	lab := "x,y,zinc,Lead (mg/kg),hg,spread\n"
	for i, r := range readTable(t, "samples.csv") {
		lead := fmt.Sprintf("%.2f", r.number("zinc")/2)
		if i == 0 {
			lead = ""
		} else if r.number("zinc") < 150 {
			lead = "ND"
		}
		lab += fmt.Sprintf("%s,%s,%s,%s,<0.1,%d\n", r["x"], r["y"], r["zinc"], lead, 1+i%3)
	}
	write(t, "lab.csv", lab)
}

// timeless is a snapshot whose run.json has no times.
func timeless(t *testing.T, dir string) (files map[string]string, record map[string]any) {
	t.Helper()
	files = snapshot(t, dir)
	must(t, json.Unmarshal([]byte(files["run.json"]), &record))
	delete(record, "started")
	delete(record, "timings")
	files["run.json"] = ""
	for _, name := range []string{"job.toml", "report.html"} {
		files[name] = strings.ReplaceAll(files[name], "../", "") // a subfolder is further from the inputs
	}
	files["parcels.gpkg"] = "" // it holds its time of writing; parcels.csv has its values
	return files, record
}

func TestEachAnalyteEqualsItsOwnRun(t *testing.T) {
	enterLab(t)
	const common = "predict lab.csv --parcels parcels.csv --covariate slope.tif" + given
	o := succeed(t, common+"--value zinc --value lead --threshold 100 --threshold ZINC=200.0 --threshold zinc=1e2 "+
		"--error-variance 4 --error-variance lead=spread --detection-limit lead=75 --out both")
	mention(t, o.stdout, "Analyte    zinc", "60 of 60 rows", "Analyte    lead", "59 of 60 rows", "from <75")
	mention(t, o.stderr, "warning: lead: lab.csv: skipped 1 row")
	mention(t, strings.Join(readRecord(t, "both").Warnings, "\n"), "lead: lab.csv: skipped 1 row")
	succeed(t, common+"--value zinc --threshold 100 --threshold Zinc=200.0 --error-variance 4 --out zinc")
	succeed(t, common+"--value lead --threshold 100 --error-variance spread --detection-limit 75 --out lead")
	succeed(t, "run both/job.toml --out again")
	for a, b := range map[string]string{"both/zinc": "zinc", "both/lead": "lead", "again/lead": "lead"} {
		files, record := timeless(t, a)
		wantFiles, wantRecord := timeless(t, b)
		if !maps.Equal(files, wantFiles) || !reflect.DeepEqual(record, wantRecord) {
			t.Errorf("%s differs from %s:\n%v\n%v", a, b, record, wantRecord)
		}
	}
	listed := readRecord(t, "both").Outputs
	mention(t, strings.Join(listed, " "), "zinc/exceedance_200.0.tif")
	for name, content := range snapshot(t, "both") {
		if content != "" && !slices.Contains(listed, name) {
			t.Errorf("run.json does not list %s", name)
		}
	}
}

func TestOverwriteFollowsTheAnalytes(t *testing.T) {
	enterLab(t)
	for _, step := range [][2]string{
		{"--value zinc --value lead", "job.toml lead report.html run.json zinc"},
		{"--value zinc --value spread", "job.toml report.html run.json spread zinc"},
		{"--value zinc", "job.toml points.csv points.gpkg points.qml report.html run.json"},
		{"--value lead --value zinc", "job.toml lead report.html run.json zinc"},
	} {
		succeed(t, "predict lab.csv --at samples.csv --out a --overwrite"+given+step[0])
		var top []string
		for _, name := range slices.Sorted(maps.Keys(snapshot(t, "a"))) {
			if !strings.Contains(name, "/") && name[0] != '.' {
				top = append(top, name)
			}
		}
		if got := strings.Join(top, " "); got != step[1] {
			t.Errorf("%s leaves %s, want %s", step[0], got, step[1])
		}
	}
	mention(t, read(t, "a/zinc/points.qml"), "SimpleMarker", "<layerGeometryType>0<")
}

func TestBadAnalytesFailBeforeAnyFit(t *testing.T) {
	enterLab(t)
	for options, want := range map[string]string{
		"--value laed":             "no field",
		"--value ZINC":             "same field",
		"--value hg":               "hg was detected in none of the 60 samples",
		"--threshold lead=5":       "not a --value of this run (zinc)",
		"--threshold zinc=a":       "must be one number",
		"--threshold =5":           "zinc=5",
		"--detection-limit zinc=0": "above 0",
		"--value lead --error-variance lead=1 --error-variance LEAD=2": "one value for each analyte",
	} {
		o := try(t, "predict lab.csv --out a --progress json --value zinc "+options)
		mention(t, o.stderr, want)
		if _, err := os.Stat("a"); o.status != 2 || err == nil || strings.Contains(o.stderr, `"fit"`) {
			t.Errorf("%s: exit %d: %s", options, o.status, o.stderr)
		}
	}
}

func TestNonDetectsAtOneSpot(t *testing.T) {
	enterSite(t)
	write(t, "lab.csv", read(t, "samples.csv")+"500100,5700100,<100,0\n500100,5700100,150,0\n500050,5700600,<70,0\n500050,5700600,<90,0\n")
	write(t, "at.csv", "x,y\n500100,5700100\n500050,5700600\n")
	o := succeed(t, "predict lab.csv --value zinc --at at.csv --out a"+given)
	mention(t, o.stdout, "from <80 to")
	rows := readTable(t, "a/points.csv")
	near(t, "the mean of a detected value and half a limit", rows[0].number("pred"), 100, 1e-6)
	near(t, "its variance", rows[0].number("var"), 0, 1e-6)
	// Its neighbours are far above the limit, so it is likely to be just below.
	if pred := rows[1].number("pred"); pred < 60 || rows[1].number("var") <= 0 {
		t.Errorf("two non-detects were not modelled: %v", rows[1])
	}
}

func TestSummaryGivesTheVariogramOnce(t *testing.T) {
	enterSite(t)
	o := succeed(t, "predict samples.csv --value zinc --at samples.csv --variogram exp --transform none --out a")
	if mention(t, o.stdout, roundedVariogram(t, "a")); strings.Count(o.stdout, "exp(") != 1 {
		t.Error(o.stdout)
	}
}

func TestCRSThatGeoTIFFCannotHold(t *testing.T) {
	enterSite(t)
	for range 2 {
		succeed(t, "predict samples.csv --value zinc --cell 100 --out a --overwrite"+given, "--crs", "+proj=eqearth +lon_0=3 +datum=WGS84")
		if !slices.Contains(readRecord(t, "a").Outputs, "prediction.tif.aux.xml") || readRaster(t, "a/prediction.tif").crs.IsZero() {
			t.Errorf("the CRS was lost: %v", readRecord(t, "a").Outputs)
		}
	}
}

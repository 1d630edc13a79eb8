package main

import (
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const nextLine = "next-samples samples.csv --value zinc --threshold 200 --no-report "

func TestNextSamplesForParcels(t *testing.T) {
	enterSite(t)
	line := nextLine + given + "--parcels parcels.csv --crs " + siteCRS + " --count 3 --spacing 5 "
	mention(t, succeed(t, line+"--threads 1 --out a").stdout, "With 3 new samples that falls to")
	succeed(t, line+"--threads 3 --out b")
	if read(t, "a/next_samples.csv") != read(t, "b/next_samples.csv") {
		t.Error("the threads change the plan")
	}
	rows := readTable(t, "a/next_samples.csv")
	if rows[0]["parcel"] != "middle" || rows[0]["parcel_row"] != "4" {
		t.Errorf("the first sample is not in the one doubtful parcel: %v", rows[0])
	}
	near(t, "gain", rows[1].number("gain"), rows[0].number("misclassified")-rows[1].number("misclassified"), 1e-9)

	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		t.Skip("ogr2ogr is needed to read the GPX file back")
	}
	must(t, exec.CommandContext(t.Context(), "ogr2ogr", "-t_srs", siteCRS, "-lco", "GEOMETRY=AS_XY", "back.csv", "a/next_samples.gpx", "waypoints").Run())
	back := readTable(t, "back.csv")
	for i, r := range rows {
		near(t, "waypoint's offset", math.Hypot(back[i].number("X")-r.number("x"), back[i].number("Y")-r.number("y")), 0, 0.01)
	}
}

func TestNextSamplesForCellsKeepInsideTheMask(t *testing.T) {
	enterSite(t)
	write(t, "mask.csv", "WKT,id\n"+square(400, 100, 200)+",1\n")
	succeed(t, nextLine+given+"--covariate slope.tif --mask mask.csv --count 5 --out a")
	for _, r := range readTable(t, "a/next_samples.csv") {
		near(t, "x", r.number("x"), west+500, 100)
		near(t, "y", r.number("y"), south+200, 100)
	}
}

func TestNextSamplesWithoutCRSOrPattern(t *testing.T) {
	enterSite(t)
	o := succeed(t, nextLine+"--variogram nugget(3000) --parcels parcels.csv --count 2 --out a")
	mention(t, o.stderr, "no GPX file", "only sharpen the mean")
	if _, err := os.Stat("a/next_samples.gpx"); err == nil {
		t.Error("there is a GPX file")
	}
}

func TestNextSamplesRefusals(t *testing.T) {
	enterSite(t)
	write(t, "mask.csv", "WKT,id\n"+square(300, 600, 50)+",1\n")
	line := nextLine + given + "--parcels parcels.csv --count 30 --out a "
	for line, want := range map[string]string{
		line + "--spacing 100":                          "of the 30 samples fit",
		line + "--spacing 1000":                         "only 0 of the 30",
		line + "--mask mask.csv":                        "no place for a sample",
		strings.Replace(line, "--threshold 200", "", 1): "--threshold T is missing",
	} {
		if o := try(t, line); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: exit %d: %s", line, o.status, o.stderr)
		}
	}
}

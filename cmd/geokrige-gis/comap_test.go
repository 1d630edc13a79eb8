package main

import (
	"math"
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestComapCountsGapsAndTies(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "lab.csv", "x,y,a,b\n0,0,<1,5\n100,0,2,5\n0,100,3,5\n100,100,4,9\n50,50,,9\n,,6,9\n")
	o := succeed(t, "comap lab.csv --fields a,b --ranges 2 --overlap 0 --out c")
	mention(t, o.stderr, "skipped 2 rows", "no value of a", "no location", "1 non-detect")
	mention(t, o.stdout, "4 of 6 rows", "ties of b")
	for i, panel := range readTable(t, "c/comap_panels.csv") {
		near(t, "points", panel.number("points"), []float64{2, 1, 2, 2}[i], 0)
		near(t, "col_high", panel.number("col_high"), []float64{2, 4}[i%2], 0)
	}
	members, err := gisio.ReadPoints("c/comap.gpkg", gisio.ReadOptions{Where: "panel = 2"})
	must(t, err)
	near(t, "members", float64(members.Len()), 1, 0)
	near(t, "its y", members.Geometries[0].Bound().Top(), 100, 0)
	succeed(t, "run c/job.toml --out again")
	for options, want := range map[string]string{
		"--fields a": "exactly two", "--fields a,A": "twice", "--fields a,c": `"c"`, "--fields a,b --ranges 5": "fewer ranges", "--fields a,b --overlap -1": "0 or more",
	} {
		o := try(t, "comap lab.csv --out bad "+options)
		near(t, options, float64(o.status), 2, 0)
		mention(t, o.stderr, want)
	}
}

func TestComapOfAValidation(t *testing.T) {
	enterSite(t)
	succeed(t, "validate samples.csv --value zinc --method ked,sk --out check"+given)
	mention(t, read(t, "check/report.html"), "Actual against estimated error", "Local G")
	point := readTable(t, "check/points.csv")[70]
	near(t, "abs_error", point.number("abs_error"), math.Abs(point.number("error")), 0)
	const line = "comap check/points.gpkg --fields local_width --fields local_g --draw density --outline parcels.csv --overwrite --out c"
	mention(t, succeed(t, line).stderr, "several values of method")
	mention(t, succeed(t, line, "--where", "method = 'ked'").stdout, "60 of 60 rows")
	mention(t, read(t, "c/report.html"), "Density of points", "outline")
}

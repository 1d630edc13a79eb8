package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

const verdictRun = "predict long.csv --parcels parcels.csv --crs " + siteCRS + " --transform none" + given

// enterLongLab adds long.csv to the site. Zinc rises to the east, lead is low
// everywhere, and the rest were detected seldom or never.
func enterLongLab(t *testing.T) {
	t.Helper()
	enterSite(t)
	table := "x,y,analyte,result,unit\n"
	for i, r := range readTable(t, "samples.csv") {
		add := func(analyte, result string) {
			table += fmt.Sprintf("%s,%s,%s,%s,mg/kg\n", r["x"], r["y"], analyte, result)
		}
		add("zinc", r["zinc"])
		add("lead", fmt.Sprintf("%.2f", r.number("zinc")/10))
		add("mercury", "<0.1")
		add("silver", "ND")
		add("tin", "3")
		if add("cadmium", "<0.2"); i == 0 {
			add("cadmium", "1.5") // whose mean with the non-detect is under 1
			add("arsenic", "<1")
		}
	}
	write(t, "long.csv", table)
}

func writeLimits(t *testing.T, rows ...string) {
	t.Helper()
	write(t, "limits.csv", "analyte,limit,unit\n"+strings.Join(rows, ",mg/kg\n")+",mg/kg\n")
}

func TestVerdictOfSeveralAnalytes(t *testing.T) {
	enterLongLab(t)
	writeLimits(t, "lead,300", "zinc,200", "mercury,0.1")
	o := succeed(t, verdictRun+"--limits limits.csv --threshold 1000 --cell 100 --out a")
	rows, zinc := readTable(t, "a/parcels.csv"), readTable(t, "a/zinc/parcels.csv")
	for i, want := range []string{"exceeds zinc", "clean zinc", " ", zinc[3]["class_200"] + " zinc"} {
		if got := rows[i]["verdict"] + " " + rows[i]["driver"]; got != want || rows[i]["name"] != zinc[i]["name"] {
			t.Errorf("row %d is %v, want %s", i, rows[i], want)
		}
	}
	if _, err := os.Stat("a/mercury"); err == nil {
		t.Error("mercury has a folder")
	}
	const statement = "Every result and detection limit is at or under its limit of 0.1 mg/kg"
	mention(t, o.stdout, "\n\nVerdict    on 4 parcels against 3 limits", statement, "against 200 mg/kg")
	mention(t, read(t, "a/run.json"), statement, `"under_limit": true`, `"drivers"`)
	mention(t, read(t, "a/report.html"), statement, "Parcels against all limits", "zinc, limit 200 mg/kg")
	mention(t, read(t, "a/parcels.qml"), `attr="verdict"`)
	mention(t, read(t, "a/zinc/run.json"), `"unit": "mg/kg"`)
	mention(t, read(t, "a/zinc/report.html"), "zinc, in mg/kg", "limit of 200 mg/kg")
	mention(t, read(t, "a/zinc/variance.tif"), "in (mg/kg)²")

	o = succeed(t, verdictRun+"--value zinc --value lead --threshold zinc=200 --out b")
	mention(t, o.stdout, "take no part in the verdict: lead")
}

func TestVerdictIsHeldBackByUnmappedAnalytes(t *testing.T) {
	enterLongLab(t)
	// Without a given variogram, only the fit finds that these are too few.
	fitted := strings.Replace(verdictRun, given, " ", 1)
	for _, c := range [][4]string{
		{"mercury,0.05", verdictRun, "uncertain", "the detection limit is higher in 60 results"},
		{"mercury,0.07", verdictRun + "--nondetect half", "uncertain", "the detection limit is higher"},
		{"silver,5", verdictRun, "uncertain", "no detection limit is stated"},
		{"silver,5", verdictRun + "--detection-limit 1", "clean", ""},
		{"arsenic,5", verdictRun, "uncertain", "far beyond the sampled ground"},
		{"cadmium,1", fitted, "uncertain", "found at 1.5 (line 8)"},
		{"tin,5", fitted + "--value tin", "clean", ""},
	} {
		writeLimits(t, c[0])
		succeed(t, c[1]+" --limits limits.csv --overwrite --out a")
		west := readTable(t, "a/parcels.csv")[1]
		if mention(t, west["verdict_note"], c[3]); west["verdict"] != c[2] {
			t.Errorf("%s: %v", c[0], west)
		}
		if got := strings.Join(readRecord(t, "a").Outputs, " "); strings.Contains(got, "/") {
			t.Errorf("%s leaves %s", c[0], got)
		}
	}
}

func TestVerdictThroughShards(t *testing.T) {
	enterLongLab(t)
	for i, limits := range [][]string{{"mercury,1", "zinc,200", "cadmium,2"}, {"mercury,1"}} {
		writeLimits(t, limits...)
		whole, merged := fmt.Sprint("whole", i), fmt.Sprint("merged", i)
		succeed(t, verdictRun+"--limits limits.csv --out "+whole)
		for _, shard := range []string{"1/2", "2/2"} {
			succeed(t, "run "+whole+"/job.toml --out "+merged+" --shard "+shard)
		}
		succeed(t, "merge "+merged)
		if got, want := read(t, merged+"/parcels.csv"), read(t, whole+"/parcels.csv"); got != want {
			t.Errorf("merged:\n%s\nwhole:\n%s", got, want)
		}
	}
}

func TestOverlappingParcelsAreNamed(t *testing.T) {
	enterSite(t)
	const run = "simulate samples.csv --value zinc --parcels parcels.csv --threshold 200 --realisations 10 --no-report --overwrite --out a --transform none" + given
	const halves = `"POLYGON((500300 5700300,500400 5700300,500400 5700400,500300 5700300))",d
"POLYGON((500300 5700300,500400 5700400,500300 5700400,500300 5700300))",e
`
	touching := "WKT,name\n" + square(100, 100, 100) + ",a\n" + square(200, 100, 100) + ",b\n" + halves
	write(t, "parcels.csv", touching)
	if o := succeed(t, run); strings.Contains(o.stderr, "overlap") {
		t.Error(o.stderr)
	}
	write(t, "parcels.csv", touching+square(50, 50, 100)+",c\n")
	mention(t, succeed(t, run).stderr, "count 2,500 m² twice: line 2, line 6.")
}

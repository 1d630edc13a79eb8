package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

// calm is a model under which no sample moves its surroundings far from 40.
const calm = " --value zinc --crs " + siteCRS + " --transform none --variogram nugget(400)+exp(20,100) "

// enterStrip moves to a site with samples of about 40 every 20 m in its western
// 200 m. The one at 110, 110 is odd.
func enterStrip(t *testing.T, odd string) {
	enterSite(t)
	samples := "x,y,zinc\n"
	for i := range 400 {
		x, y, value := float64(10+20*(i%10)), float64(10+20*(i/10)), fmt.Sprint(35+i*7%11)
		if x == 110 && y == 110 {
			value = odd
		}
		samples += fmt.Sprintf("%.0f,%.0f,%s\n", west+x, south+y, value)
	}
	write(t, "samples.csv", samples)
	write(t, "parcels.csv", "WKT,name\n"+square(20, 500, 100)+",calm\n"+square(100, 100, 40)+",hot\n"+square(110, 300, 160)+",edge\n"+square(700, 300, 100)+",far\n,nowhere\n")
}

func wantClasses(t *testing.T, path, field, want string) []row {
	t.Helper()
	rows, got := readTable(t, path), ""
	for _, r := range rows {
		got += fmt.Sprintf("%s:%s:%v ", r["name"], r[field], strings.Contains(r["status"], "unproven"))
	}
	if got = strings.TrimSpace(got); got != want {
		t.Errorf("%s of %s is %q, want %q", field, path, got, want)
	}
	return rows
}

func isUnproven(status raster, x, y float64) bool {
	return engine.Status(status.at(west+x, south+y))&engine.Unproven != 0
}

func TestCleanIsWithheld(t *testing.T) {
	for _, command := range []string{"predict", "simulate"} {
		enterStrip(t, "900")
		o := succeed(t, command+" samples.csv"+calm+"--parcels parcels.csv --like slope.tif --threshold 200 --threshold 400 --out out")
		wantClasses(t, "out/parcels.csv", "class_400", "calm:clean:false hot:clean:true edge:uncertain:true far:uncertain:true nowhere::false")
		rows := wantClasses(t, "out/parcels.csv", "class_200", "calm:clean:false hot:uncertain:true edge:uncertain:true far:uncertain:true nowhere::false")
		mention(t, rows[1]["class_note"], "Not shown to be under 200: the 4 samples here average 25")
		mention(t, rows[2]["class_note"], "under 200 or 400: 25% of it lies far beyond")
		near(t, "the far parcel's probability", rows[3].number("p_gt_200"), 0, 1e-6)
		mention(t, read(t, "out/parcels.csv"), ",class_400,class_note\n")
		mention(t, o.stdout, "1 clean, 3 uncertain", "clean is withheld from 3")
		mention(t, read(t, "out/report.html"), rows[3]["class_note"], "Clean is withheld from 3 parcels", "the uncertain cells include 62.4 ha")
		mention(t, read(t, "out/status.qml"), "unproven (not shown to be clean)")
		if status := readRaster(t, "out/status.tif"); isUnproven(status, 210, 400) || !isUnproven(status, 250, 400) {
			t.Errorf("%s: unproven cells do not start two spacings beyond the samples", command)
		}
		var record struct {
			Targets map[string]struct{ Status, Withheld map[string]int }
		}
		must(t, json.Unmarshal([]byte(read(t, "out/run.json")), &record))
		if p := record.Targets["parcels"]; p.Status["unproven"] != 3 || p.Withheld["200"] != 3 || p.Withheld["400"] != 2 {
			t.Errorf("%s: the parcels' tally is %+v", command, p)
		}
	}
}

func TestCovariateBeyondTheSamplesIsFlaggedWithoutAThreshold(t *testing.T) {
	enterStrip(t, "40")
	write(t, "parcels.csv", "WKT,name\n"+square(20, 500, 100)+",calm\n"+square(0, 300, 400)+",part\n"+square(700, 300, 100)+",far\n")
	succeed(t, "predict samples.csv"+calm+"--parcels parcels.csv --covariate slope.tif --out out")
	rows := wantClasses(t, "out/parcels.csv", "none", "calm::false part::true far::true")
	mention(t, rows[1]["class_note"], "slope reaches 19 on part of it, far beyond the samples' 0 to 9")
	mention(t, rows[2]["class_note"], "slope is 37 here")
	if status := readRaster(t, "out/status.tif"); isUnproven(status, 270, 400) || !isUnproven(status, 290, 400) {
		t.Error("unproven cells do not start half the samples' range beyond it")
	}
	succeed(t, "predict samples.csv"+calm+"--parcels parcels.csv --trend 2 --out trend")
	wantClasses(t, "trend/parcels.csv", "none", "calm::false part::false far::false")
}

// Under ck a value is further from the mean than its distribution's median.
func TestPredNeverContradictsItsClass(t *testing.T) {
	enterSite(t)
	parcels := "WKT\n"
	for i := range 320 {
		parcels += square(float64(50*(i%20)), float64(50*(i/20)), 50) + "\n"
	}
	write(t, "parcels.csv", parcels)
	o := succeed(t, "predict samples.csv --value zinc --crs "+siteCRS+" --transform none --variogram nugget(200)+exp(400,40) "+
		"--parcels parcels.csv --threshold 170 --threshold 230 --confidence 0.51 --out out")
	notes := ""
	for _, r := range readTable(t, "out/parcels.csv") {
		for _, limit := range []string{"170", "230"} {
			if class, above := r["class_"+limit], r["above_"+limit] == "1"; class == "clean" && above || class == "exceeds" && !above {
				t.Errorf("%s is %s against %s", r["pred"], class, limit)
			}
		}
		notes += r["class_note"]
	}
	mention(t, notes, "Treat as over 170", "Not shown to be under 230: the predicted value is")
	mention(t, o.stderr, "classed uncertain as over 170")
}

// Only the expected value, which no output holds, withholds clean here.
func TestShardsKeepTheExpectedValue(t *testing.T) {
	enterStrip(t, "40")
	write(t, "points.csv", "x,y,name\n500100,5700400,between\n")
	write(t, "job.toml", "samples = 'samples.csv'\nvalue = 'zinc'\nat = 'points.csv'\nparcels = 'parcels.csv'\ntransform = 'log'\n"+
		"variogram = 'exp(1,20)'\nmethod = 'ck'\nthreshold = [44, 48, 52, 56, 60]\nconfidence = 0.501\nout = 'sharded'\n")
	succeed(t, "run job.toml --out single")
	succeed(t, "run job.toml --shard 1/2")
	succeed(t, "run job.toml --shard 2/2")
	succeed(t, "merge sharded")
	sameResult(t, "sharded", "single")
	mention(t, read(t, "sharded/parcels.csv")+read(t, "sharded/points.csv"), "puts the expected one at")
}

package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gofrs/flock"
	"github.com/xuri/excelize/v2"

	"github.com/geokrige/geokrige-gis/gisio"
)

const watchWork = ".geokrige-gis.watch/work/"

// geoPackageOf converts a table of the test site to a GeoPackage in another CRS.
func geoPackageOf(t *testing.T, table, code string) string {
	dir := t.TempDir()
	write(t, dir+"/a.csv", table)
	from, err := gisio.ParseCRS(siteCRS)
	must(t, err)
	layer, err := gisio.ReadPoints(dir+"/a.csv", gisio.ReadOptions{CRS: from})
	must(t, err)
	layer.CRS, err = gisio.ParseCRS(code)
	must(t, err)
	transformer, err := gisio.NewTransformer(from, layer.CRS)
	must(t, err)
	defer transformer.Close()
	layer.Geometries = transformer.Geometries(layer.Geometries)
	must(t, layer.WriteGeoPackage(dir+"/a.gpkg", "samples"))
	return read(t, dir+"/a.gpkg")
}

func TestWatchMapsEachKindOfDrop(t *testing.T) {
	w := newWatched(t, watchJob)
	odd, shown, address := `<img src=x>#"é`, "&lt;img src=x&gt;", "%3Cimg%20src=x%3E%23%22%C3%A9"
	if runtime.GOOS == "windows" {
		odd, shown, address = "a&lt #é", "a&amp;lt #é", "a&amp;lt%20%23%C3%A9"
	}
	w.put("inbox/"+odd+".csv", dayTable)
	w.put("inbox/current.gpkg", geoPackageOf(t, dayTable, siteCRS))
	w.put("inbox/packed.zip", zipped(t, "a/b", meuseParts(t)))
	for suffix, content := range meuseParts(t) {
		w.put("inbox/trip.1/deep/S"+strings.ToUpper(suffix), content)
	}
	w.put("inbox/trip.1/notes.txt", "rain")
	book := excelize.NewFile()
	must(t, book.SetSheetRow("Sheet1", "A1", &[]string{"x", "y", "zinc"}))
	for i, r := range sampleRows(1, 20, 100) {
		must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), new(r[:])))
	}
	must(t, book.SaveAs(w.path("inbox/book.xlsx")))
	litter := []string{"~$book.xlsx", ".other.csv.Xa81bQ", "other.csv.part", "Thumbs.db"}
	for _, name := range litter {
		w.put("inbox/"+name, "x")
	}
	w.put("north/job.toml", strings.Replace(watchJob, "no-report = true", "", 1))
	w.put("north/inbox/day.csv", dayTable)
	w.once()
	w.holds("inbox", litter...)
	w.holds("done", odd+".csv", "current-2.gpkg", "packed.zip", "trip.1", "book.xlsx")
	for name, n := range map[string]int{odd: 20, "current-2": 20, "book": 20, "packed": 155, "trip.1": 155} {
		w.used(name, n)
	}
	mention(t, w.text("index.html"), shown, "./results/"+address, "./north/results/day/report.html")
	if strings.Contains(w.text("index.html"), "<img") {
		t.Error("a name became markup")
	}

	// A name dropped again gets a new result, under the job as it is now.
	w.put("north/job.toml", watchJob+"threshold = 120\n")
	w.put("north/inbox/day.csv", dayTable)
	w.once()
	w.holds("north/done", "day.csv", "day-2.csv")
	w.await("north/results/day-2/exceedance_120.tif")
	succeed(t, "run", w.path("north/results/day/job.toml"), "--no-report", "--out", w.path("again"))
	if w.text("again/prediction.tif") != w.text("north/results/day/prediction.tif") {
		t.Error("the result's own job gives another map")
	}
	if got := readRecord(t, w.path("north/results/day-2")).Inputs[0].Path; got != w.path("north/done/day-2.csv") {
		t.Errorf("run.json names %s", got)
	}
}

func TestWatchWaitsUntilADropIsWhole(t *testing.T) {
	w := newWatched(t, watchJob)
	parts := meuseParts(t)
	w.start()
	w.put("inbox/s.dbf", parts[".dbf"])
	w.logged(".shp part is missing", 1)
	w.put("inbox/s.shx", parts[".shx"])
	w.put("inbox/s.shp", parts[".shp"][:1000])
	w.logged("s.shp is empty or cut short", 1)
	w.put("inbox/.s.prj.Xa81bQ", parts[".prj"])
	w.put("inbox/s.shp", parts[".shp"])
	w.logged(".s.prj.Xa81bQ", 1)
	must(t, os.Rename(w.path("inbox/.s.prj.Xa81bQ"), w.path("inbox/s.prj")))
	w.await("done/s.shx")
	w.used("s", 155)
	mention(t, w.text("results/s/run.json"), "28992")

	if runtime.GOOS == "darwin" {
		t.Skip("macOS does not tell that a file is open for writing")
	}
	// This copy stalls at the end of a line.
	file, err := os.Create(w.path("inbox/slow.csv"))
	must(t, err)
	_, err = file.WriteString(dayTable)
	must(t, err)
	w.logged("open for writing", 1)
	_, err = file.WriteString("500001,5700001,99\n")
	must(t, err)
	must(t, file.Close())
	w.await("done/slow.csv")
	w.used("slow", 21)

	for _, suffix := range []string{".shp", ".dbf", ".shx"} {
		w.put("inbox/late"+suffix, parts[suffix])
	}
	w.await("done/late.shx")
	w.put("inbox/late.prj", parts[".prj"])
	w.await("done/late-2.shx")
	mention(t, w.text("results/late-2/run.json"), "28992")
	w.holds("failed")
}

func TestWatchStartsAgainOnADropThatChangesOnceClaimed(t *testing.T) {
	w := newWatched(t, watchJob)
	w.start("--poll", "20ms")
	// To the daemon this is an earlier child that has not yet gone.
	earlier := flock.New(w.path(".geokrige-gis.watch/child.lock"))
	must(t, earlier.Lock())
	w.put("inbox/day.csv", dayTable)
	w.await(watchWork + "input/day.csv")
	w.put(watchWork+"input/day.csv", dayTable+"500001,5700001,99\n")
	must(t, earlier.Unlock())
	w.await("done/day.csv")
	w.holds("results", "day")
	w.used("day", 21)
	w.logged("goes back to the inbox", 1)
}

func TestWatchHoldsDropsWhileTheJobIsBroken(t *testing.T) {
	w := newWatched(t, watchJob)
	must(t, os.Remove(w.path("job.toml")))
	succeed(t, "watch --init", w.root)
	if o := try(t, "watch --init", w.root); o.status != exitBadInput {
		t.Errorf("a second --init gave %+v", o)
	}
	w.put("inbox/day.csv", dayTable)
	w.put("parcels.gpkg", "not a database")
	w.start("--listen", "0")
	w.logged("value is not set", 1)
	for job, complaint := range map[string]string{
		"value = zinc": "line 1", watchJob + "settle = 2": "with its unit",
		watchJob + "parcels = \"parcels.gpkg\"": "cannot read it as GPKG",
	} {
		w.put("job.toml", job)
		w.logged(complaint, 1)
		w.holds("inbox", "day.csv")
	}
	w.put("job.toml", watchJob)
	w.logged(`"msg":"done"`, 1)

	address := w.logged("listening", 1).Address
	mention(t, address, "127.0.0.1:")
	succeed(t, "watch --check", address)
	response, err := http.Get("http://" + address + "/metrics")
	must(t, err)
	metrics, err := io.ReadAll(response.Body)
	must(t, err)
	must(t, response.Body.Close())
	mention(t, string(metrics), "\ngeokrige_watch_done_total 1\n", "\ngeokrige_watch_failed_total 0\n")
	second, _ := w.command("--once").CombinedOutput()
	mention(t, string(second), "another daemon")
	must(t, w.stop())
	must(t, w.daemon.Wait())
	if o := try(t, "watch --check", address); o.status != exitFailed {
		t.Errorf("with no daemon, --check gave %+v", o)
	}
}

func TestWatchSetsAsideWhatCrashesOrPassesALimit(t *testing.T) {
	w := newWatched(t, slowJob)
	w.put("inbox/crash.csv", dayTable)
	w.start()
	for attempt := 1; attempt <= 3; attempt++ {
		child, err := os.FindProcess(w.logged(`"mapping"`, attempt).PID)
		must(t, err)
		must(t, child.Kill())
	}
	w.await("failed/crash.csv")
	mention(t, w.text("failed/crash.error.txt"), "crashed 3 times")
	for name, limit := range map[string]string{"time": "100ms", "memory": "1MB"} {
		w.put("job.toml", fmt.Sprintf("%s%s_limit = %q\n", slowJob, name, limit))
		w.put("inbox/"+name+".csv", dayTable)
		w.await("failed/" + name + ".csv")
		mention(t, w.text("failed/"+name+".error.txt"), name+" limit")
	}
	w.holds("results")
}

func TestWatchResumesAfterItIsStoppedOrKilled(t *testing.T) {
	w := newWatched(t, slowJob)
	w.put("inbox/day.csv", dayTable)
	for _, killed := range []bool{true, true, false, true} {
		w.start()
		child := w.logged(`"attempt":1`, 1).PID
		if killed {
			must(t, w.daemon.Process.Kill())
			_ = w.daemon.Wait()
		} else {
			must(t, w.stop())
			must(t, w.daemon.Wait())
		}
		w.until("the child to go", func() bool { return hasEnded(child) })
	}
	w.put("job.toml", watchJob)
	w.once()
	w.holds("done", "day.csv")
	w.holds("results", "day")
}

// A random kill seldom lands between two renames, so these states are laid out by hand.
func TestWatchFinishesHalfMadeMoves(t *testing.T) {
	w := newWatched(t, watchJob)
	for phase, rest := range map[string]string{"claiming": "inbox", "returning": "inbox", "done": "done", "failed": "failed"} {
		site := "at-" + phase
		w.put(site+"/job.toml", watchJob)
		w.put(site+"/"+watchWork+"state.json", `{"version":1,"number":1,"stem":"s","name":"s","final":"s","error":"why","phase":"`+phase+`"}`)
		w.put(site+"/"+watchWork+"scratch/out/run.json", `{"samples_used":155}`)
		for suffix, content := range meuseParts(t) {
			folder := rest
			if suffix == ".shp" || suffix == ".prj" {
				folder = watchWork + "input"
			}
			w.put(filepath.Join(site, folder, "s"+suffix), content)
		}
	}
	w.once()
	for _, site := range []string{"at-claiming", "at-returning", "at-done"} {
		w.holds(site+"/done", "s.shp", "s.shx", "s.dbf", "s.prj")
		w.used("../"+site+"/results/s", 155)
	}
	w.holds("at-failed/failed", "s.shp", "s.shx", "s.dbf", "s.prj", "s.error.txt")
	w.holds("at-failed/results")
}

func TestWatchAccumulatesLikeOneRunOnAllSamples(t *testing.T) {
	job := watchModel + "parcels = \"parcels.csv\"\nthreshold = 150\ncrs = \"" + siteCRS + "\"\nmethod = \"ok\"\n"
	w := newWatched(t, job+"accumulate = true\n")
	w.put("parcels.csv", "WKT,name\n"+square(100, 100, 600)+",field\n")
	first := "x,y,zinc\n" + formatRows(plainRow, sampleRows(1, 20, 100)) + "500005,5700005,ND\n"
	second, third := sampleRows(2, 20, 300), formatRows(plainRow, sampleRows(3, 20, 300))+"500900,5700005,40\n"
	w.start()
	drop := func(name, content, end string) {
		w.put("inbox/"+name, content)
		w.await(end + "/" + name)
	}
	drop("a.csv", first, "done")
	drop("swapped.csv", "y,x,zinc\n"+third, "failed")
	drop("other.csv", "x,y,lead\n"+third, "failed")
	drop("b.csv", "Zinc (mg/kg);Northing;Easting\n"+strings.ReplaceAll(formatRows("%.4[3]f;%.0[2]f;%.0[1]f\n", second), ".", ",")+"< 80,5;5700700;500005\n", "done")
	changes := readTable(t, w.path("results/current/changes.csv"))
	if c := changes[0]; len(changes) != 1 || c["parcel"] != "field" || c["before"] != "clean" || c["after"] != "exceeds" {
		t.Errorf("the changes are %v", changes)
	}
	drop("b again.csv", w.text("done/b.csv"), "done")
	if w.text("results/current/changes.csv") != w.text("results/b/changes.csv") {
		t.Error("a repeated file wiped out the last changes")
	}
	w.put("results/current/mine.txt", "kept")
	drop("c.gpkg", geoPackageOf(t, "x,y,zinc\n"+third, "EPSG:4326"), "done")
	lastChanges := w.text("results/current/changes.csv")
	drop("again.csv", first, "done")
	mention(t, w.text("results/current/run.json"), "counts once")
	mention(t, w.text("results/current/mine.txt"), "kept")
	if got := w.text("results/current/changes.csv"); got != lastChanges {
		t.Errorf("a repeated file changed classes:\n%s", got)
	}
	w.used("current", 63)

	w.put("all.csv", first+formatRows(plainRow, second)+"500005,5700700,<80.5\n"+third)
	w.put("all.toml", job+"samples = \"all.csv\"\n")
	succeed(t, "run", w.path("all.toml"), "--out", w.path("direct"))
	succeed(t, "run", w.path("results/current/job.toml"), "--out", w.path("repeat"))
	want := readTable(t, w.path("direct/parcels.csv"))[0]
	for _, result := range []string{"results/current", "repeat"} {
		for _, field := range []string{"pred", "var", "p_gt_150"} {
			near(t, field, readTable(t, w.path(result+"/parcels.csv"))[0].number(field), want.number(field), 1e-6)
		}
	}
}

func TestWatchLogsToAFile(t *testing.T) {
	w := newWatched(t, "value = zinc")
	write(t, w.log, "earlier\n")
	if o := try(t, "watch --once", w.root, "--log", w.log); o.status != exitBadInput {
		t.Errorf("got %+v", o)
	}
	mention(t, read(t, w.log), "earlier\n", `"msg":"watching"`, `"msg":"cannot watch"`)
}

func TestWatchMapsAnAGSFile(t *testing.T) {
	w := newWatched(t, watchJob)
	places := `"GROUP","LOCA"` + "\n" + `"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN"` + "\n"
	results := `"GROUP","ERES"` + "\n" + `"HEADING","LOCA_ID","ERES_NAME","ERES_RVAL","ERES_RUNI"` + "\n"
	rows := sampleRows(1, 20, 100)
	places += formatRows(`"DATA","B%.0[1]f-%.0[2]f","%.0[1]f","%.0[2]f"`+"\n", rows)
	results += formatRows(`"DATA","B%.0[1]f-%.0[2]f","Zinc","%.3[3]f","mg/kg"`+"\n", rows)
	w.drop("lab.ags", places+"\n"+results)
	w.used("lab", 20)
}

func TestWatchHoldsDropsWhileThereIsNoGDAL(t *testing.T) {
	w := newWatched(t, watchJob)
	w.put("inbox/day.csv", dayTable)
	daemon := w.command("--once")
	daemon.Env = append(daemon.Env, "GEOKRIGE_GDAL="+w.path("none"))
	log, _ := daemon.CombinedOutput()
	mention(t, string(log), "drops wait", "cannot load GDAL")
	w.holds("inbox", "day.csv")
	w.holds("failed")
}

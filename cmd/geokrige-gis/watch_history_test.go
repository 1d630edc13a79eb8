package main

import (
	"os"
	"strings"
	"testing"
	"time"
)

const (
	patient     = "part-wait = \"1m\"\n"
	accumulates = "accumulate = true\n"
)

func rowsOf(seed uint64, n int) string { return formatRows(plainRow, sampleRows(seed, n, 100)) }

// drop puts a file in the inbox, has the daemon deal with it, and returns the log.
func (w *watched) drop(name, content string) string {
	w.Helper()
	w.put("inbox/"+name, content)
	return w.once()
}

func TestWatchJoinsThePiecesOfAStalledCopy(t *testing.T) {
	w := newWatched(t, strings.Replace(watchJob, "no-report = true\n", "", 1)+patient+accumulates)
	w.drop("day.csv", dayTable)
	w.put("job.toml", watchJob+patient+accumulates)
	mention(t, w.drop("day.csv", rowsOf(2, 5)), "superseded")
	w.drop("day.csv", rowsOf(3, 5))
	if w.text("done/day-3.csv") != dayTable+rowsOf(2, 5)+rowsOf(3, 5) {
		t.Error("done does not hold the whole file")
	}
	w.used("current", 30)
	w.holds("accumulated", "000003-day-3")
	if strings.Contains(w.text("results/current/run.json"), "are merged") {
		t.Error("rows were counted twice")
	}
	mention(t, w.text("results/day/SUPERSEDED.txt"), "results/day-2")
	mention(t, w.text("results/day/report.html"), "Superseded: do not use")
	mention(t, w.text("index.html"), ">superseded<", "See day-2.", "See day-3.")

	// The start is withdrawn even if the whole cannot be mapped.
	w.drop("day.csv", "500100,5700100,lost\n")
	mention(t, w.text("failed/day.error.txt"), "\nday.csv: line 32")
	mention(t, w.text("results/current/SUPERSEDED.txt"), "failed/day.error.txt")
	w.holds("accumulated")
	w.drop("day.csv", dayTable)
	w.used("current", 20)
	if _, err := os.Stat(w.path("results/current/SUPERSEDED.txt")); err == nil {
		t.Error("the new result is marked as superseded")
	}
}

func TestWatchJoinsACopyCutWithinARowButNotAfterPartWait(t *testing.T) {
	w := newWatched(t, watchJob)
	cut := len(dayTable) - 14
	w.drop("day.csv", dayTable[:cut])
	w.put("job.toml", watchJob+patient)
	w.drop("day.csv", dayTable[cut:])
	w.used("day", 20)
	w.put("job.toml", watchJob+"part-wait = \"1ms\"\n")
	time.Sleep(20 * time.Millisecond)
	w.drop("day.csv", rowsOf(2, 5))
	w.holds("results", "day")
}

func TestWatchKeepsDropsUntilThereAreEnoughSamples(t *testing.T) {
	w := newWatched(t, "value = \"zinc\"\ncell = 250\nno-report = true\n"+accumulates)
	w.drop("a.csv", "x,y,zinc\n500001,5700001,<5\n500301,5700001,<5\n")
	log := w.drop("b.csv", "x,y,zinc\n"+rowsOf(2, 5)+"500100,5700100,\n")
	mention(t, log, "not mapped yet")
	mention(t, w.text("results/b/NOT-MAPPED-YET.txt"), "has joined", "there are 7")
	mention(t, w.text("index.html"), "Not mapped until more samples come")
	w.holds("results", "a", "b")
	mention(t, w.drop("b2.csv", w.text("done/b.csv")), `"drop":"b2","text":"b2 is the same file as b`)
	w.drop("c.csv", dayTable)
	w.used("current", 27)
	mention(t, w.text("index.html"), "First mapped with c.")
}

func TestWatchKeepsADropWithTooFewDetectedValues(t *testing.T) {
	w := newWatched(t, "value = \"zinc\"\ncell = 250\nno-report = true\n"+accumulates)
	log := w.drop("a.csv", "x,y,zinc\n500001,5700001,ND\n500301,5700101,12\n500101,5700301,30\n")
	mention(t, w.text("results/a/NOT-MAPPED-YET.txt"), "has joined", "only 2 of 3 values")
	if strings.Contains(log, "e+308") {
		t.Errorf("the stand-in for a missing limit reached the log: %s", log)
	}
	w.drop("b.csv", dayTable)
	w.used("current", 23)
}

func TestWatchTakesInEarlierDropsWhenItBeginsToAccumulate(t *testing.T) {
	w := newWatched(t, watchJob+patient)
	w.drop("swapped.csv", "y,x,zinc\n"+rowsOf(5, 20))
	w.drop("a.csv", dayTable)
	w.drop("a.csv", rowsOf(2, 5))
	w.put("job.toml", watchJob+accumulates)
	mention(t, w.drop("b.csv", "x,y,zinc\n"+rowsOf(3, 10)), "swapped is left out", "a-2, mapped alone at the time, has now joined")
	w.used("current", 35)
	w.holds("accumulated", "000003-a-2", "000004-b")

	must(t, os.RemoveAll(w.path("accumulated/000003-a-2")))
	w.drop("c.csv", "x,y,zinc\n"+rowsOf(4, 3))
	w.used("current", 13)
}

func TestWatchServesADeepSiteWithAJobCopiedFromAResult(t *testing.T) {
	w := newWatched(t, watchJob)
	w.drop("day.csv", dayTable)
	w.put("B/C/job.toml", w.text("results/day/job.toml")+patient)
	must(t, os.Remove(w.path("done/day.csv")))
	w.put("B/C/inbox/next.csv", dayTable+rowsOf(2, 5))
	w.put("B/C/inbox/empty.csv", "")
	w.put("B/C/inbox/late.csv.part", "x")
	mention(t, w.once(), "sets out and samples, which is ignored", `"drop":"late.csv.part"`,
		`"WARN","msg":"left in the inbox","site":"B/C","drop":"empty.csv","reason":"empty.csv is empty or cut short"`)
	w.used("../B/C/results/next", 25)
	mention(t, w.text("index.html"), "<h2>B/C</h2>", "./B/C/results/next")
}

func TestWatchHelpNamesItsValues(t *testing.T) {
	mention(t, try(t, "watch --help").stdout, "--settle time", "--part-wait time", "--time-limit time", "--memory-limit size")
}

// The folder is what a daemon left when it was killed in its third job. Later
// releases must resume from it as it is: add another beside it for a new version.
func TestWatchResumesFromStateOfVersion1(t *testing.T) {
	w := newWatched(t, "")
	must(t, os.Remove(w.path("job.toml")))
	must(t, os.CopyFS(w.root, os.DirFS("../../internal/watch/testdata/version1")))
	// The claim's signature covers this time, which git does not keep.
	must(t, os.Chtimes(w.path(watchWork+"input/c.csv"), time.Time{}, time.Unix(1_700_000_000, 0)))
	if log := w.once(); strings.Contains(log, "WARN") {
		t.Errorf("the work was not simply resumed:\n%s", log)
	}
	w.holds("done", "a.csv", "b.csv", "c.csv")
	w.holds("accumulated", "000001-a", "000002-b", "000003-c")
	w.used("current", 18)
	mention(t, w.text("index.html"), "First mapped with b.")
}

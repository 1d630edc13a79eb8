package main

import (
	"os"
	"strings"
	"testing"
)

func TestWatchGoesOnWhileCurrentIsHeld(t *testing.T) {
	w := newWatched(t, watchModel+accumulates+"parcels = \"parcels.csv\"\nthreshold = 150\nmethod = \"ok\"\n")
	w.put("parcels.csv", "WKT,name\n"+square(100, 100, 600)+",field\n")
	dirty := func(seed uint64) string { return "x,y,zinc\n" + formatRows(plainRow, sampleRows(seed, 20, 300)) }
	w.drop("a.csv", dayTable)
	release := hold(t, w.path("results/current/parcels.gpkg"))
	mention(t, w.drop("b.csv", dirty(2)), "results/current is out of date")
	w.start("--poll", "50ms")
	w.put("inbox/c.csv", dirty(3))
	w.await("done/c.csv")
	w.until("the index", func() bool { return strings.Contains(w.text("index.html"), `"./results/c">Latest result`) })
	w.used("c", 60)
	w.used("current", 20)
	mention(t, w.text("results/current/SUPERSEDED.txt"), "Out of date")
	// Changes are those since the drop before, and not since what current still shows.
	if b, c := w.text("results/b/changes.csv"), w.text("results/c/changes.csv"); !strings.Contains(b, "clean,exceeds") || strings.Contains(c, "field") {
		t.Errorf("b changed %q, and c %q", b, c)
	}

	must(t, release())
	w.logged("up to date again", 1)
	w.used("current", 60)
	if _, err := os.Stat(w.path("results/current/SUPERSEDED.txt")); err == nil {
		t.Error("the latest result is marked as out of date")
	}
}

func TestWatchMarksALateCopyOfAWithdrawnResult(t *testing.T) {
	w := newWatched(t, watchJob+patient+accumulates)
	w.drop("a.csv", dayTable)
	release := hold(t, w.path("results/current/prediction.tif"))
	w.drop("b.csv", "x,y,zinc\n"+rowsOf(2, 5))
	w.drop("b.csv", "500100,5700100,lost\n")
	must(t, release())
	w.once()
	w.used("current", 25)
	mention(t, w.text("results/current/SUPERSEDED.txt"), "failed/b.error.txt")
}

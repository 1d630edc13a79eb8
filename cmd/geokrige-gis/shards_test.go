package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
)

const shardedJob = `samples = "samples.csv"
value = "zinc"
covariate = "slope.tif"
parcels = "parcels.csv"
at = "samples.csv"
threshold = 200
tile = 16
out = "sharded"
`

// sameResult compares two result folders, but for the files that hold a time.
func sameResult(t *testing.T, got, want string) {
	t.Helper()
	a, b := snapshot(t, got), snapshot(t, want)
	for name, content := range b {
		timed := strings.HasSuffix(name, ".gpkg") || strings.HasSuffix(name, ".json") || strings.HasSuffix(name, ".html")
		if other, found := a[name]; !found || !timed && other != content {
			t.Errorf("%s differs from that of a single run", name)
		}
	}
	for name := range a {
		if _, found := b[name]; !found && !strings.HasPrefix(name, "slurm") {
			t.Errorf("%s was left behind", name)
		}
	}
}

func refused(t *testing.T, line string, wanted ...string) {
	t.Helper()
	o := try(t, line)
	if mention(t, o.stderr, wanted...); o.status != exitBadInput {
		t.Errorf("%s: exit %d", line, o.status)
	}
}

func TestShardsMergeToTheSingleRun(t *testing.T) {
	for shards, more := range map[int]string{1: "method = 'hgwr'", 3: "diagnostics = true", 4: "method = 'mwk-gwv'", 20: "method = 'cmck'\nvariogram = 'exp(400,200)'"} {
		enterSite(t)
		write(t, "job.toml", shardedJob+more)
		succeed(t, "run job.toml --out single")
		var group sync.WaitGroup
		for i := range shards {
			group.Go(func() {
				if o := try(t, fmt.Sprintf("run job.toml --shard %d/%d", i+1, shards)); o.status != 0 {
					t.Error(o.stderr)
				}
			})
		}
		group.Wait()
		succeed(t, "merge sharded")
		sameResult(t, "sharded", "single")
		if got, want := readRecord(t, "sharded").Warnings, readRecord(t, "single").Warnings; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("warnings %q, want %q", got, want)
		}
	}
}

func TestShardsOfSeveralAnalytes(t *testing.T) {
	enterSite(t)
	write(t, "job.toml", strings.Replace(shardedJob, `"zinc"`, `["zinc", "y"]`, 1)+"method = 'gwr'")
	succeed(t, "run job.toml --out single")
	succeed(t, "run job.toml --shard 2/2")
	succeed(t, "run job.toml --shard 1/2")
	succeed(t, "merge sharded")
	sameResult(t, "sharded", "single")
}

func TestMergeRefusesWhatDoesNotBelongTogether(t *testing.T) {
	enterSite(t)
	job := shardedJob + "variogram = 'exp(400,200)'\n"
	write(t, "job.toml", job)
	write(t, "other.toml", job+"support = 'point'")
	refused(t, "merge sharded", "no shards")
	refused(t, "run job.toml --shard 0/3", "from 1 to N")
	succeed(t, "run job.toml --shard 2/3")
	refused(t, "merge sharded", "lacks shard 1,3 of 3")
	refused(t, "run other.toml --shard 1/3", "another job")
	refused(t, "run job.toml --shard 1/4", "3 shards, not 4")
	succeed(t, "run job.toml --shard 1/3")
	succeed(t, "run job.toml --shard 3/3")

	third := read(t, "sharded/shards/3.ledger")
	succeed(t, "run other.toml --shard 3/3 --out other")
	write(t, "sharded/shards/3.ledger", read(t, "other/shards/3.ledger"))
	refused(t, "merge sharded", "3.ledger", "another job")
	write(t, "sharded/shards/3.ledger", third[:len(third)-9])
	refused(t, "merge sharded", "3.ledger is damaged")
	write(t, "sharded/shards/3.ledger", third)

	samples := read(t, "samples.csv")
	write(t, "samples.csv", samples+"\n")
	refused(t, "merge sharded", "have changed")
	write(t, "samples.csv", samples)
	succeed(t, "merge sharded")
	refused(t, "run job.toml --shard 1/3", "--overwrite")
}

// The shards in testdata are as the first release wrote them, but for relative
// paths in their job file. Every later release must merge them.
func TestShardsOfVersionOneStillMerge(t *testing.T) {
	source, err := filepath.Abs("testdata/shards-v1")
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, os.CopyFS(".", os.DirFS(source)))
	succeed(t, "merge out")
	want := readTable(t, "parcels-v1.csv")
	for i, got := range readTable(t, "out/parcels.csv") {
		for field, value := range want[i] {
			if got[field] != value {
				t.Errorf("parcel %d has %s = %s, want %s", i+1, field, got[field], value)
			}
		}
	}
	got, cells := readRaster(t, "out/exceedance_5.tif"), readRaster(t, "exceedance-v1.tif")
	if fmt.Sprint(got.values) != fmt.Sprint(cells.values) {
		t.Error("the map differs")
	}
}

// enterSkewedShards moves to a copy of two shards that the first release wrote
// for a job that names no transform. It chose logarithms, where the default is
// now flexible. What it merged them to is in merged.
func enterSkewedShards(t *testing.T) {
	t.Helper()
	source, err := filepath.Abs("testdata/shards-v1-log")
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, os.CopyFS(".", os.DirFS(source)))
}

// mergeAsVersionOne compares every cell and field with the first release's,
// to a relative tolerance. Fields may have been added.
func mergeAsVersionOne(t *testing.T, tolerance float64) {
	t.Helper()
	mention(t, succeed(t, "merge out").stdout, "Transform  log")
	for _, name := range []string{"prediction.tif", "variance.tif", "exceedance_5.tif"} {
		got, want := readRaster(t, "out/"+name), readRaster(t, "merged/"+name)
		if got.Grid != want.Grid {
			t.Fatalf("%s has the grid %v, want %v", name, got.Grid, want.Grid)
		}
		for i, v := range want.values {
			near(t, fmt.Sprintf("cell %d of %s", i, name), got.values[i], v, tolerance*math.Abs(v))
		}
	}
	for _, name := range []string{"parcels.csv", "points.csv"} {
		got, want := readTable(t, "out/"+name), readTable(t, "merged/"+name)
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", name, len(got), len(want))
		}
		for i, r := range want {
			for field, text := range r {
				if v, err := strconv.ParseFloat(text, 64); err == nil {
					near(t, fmt.Sprintf("%s in row %d of %s", field, i+1, name), got[i].number(field), v, tolerance*math.Abs(v))
				} else if got[i][field] != text {
					t.Errorf("%s in row %d of %s is %q, want %q", field, i+1, name, got[i][field], text)
				}
			}
		}
	}
}

func TestShardsOfVersionOneMergeToTheValuesThatTheyHold(t *testing.T) {
	enterSkewedShards(t)
	mergeAsVersionOne(t, 0)
}

// What is left must be computed with the stored fit, or the map would have seams.
func TestUnfinishedShardsOfVersionOneAreCompleted(t *testing.T) {
	// Another processor may round a cell's 32 bits the other way.
	const tolerance = 1e-6
	const run = "run out/shards/job.toml --shard "
	for _, missing := range [][]string{{"1"}, {"2"}, {"1", "2"}} {
		t.Run("without "+strings.Join(missing, " and "), func(t *testing.T) {
			enterSkewedShards(t)
			for _, index := range missing {
				must(t, os.Remove("out/shards/"+index+".ledger"))
			}
			refused(t, "merge out", "lacks shard")
			for _, index := range missing {
				succeed(t, run+index+"/2")
			}
			mergeAsVersionOne(t, tolerance)
		})
	}
	t.Run("killed in a record", func(t *testing.T) {
		enterSkewedShards(t)
		whole := read(t, "out/shards/1.ledger")
		must(t, os.Remove("out/shards/1.ledger"))
		write(t, "out/shards/1.ledger.part", whole[:len(whole)/2])
		mention(t, succeed(t, run+"1/2").stdout, "resumed after")
		mergeAsVersionOne(t, tolerance)
	})
}

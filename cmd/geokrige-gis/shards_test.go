package main

import (
	"fmt"
	"os"
	"path/filepath"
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

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The job files in testdata have the format of the first release. Every later
// release must run them as they are.
func TestJobsOfVersionOneStillRun(t *testing.T) {
	source, err := filepath.Abs("testdata/jobs-v1")
	must(t, err)
	enterSite(t)
	must(t, os.CopyFS("jobs", os.DirFS(source)))
	for _, command := range []string{"predict", "validate", "simulate", "next-samples", "explore", "variogram", "comap"} {
		t.Run(command, func(t *testing.T) {
			succeed(t, "run jobs/"+command+".toml")
			// Paths count from the job's folder. The result's own job keeps the options that shape it.
			repeated := read(t, command+"/job.toml")
			mention(t, repeated, `command = "`+command+`"`)
			for line := range strings.Lines(read(t, "jobs/"+command+".toml")) {
				if key, _, _ := strings.Cut(line, " = "); key != "overwrite" && key != "threads" && key != "progress" {
					mention(t, repeated, "\n"+key+" = ")
				}
			}
		})
	}
}

// The run.json in testdata is as the first release wrote it, but for relative
// paths. Every later release must know by it which files are the result's.
func TestResultOfVersionOneIsStillReplaced(t *testing.T) {
	record := read(t, "testdata/result-v1/run.json")
	var old struct{ Outputs []string }
	must(t, json.Unmarshal([]byte(record), &old))
	mention(t, strings.Join(old.Outputs, " "), "prediction.tif", "exceedance_5.tif", "parcels.gpkg")
	enterSite(t)
	for _, name := range append(old.Outputs, "notes.txt") {
		write(t, "out/"+name, "old")
	}
	write(t, "out/run.json", record)

	const line = "predict samples.csv --value zinc --crs " + siteCRS + " --cell 100 --method idw --out out"
	refused(t, line, "--overwrite")
	succeed(t, line+" --overwrite")
	for _, name := range old.Outputs {
		if data, _ := os.ReadFile("out/" + name); string(data) == "old" || string(data) == record {
			t.Errorf("%s is left from the old result", name)
		}
	}
	readRaster(t, "out/prediction.tif")
	if read(t, "out/notes.txt") != "old" {
		t.Error("a file that is no part of the result was changed")
	}
}

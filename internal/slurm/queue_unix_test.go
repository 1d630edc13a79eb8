//go:build unix

package slurm

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/shard"
)

func TestClustersAreReadAsSbatchReadsThem(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "usual")
	for line, want := range map[string]string{
		"--time=5": "usual", "--cluster-constraint=gpu": "usual", "-M a": "a", "-Ma,b": "a,b", "--clusters a --hold": "a",
		"--cluster=a": "a", "-M a --clusters=b": "b",
	} {
		if got := (Job{Arguments: strings.Fields(line)}).clusters(); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

// Several clusters need an accounting database, so scripts stand in for the tools.
func TestStepsKeepToOneOfSeveralClusters(t *testing.T) {
	j := Job{Out: t.TempDir(), Plan: shard.Plan{Count: 2}, Arguments: []string{"-M", "east,west"}}
	if err := os.MkdirAll(filepath.Dir(shard.In(j.Out).Job()), 0o777); err != nil {
		t.Fatal(err)
	}
	for queue, want := range map[string]string{
		"": "squeue east,west\nsbatch east,west\nsbatch west\nsbatch west\n",
		"CLUSTER: east\nNAME JOBID A I STATE\n\nCLUSTER: west\nNAME JOBID A I STATE\n" + j.name("merge") + " 7 7 N/A PENDING": "squeue east,west\nscancel west\nsbatch west\nsbatch west\nsbatch west\n",
	} {
		tools := t.TempDir()
		t.Setenv("PATH", tools)
		for tool, answer := range map[string]string{"squeue": queue, "sbatch": "8;west", "scancel": ""} {
			script := "#!/bin/sh\nfor a; do case $a in --clusters=*) on=${a#*=};; esac; done\necho " + tool + ` "$on" >>"$PATH/calls"` + "\necho '" + answer + "'\n"
			if err := os.WriteFile(filepath.Join(tools, tool), []byte(script), 0o755); err != nil {
				t.Fatal(err)
			}
		}
		err := j.Submit(t.Context(), io.Discard)
		if calls, _ := os.ReadFile(filepath.Join(tools, "calls")); err != nil || string(calls) != want {
			t.Errorf("got %v and\n%swant\n%s", err, calls, want)
		}
	}
}

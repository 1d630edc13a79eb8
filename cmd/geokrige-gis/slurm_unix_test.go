//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func slurmTool(t *testing.T, words ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v: %s", words, err, output)
	}
	return string(output)
}

func TestSlurmSubmitsACancelledShardAgain(t *testing.T) {
	if os.Getenv("GEOKRIGE_TEST_SLURM") == "" {
		t.Skip("needs a Slurm to submit to: run make test-cluster")
	}
	enterSite(t)
	t.Setenv(childVariable, "roomy") // the steps start this binary
	const out = "it's 100% $(touch pwned) é"
	write(t, "job.toml", shardedJob)
	succeed(t, "run job.toml --out single")
	submit := func(more ...string) string {
		return succeed(t, "slurm job.toml --shards 4", append([]string{"--out", out}, more...)...).stdout
	}

	// Held jobs leave time to cancel one shard.
	first := submit("--", "--hold")
	mention(t, first, "Submitted fit", "Submitted shards 1-4", "Submitted merge")
	for name, value := range map[string]string{"SQUEUE_STATES": "RUNNING", "SQUEUE_USERS": "nobody", "SQUEUE_PARTITION": "other"} {
		t.Setenv(name, value)
		mention(t, submit(), "nothing was submitted")
		must(t, os.Unsetenv(name))
	}
	ids := regexp.MustCompile(`as job (\d+)`).FindAllStringSubmatch(first, -1)
	slurmTool(t, "scancel", ids[1][1]+"_3")
	for _, id := range ids {
		_ = exec.CommandContext(t.Context(), "scontrol", "release", id[1]).Run() // complains of the cancelled task
	}
	for deadline := time.Now().Add(3 * time.Minute); slurmTool(t, "squeue", "--noheader") != ""; time.Sleep(300 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal(slurmTool(t, "squeue"))
		}
	}
	mention(t, read(t, filepath.Join(out, "slurm", "merge-"+ids[2][1]+".log")), "lacks shard 3 of 4")

	// The second squeue is the wait's first.
	squeue, err := exec.LookPath("squeue")
	must(t, err)
	tools := t.TempDir()
	write(t, tools+"/squeue", `#!/bin/sh
echo >>"$0.calls"
[ "$(wc -l <"$0.calls")" = 2 ] && echo "Socket timed out" >&2 && exit 1
exec `+squeue+` "$@"`)
	must(t, os.Chmod(tools+"/squeue", 0o755))
	t.Setenv("PATH", tools+":"+os.Getenv("PATH"))
	t.Setenv("SQUEUE_STATES", "SUSPENDED")
	waited := succeed(t, "slurm job.toml --shards 4 --wait --out", out)
	mention(t, waited.stderr, "Socket timed out; still waiting")
	second := waited.stdout
	if mention(t, second, "Submitted shards 3 as", "Submitted merge", "The result is in"); strings.Contains(second, "fit") {
		t.Errorf("the fit was submitted again: %s", second)
	}
	if third := submit(); strings.Contains(third, "Submitted") {
		t.Errorf("a finished job was submitted again: %s", third)
	}
	sameResult(t, out, "single")
	if _, err := os.Stat(filepath.Join(out, "slurm", "pwned")); err == nil {
		t.Error("a folder's name was run as a command")
	}
}

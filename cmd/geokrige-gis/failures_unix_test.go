//go:build unix

package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// unprivileged makes a child of root run as nobody, whom permissions do bind.
func unprivileged(t *testing.T, command *exec.Cmd) {
	t.Helper()
	if os.Geteuid() != 0 {
		return
	}
	here, err := os.Getwd()
	must(t, err)
	// The test binary lies in a folder that only its owner can enter.
	program := filepath.Join(here, "program")
	must(t, os.WriteFile(program, []byte(read(t, command.Path)), 0o755))
	must(t, os.Chmod(filepath.Dir(here), 0o755))
	const nobody = 65534
	command.Path, command.SysProcAttr = program, &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
}

func TestUnwritableFolderKeepsTheEarlierResult(t *testing.T) {
	enterSite(t)
	succeed(t, everything+"--out a"+given)
	before := snapshot(t, "a")
	must(t, os.Chmod("a", 0o555))
	defer func() { must(t, os.Chmod("a", 0o755)) }()
	command := child(t, "roomy", "--cell 50")
	unprivileged(t, command)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() < 1 || !maps.Equal(snapshot(t, "a"), before) {
		t.Errorf("%v: %s", err, output)
	}
	mention(t, string(output), "error: ", "permission denied")
}

func TestSimultaneousRunsDoNotMix(t *testing.T) {
	enterSite(t)
	options := map[string]string{"first": "--cell 10 --threshold 150", "second": "--cell 20 --parcels parcels.csv"}
	var commands []*exec.Cmd
	for out, line := range options {
		succeed(t, "predict samples.csv --value zinc "+line+given, "--out", out)
		commands = append(commands, child(t, "roomy", line))
	}
	for _, command := range commands {
		must(t, command.Start())
	}
	for _, command := range commands {
		_ = command.Wait() // either may be refused
	}
	winner := "first"
	if _, err := os.Stat("a/parcels.csv"); err == nil {
		winner = "second"
	}
	got, want := snapshot(t, "a"), snapshot(t, winner)
	if len(got) != len(want) {
		t.Errorf("the folder has %d files, and the %s run alone makes %d", len(got), winner, len(want))
	}
	for name := range want {
		if extension := filepath.Ext(name); got[name] == "" || (extension == ".tif" || extension == ".csv") && got[name] != want[name] {
			t.Errorf("%s is not that of the %s run", name, winner)
		}
	}
}

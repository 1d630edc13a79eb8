package main

import (
	"bufio"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const childVariable = "GEOKRIGE_TEST_CHILD"

// TestMain lets a test start this binary as the program, with a disk that is
// "roomy" or that is "full" after 20 kB a file.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "--service") { // which does not inherit our environment, and finds it beside its log
		entries, _ := os.ReadFile(os.Args[len(os.Args)-1] + ".env")
		for entry := range strings.SplitSeq(string(entries), "\x00") {
			name, value, _ := strings.Cut(entry, "=")
			_ = os.Setenv(name, value)
		}
	}
	switch os.Getenv(childVariable) {
	case "":
		os.Exit(m.Run())
	case "full":
		fillDisk()
	}
	main()
}

func child(t *testing.T, disk, options string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	command := exec.CommandContext(t.Context(), self, strings.Fields("predict samples.csv --value zinc --out a --overwrite "+options+given)...)
	command.Env = append(os.Environ(), childVariable+"="+disk)
	return command
}

func TestClosingStdinCancelsARunOnlyIfAsked(t *testing.T) {
	enterSite(t)
	must(t, child(t, "roomy", "--cell 100").Run()) // with an empty input
	before := snapshot(t, "a")
	command := child(t, "roomy", "--cell 0.1 --threads 1 --progress json")
	command.Env = append(command.Env, stopVariable+"=1")
	stdin, err := command.StdinPipe()
	must(t, err)
	stderr, err := command.StderrPipe()
	must(t, err)
	must(t, command.Start())
	for lines := bufio.NewScanner(stderr); lines.Scan() && !strings.Contains(lines.Text(), "seconds_left"); {
		continue
	}
	must(t, stdin.Close())
	rest, err := io.ReadAll(stderr)
	must(t, err)
	_ = command.Wait()
	if mention(t, string(rest), "stopped"); command.ProcessState.ExitCode() != 1 || !maps.Equal(snapshot(t, "a"), before) {
		t.Errorf("%v, or the folder has changed: %s", command.ProcessState, rest)
	}
}

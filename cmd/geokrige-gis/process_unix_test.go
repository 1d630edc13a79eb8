//go:build unix

package main

import (
	"bufio"
	"io"
	"maps"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

const childVariable = "GEOKRIGE_TEST_CHILD"

// TestMain lets a test start this binary as the program, with a disk that is
// "roomy" or that is "full" after 20 kB a file.
func TestMain(m *testing.M) {
	switch os.Getenv(childVariable) {
	case "":
		os.Exit(m.Run())
	case "full":
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 20_000, Max: 20_000}); err != nil {
			panic(err)
		}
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

func TestFullDiskKeepsTheEarlierResult(t *testing.T) {
	enterSite(t)
	succeed(t, everything+"--out a"+given)
	before := snapshot(t, "a")
	for _, options := range []string{"--cell 4 --support point", "--parcels parcels.csv"} {
		command := child(t, "full", options)
		output, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != 1 || strings.Count(string(output), "error: ") != 1 || !maps.Equal(snapshot(t, "a"), before) {
			t.Errorf("%s: %v: %s", options, command.ProcessState, output)
		}
	}
}

func TestSignalsKeepTheEarlierResult(t *testing.T) {
	enterSite(t)
	succeed(t, everything+"--out a"+given)
	before := snapshot(t, "a")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		command := child(t, "roomy", "--cell 0.1 --threads 1 --progress json")
		stderr, err := command.StderrPipe()
		must(t, err)
		must(t, command.Start())
		for lines := bufio.NewScanner(stderr); lines.Scan() && !strings.Contains(lines.Text(), "seconds_left"); {
			continue
		}
		mention(t, try(t, everything+"--out a --overwrite").stderr, "another run")
		must(t, command.Process.Signal(signal))
		rest, err := io.ReadAll(stderr)
		must(t, err)
		_ = command.Wait()
		if signal == syscall.SIGKILL {
			// The next run clears what the killed one left, but for its finished tiles.
			_ = os.Remove(resumeFile)
			mention(t, try(t, everything+"--out a").stderr, "--overwrite")
		} else if mention(t, string(rest), "stopped"); command.ProcessState.ExitCode() != 1 {
			t.Errorf("%v: %v", signal, command.ProcessState)
		}
		if !maps.Equal(snapshot(t, "a"), before) {
			t.Errorf("%v changed the folder", signal)
		}
	}
}

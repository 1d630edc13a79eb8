//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

// oddName has what a name can have here that is special in a page or an address.
const oddName = `sité "A" [1]`

func fillDisk() {
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 20_000, Max: 20_000}); err != nil {
		panic(err)
	}
}

// hold keeps a result from being replaced. An open file does not do that here, but the folder's lock does.
func hold(t *testing.T, path string) (release func() error) {
	lock := flock.New(filepath.Join(filepath.Dir(path), ".geokrige-gis.lock"))
	must(t, lock.Lock())
	return lock.Unlock
}

func hasEnded(pid int) bool {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ")
}

// stoppable returns what stops the command cleanly once it has started.
func stoppable(_ *testing.T, command *exec.Cmd) (stop func() error) {
	return func() error { return command.Process.Signal(syscall.SIGTERM) }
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

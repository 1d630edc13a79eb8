//go:build unix

package main

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

const resumeFile = "a/.geokrige-gis.resume"

func TestKilledRunResumesFromItsTiles(t *testing.T) {
	enterSite(t)
	const options = "--cell 2 --threads 1 --threshold 200 --no-report"
	command := child(t, "roomy", options)
	must(t, command.Start())
	// A run keeps its tiles once it has lasted a second, which pauses see to on any machine.
	for deadline := time.Now().Add(time.Minute); ; {
		must(t, command.Process.Signal(syscall.SIGSTOP))
		if info, err := os.Stat(resumeFile); err == nil && info.Size() > 100_000 {
			break
		} else if time.Now().After(deadline) {
			t.Fatal("no tiles were kept")
		}
		time.Sleep(100 * time.Millisecond)
		must(t, command.Process.Signal(syscall.SIGCONT))
		time.Sleep(10 * time.Millisecond)
	}
	must(t, command.Process.Kill())
	_ = command.Wait()
	const line = "predict samples.csv --value zinc " + options + given
	kept := read(t, resumeFile)
	mention(t, succeed(t, line+" --out a").stdout, "Resumed")
	succeed(t, line+" --out b")
	sameResult(t, "a", "b")

	write(t, resumeFile, kept)
	if o := succeed(t, line+" --out a --overwrite --support point"); strings.Contains(o.stdout, "Resumed") {
		t.Error("another job's tiles were reused")
	}
}

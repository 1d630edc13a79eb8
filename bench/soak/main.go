//go:build linux

// Command soak drops files on the watch daemon while killing it at random, and
// checks every outcome against a direct run. With -latency it times Meuse drops instead.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

func main() {
	program := flag.String("program", "", "the geokrige-gis to test; built from this checkout if not given")
	drops := flag.Int("drops", 300, "files to drop, a tenth of them broken")
	kills := flag.Int("kills", 30, "times to kill the daemon")
	seed := flag.Uint64("seed", 1, "seed of the samples and of the kills")
	latency := flag.String("latency", "", "time drops of the Meuse example in this `folder`, such as examples/meuse")
	flag.Parse()
	dir, err := os.MkdirTemp("", "soak-")
	if err == nil && *program == "" {
		*program, err = build(dir)
	}
	if err == nil && *latency != "" {
		err = timeMeuse(*program, dir, *latency, os.Stdout)
	} else if err == nil {
		err = soak{*program, dir, *drops, *kills, *seed}.run(os.Stdout)
	}
	if err == nil {
		err = os.RemoveAll(dir)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%v\nThe files are in %s\n", err, dir)
		os.Exit(1)
	}
}

func build(dir string) (string, error) {
	program := filepath.Join(dir, "geokrige-gis")
	return program, execute("go", "build", "-buildvcs=false", "-o", program, "github.com/geokrige/geokrige-gis/cmd/geokrige-gis")
}

func execute(program string, args ...string) error {
	if output, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %v: %w: %s", program, args, err, output)
	}
	return nil
}

func makeSite(root, job string) error {
	return errors.Join(os.MkdirAll(filepath.Join(root, "inbox"), 0o777), os.WriteFile(filepath.Join(root, "job.toml"), []byte(job), 0o666))
}

func start(program, root string, options ...string) (*exec.Cmd, error) {
	daemon := exec.Command(program, append([]string{"watch", root}, options...)...)
	return daemon, daemon.Start()
}

// kill returns an error if the daemon had already stopped by itself.
func kill(daemon *exec.Cmd) error {
	_ = daemon.Process.Kill() // the state after Wait tells
	if _ = daemon.Wait(); daemon.ProcessState.Exited() {
		return fmt.Errorf("the daemon stopped by itself: %v", daemon.ProcessState)
	}
	return nil
}

func list(dir string) []string {
	entries, _ := os.ReadDir(dir) // a folder that is not there yet is empty
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

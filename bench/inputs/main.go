//go:build linux

// Inputs runs the program under a 2 GB memory cap on input past each stated
// limit, and on large tables, and prints the time and peak memory of each run.
// It needs prlimit, ogr2ogr and 2 GB of temporary disk space.
//
//	go build ./cmd/geokrige-gis && go run ./bench/inputs -program ./geokrige-gis
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

func main() {
	program := flag.String("program", "./geokrige-gis", "the program to measure")
	only := flag.String("only", "", "run the trials whose name holds this text")
	flag.Parse()
	path, err := filepath.Abs(*program)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| Input | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|")
	var failures error
	for _, t := range trials {
		if !strings.Contains(t.name, *only) {
			continue
		}
		if err := t.run(path); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", t.name, err))
		}
	}
	if failures != nil {
		log.Fatal(failures)
	}
}

// A trial is one run of predict.
type trial struct {
	name, arguments string
	// refusal is part of the message expected, or "" if the run should succeed.
	refusal string
	prepare func(dir string) error
}

func (t trial) run(program string) error {
	dir, err := os.MkdirTemp("", "geokrige-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // nothing to be done about it
	if err := errors.Join(survey("few.csv", 20)(dir), t.prepare(dir)); err != nil {
		return err
	}
	// The cap is on writable memory: Go reserves far more address space than it uses.
	capped := []string{"--data=2000000000", program, "predict", "--value", "zinc", "--variogram", "nugget(1)+exp(9,200)", "--out", "out"}
	command := exec.Command("prlimit", append(capped, strings.Fields(t.arguments)...)...)
	command.Dir = dir
	start := time.Now()
	output, err := command.CombinedOutput()
	took, state := time.Since(start), command.ProcessState
	if t.refusal == "" && err != nil || t.refusal != "" && (state.ExitCode() != 2 || !strings.Contains(string(output), t.refusal)) {
		return fmt.Errorf("%v: %.400s", state, output)
	}
	fmt.Printf("| %s | %.2f | %.2f | %d |\n", t.name, took.Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), state.SysUsage().(*syscall.Rusage).Maxrss*1024/1e6)
	return nil
}

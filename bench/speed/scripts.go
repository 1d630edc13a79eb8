package main

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

//go:embed peers/*.R peers/*.py
var scripts embed.FS

func (b bench) unpackScripts() error {
	names, err := fs.Glob(scripts, "peers/*")
	err = errors.Join(err, os.MkdirAll(filepath.Join(b.dir, "peers"), 0o777))
	for _, name := range names {
		text, fault := scripts.ReadFile(name)
		err = errors.Join(err, fault, os.WriteFile(filepath.Join(b.dir, name), text, 0o666))
	}
	return err
}

func (b bench) runR(a assignment) (trial, error) {
	return a.runScript("Rscript", filepath.Join(b.dir, "peers", "gstat.R"))
}

func (b bench) runPython(a assignment) (trial, error) {
	return a.runScript(b.python, filepath.Join(b.dir, "peers", "run.py"))
}

// runScript gives a script its job as NAME=VALUE, and reads the answers.csv and times.csv that it leaves.
func (a assignment) runScript(interpreter, script string) (trial, error) {
	args := []string{script}
	for key, value := range map[string]any{
		"peer": a.peer, "task": a.task, "everyday": a.everyday, "samples": filepath.Join(a.dir, "samples.csv"), "folder": a.own,
		"threads": a.threads, "neighbours": a.neighbours, "block": a.block, "cell": a.site().CellSize(),
		"threshold": square.Threshold, "nugget": square.Nugget, "sill": square.Sill, "scale": square.Scale,
	} {
		args = append(args, fmt.Sprint(key, "=", value))
	}
	var environment []string
	for _, library := range []string{"OMP", "OPENBLAS", "RAYON"} {
		environment = append(environment, fmt.Sprint(library, "_NUM_THREADS=", a.threads))
	}
	cost, err := process.RunWith(environment, interpreter, args...)
	if err != nil {
		return trial{}, err
	}
	times, err := readColumns(filepath.Join(a.own, "times.csv"), "set_up", "set_up_cpu", "strip", "strip_cpu")
	if err != nil {
		return trial{}, err
	}
	answers, err := readColumns(filepath.Join(a.own, "answers.csv"))
	return trial{
		setUp:  process.Cost{Seconds: times["set_up"][0], CPUSeconds: times["set_up_cpu"][0]},
		strip:  process.Cost{Seconds: times["strip"][0], CPUSeconds: times["strip_cpu"][0]},
		peakMB: cost.PeakMB, answers: answers,
	}, err
}

// Package mapper runs a site's job on one drop, in the watch daemon's child process.
package mapper

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command/catalog"
	"github.com/geokrige/geokrige-gis/internal/job"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// siteJob is a job that lacks only its samples and its output folder.
type siteJob struct{ job.Job }

func (j siteJob) set(name, value string) {
	j.Values[option.Find(j.Command.Options, name)] = []string{value}
}

// CheckJob returns an error unless text, in dir, is a job that needs only samples and an output folder.
func CheckJob(text, dir string) error {
	_, err := parse(text, dir)
	return err
}

func parse(text, dir string) (j siteJob, err error) {
	file, err := option.ParseJob([]byte(text))
	if err != nil {
		return j, err
	}
	if j.Command, err = catalog.Find(file.Command); err != nil {
		return j, err
	}
	if j.Values, err = file.Values(j.Command.Options, dir); err != nil {
		return j, err
	}
	for _, o := range j.Command.Options {
		switch {
		case o.Name == "samples" || o.Name == "out":
			delete(j.Values, o) // the daemon warns of these
		case j.Command.Needs(o, j.Values) && !j.Values.Has(o):
			return j, fmt.Errorf(`%[1]s is not set: add a line such as %[1]s = "%[2]s"`, o.Name, o.Placeholder)
		}
	}
	for _, input := range j.Values.Inputs(j.Command.Options) {
		if _, err := os.Stat(input.Path); err != nil {
			return j, fmt.Errorf("%s: %w: check the path", input.Option.Name, err)
		}
	}
	return j, nil
}

// Map carries out an order.
func Map(order watch.Order) (outcome watch.Outcome, err error) {
	j, err := parse(order.Job, order.Site)
	if err == nil {
		err = gisio.LoadGDAL()
	}
	if err != nil {
		return outcome, siteError(err)
	}
	own := j.Values.Inputs(j.Command.Options)
	samples, err := watch.SamplesIn(order.Input)
	if err != nil {
		return outcome, engine.InputErrorf("%w", err)
	}
	j.set("out", order.Out)
	j.Destination = order.FinalOut
	if order.Accumulate {
		outcome, err = accumulate(j, order, samples)
	} else if err = j.run(samples); err == nil {
		outcome.Warnings, err = warningsOf(order.Out)
	}
	for _, input := range own {
		if errors.Is(err, engine.ErrInput) && blamed(err) == input.Path {
			return outcome, siteError(err)
		}
	}
	if err != nil {
		return outcome, err
	}
	return outcome, relocate(order)
}

func warningsOf(result string) ([]string, error) {
	data, err := os.ReadFile(filepath.Join(result, stage.ManifestName))
	if err != nil {
		return nil, err
	}
	var record struct{ Warnings []string }
	err = json.Unmarshal(data, &record)
	return record.Warnings, err
}

// blamed returns the path of the file at fault, or "".
func blamed(err error) string {
	if failure, ok := errors.AsType[*note.FileError](err); ok {
		return failure.Path
	}
	return ""
}

func siteError(err error) error { return fmt.Errorf("%w; %w", err, watch.ErrSite) }

// run is not cancelled from within: the daemon kills the process.
func (j siteJob) run(samples string) error {
	j.set("samples", samples)
	return j.Run(context.Background(), io.Discard, progress.New(io.Discard, "none"))
}

// relocate makes the result name its samples where they are about to be, and
// gets it onto the disk before the daemon calls it done.
func relocate(order watch.Order) error {
	return filepath.WalkDir(order.Out, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if name := entry.Name(); name == "job.toml" || name == stage.ManifestName || name == "report.html" {
			text, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			// Only the daemon's own folder names differ, and of those only a backslash is ever escaped, or made a slash.
			for _, slash := range []string{`\\`, `\`, "/"} {
				spell := func(dir string) []byte { return []byte(strings.ReplaceAll(dir[len(order.Site):], `\`, slash)) }
				text = bytes.ReplaceAll(text, spell(order.Input), spell(order.Done))
				text = bytes.ReplaceAll(text, spell(order.Joined), spell(order.FinalJoined))
			}
			if err := os.WriteFile(path, text, 0o666); err != nil {
				return err
			}
		}
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(file.Sync(), file.Close())
	})
}

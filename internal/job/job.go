// Package job takes a command and its options to a whole folder of results: it
// loads job files, stages, shards and resumes. It knows no command's insides.
package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/catalog"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/shard"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

const (
	maxJobBytes = 1 << 20
	// patience is how long a cancelled run may take to wind itself up.
	patience = 2 * time.Second
)

// Version is the program's release. A build may set it with -ldflags -X.
var Version = "0.2.0"

// Revision returns the commit that the program was built from, or "".
func Revision() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return setting.Value
			}
		}
	}
	return ""
}

// Job is a command with values for its options.
type Job struct {
	Command *command.Command
	Values  option.Values
	// Destination, unless it is "", is where the output folder will be moved to.
	Destination string

	recoded bool // its file was read as Windows-1252
}

// Load reads a job file. The overrides take the place of the file's values.
func Load(path string, overrides option.Values) (Job, error) {
	job, err := load(path)
	if err != nil {
		return Job{}, fmt.Errorf("%s: %w", path, err)
	}
	maps.Copy(job.Values, overrides)
	return job, nil
}

func load(path string) (Job, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxJobBytes {
		return Job{}, engine.InputErrorf("this is too large to be a job file: give a .toml file")
	}
	data, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return Job{}, engine.InputErrorf("%w: give the path of a job file", failure.Err)
	}
	file, err := option.ParseJob(data)
	if err != nil {
		return Job{}, err
	}
	c, err := catalog.Find(file.Command)
	if err != nil {
		return Job{}, err
	}
	values, err := file.Values(c.Options, filepath.Dir(path))
	return Job{Command: c, Values: values, recoded: file.Recoded}, err
}

// ProgressMode returns the value of --progress.
func (j Job) ProgressMode() string { return j.Values.Text(command.OptProgress) }

// Run carries out the job, replaces the result in its output folder, and prints
// a summary to stdout. After an error the folder is as it was.
func (j Job) Run(ctx context.Context, stdout io.Writer, reporter *progress.Reporter) error {
	if err := j.Command.Require(j.Values); err != nil {
		return err
	}
	return j.finish(ctx, &division{job: j, share: shard.Share{Count: 1}, resume: newResumeFile(j.Out())}, stdout, reporter)
}

// finish runs the job to its result.
func (j Job) finish(ctx context.Context, d *division, stdout io.Writer, reporter *progress.Reporter) error {
	return j.inFolder(ctx, j.Out(), d, reporter, func(out *stage.Stage, summary present.Summary) error {
		if err := out.Await(ctx, reporter.Warn); err != nil {
			return err
		}
		if err := out.Commit(); err != nil {
			return err
		}
		reporter.End()
		reporter.Begin("done", 1, 1)
		reporter.Add(1)
		summary.Print(stdout)
		return nil
	})
}

// inFolder stages the run in a folder that it has to itself, and then concludes.
func (j Job) inFolder(ctx context.Context, dir string, d *division, reporter *progress.Reporter, conclude func(*stage.Stage, present.Summary) error) (err error) {
	defer reporter.End()
	var inputs []string
	for _, file := range j.Values.Inputs(j.Command.Options) {
		if _, err := os.Stat(file.Path); errors.Is(err, fs.ErrNotExist) {
			return engine.InputErrorf("%s does not exist: check the path given for %v", file.Path, file.Option)
		}
		inputs = append(inputs, file.Path)
	}
	out, err := stage.Open(dir, j.Overwrites(), inputs)
	if err != nil {
		return err
	}
	defer func() {
		if d.resume != nil && d.resume.close(errors.Is(err, context.Canceled)) {
			reporter.Warn("the finished tiles are kept, and the same command will resume from them")
		}
		err = errors.Join(err, d.close(), out.Close())
	}()

	var summary present.Summary
	err = interruptible(ctx, func() (err error) {
		summary, err = j.stage(ctx, output.In(out), d, reporter)
		return err
	})
	if err != nil {
		return err
	}
	return conclude(out, summary)
}

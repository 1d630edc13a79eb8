// Package job turns a command and its options into a folder of results.
//
// The stages are methods of run, which commands put together: read the survey
// and the targets, choose the working CRS, fit, predict, write.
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
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/shard"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

const (
	jobName     = "job.toml"
	maxJobBytes = 1 << 20
	// patience is how long a cancelled run may take to wind itself up.
	patience = 2 * time.Second
)

// Job is a command with values for its options.
type Job struct {
	Command *Command
	Values  option.Values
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
	if file.Command == "" {
		file.Command = predictCommand.Name
	}
	var names []string
	for _, command := range Commands {
		if strings.EqualFold(command.Name, file.Command) {
			values, err := file.Values(command.Options, filepath.Dir(path))
			return Job{command, values}, err
		}
		names = append(names, command.Name)
	}
	return Job{}, engine.InputErrorf("command is %q: it must be one of %s", file.Command, strings.Join(names, ", "))
}

// ProgressMode returns the value of --progress.
func (j Job) ProgressMode() string { return j.Values.Text(optProgress) }

// run is one execution of a job.
type run struct {
	option.Values
	command  *Command
	ctx      context.Context
	out      folder
	progress *progress.Reporter
	record   record
	findings findings
	division *division
	// summary holds the lines for standard output, each a label and its text.
	summary [][2]string
	// site and survey are kept by readSamples.
	site   *site
	survey *survey

	// A run of several analytes has a run for each.
	analytes []*run
	// analyte names such a run, as typed, and later counts those after it.
	analyte string
	later   int
	// spent is the share of this run that its stages so far have taken.
	spent float64
}

// Run carries out the job, replaces the result in its output folder, and prints
// a summary to stdout. After an error the folder is as it was.
func (j Job) Run(ctx context.Context, stdout io.Writer, reporter *progress.Reporter) error {
	if err := j.Values.Require(j.Command.Options); err != nil {
		return err
	}
	return j.finish(ctx, &division{job: j, share: shard.Share{Count: 1}, resume: newResumeFile(j.Out())}, stdout, reporter)
}

// finish runs the job to its result.
func (j Job) finish(ctx context.Context, d *division, stdout io.Writer, reporter *progress.Reporter) error {
	return j.inFolder(ctx, j.Out(), d, reporter, func(r *run) error {
		if err := r.out.whole.Commit(); err != nil {
			return err
		}
		reporter.End()
		reporter.Begin("done", 1, 1)
		reporter.Add(1)
		if n := int(d.reused.Load()); n > 0 && d.role == alone {
			r.say("Resumed", "%s of an earlier try were reused", count(n, "finished piece"))
		}
		r.printSummary(stdout)
		return nil
	})
}

// inFolder stages the run in a folder that it has to itself, and then concludes.
func (j Job) inFolder(ctx context.Context, dir string, d *division, reporter *progress.Reporter, conclude func(*run) error) (err error) {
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

	r := &run{Values: j.Values, command: j.Command, ctx: ctx, out: folder{whole: out}, progress: reporter, division: d}
	r.record = newRecord(j.Command.Name, r.threads())
	if _, _, warning := engine.Backend(); warning != "" {
		r.warn(warning)
	}
	if err := interruptible(ctx, r.stageResult); err != nil {
		return err
	}
	return conclude(r)
}

// interruptible runs work and turns its panic into an error. It gives up on
// work that ignores a cancellation, as one long call into a C library does.
func interruptible(ctx context.Context, work func() error) error {
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				err = PanicError(cause)
			}
		}()
		err = shortenPanic(work())
	}()
	select {
	case <-done:
		if ctx.Err() == nil {
			return err
		}
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(patience):
		}
	}
	return ctx.Err()
}

// PanicError describes a recovered panic. Call it in the deferred function.
func PanicError(cause any) error {
	return shortenPanic(fmt.Errorf("internal error: %v\n%s", cause, debug.Stack()))
}

// shortenPanic gives an error that ends in a stack, as those of [grid.Run]'s
// workers do, one line, unless the stack was asked for.
func shortenPanic(err error) error {
	if err == nil || errors.Is(err, engine.ErrInput) || os.Getenv("GEOKRIGE_TRACE") != "" {
		return err
	}
	if message, _, hasStack := strings.Cut(err.Error(), "\ngoroutine "); hasStack {
		return fmt.Errorf("%s. This is a bug: run again with GEOKRIGE_TRACE=1 and report what it prints", message)
	}
	return err
}

func (r *run) stageResult() error {
	if err := r.out.Reserve(jobName); err != nil {
		return err
	}
	if r.reporting() {
		if err := r.out.Reserve(reportName); err != nil {
			return err
		}
	}
	stageOutputs := r.command.run
	if len(r.Values[optValue]) > 1 {
		stageOutputs = (*run).stageAnalytes
	}
	if err := stageOutputs(r); err != nil || r.division.isPartial() {
		return err
	}
	if err := r.writeReport(); err != nil {
		return err
	}
	// With "." the folder can be moved or copied and the job still means it.
	if err := r.out.WriteFile(jobName, Job{r.command, r.Values}.text(".")); err != nil {
		return err
	}
	if r.division.role == merging {
		r.record.Fingerprint = r.division.fingerprint
	}
	return r.writeRecord()
}

func (r *run) threads() int {
	if r.Has(optThreads) {
		return r.Int(optThreads)
	}
	return runtime.GOMAXPROCS(0)
}

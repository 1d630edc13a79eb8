// Package slurm submits what is missing of a sharded job: the fit, a job array
// and the merge. It keeps no state of its own: the shards' folder tells what is
// done, and the queue what is under way.
package slurm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/shard"
)

// script runs every step. Paths reach it as arguments, and so stay text.
const script = `#!/bin/sh
# Arguments: the step, the number of shards, then the command.
step=$1 shards=$2
shift 2
case $step in
fit) set -- "$@" "--shard=fit/$shards" ;;
shard) set -- "$@" "--shard=$SLURM_ARRAY_TASK_ID/$shards" ;;
esac
exec "$@" ${SLURM_CPUS_PER_TASK:+"--threads=$SLURM_CPUS_PER_TASK"}
`

// Job is a job whose plan is in its shards' folder.
type Job struct {
	// Program and Out are absolute paths that every node can reach.
	Program, Out string
	Plan         shard.Plan
	Overwrite    bool
	// Arguments are passed to every sbatch.
	Arguments []string
}

// Logs returns the folder of the steps' output.
func (j Job) Logs() string { return filepath.Join(j.Out, "slurm") }

// name tells this job's steps from all others in the queue.
func (j Job) name(step string) string {
	return fmt.Sprintf("geokrige-%.5x-%s", sha256.Sum256([]byte(j.Out+j.Plan.Fingerprint)), step)
}

// Check returns an error if Slurm's commands are missing.
func Check() error {
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return engine.InputErrorf("%s is not on PATH: run this on a machine that submits to Slurm, or use run --shard and merge", tool)
		}
	}
	return nil
}

func call(ctx context.Context, tool string, arguments ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, tool, arguments...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil && ctx.Err() == nil {
		return "", fmt.Errorf("%s failed (%w): %s", tool, err, strings.TrimSpace(complaint.String()))
	}
	return strings.TrimSpace(string(output)), ctx.Err()
}

// task is a step in the queue. An ending one has stopped, but still holds its files.
type task struct {
	step, id, array string
	index           int
	ending          bool
}

func (j Job) queue(ctx context.Context) (tasks []task, err error) {
	names := j.name("fit") + "," + j.name("shard") + "," + j.name("merge")
	output, err := call(ctx, "squeue", "--noheader", "--array", "--all", "--name="+names, "--format=%j %i %F %K %T")
	for line := range strings.Lines(output) {
		if f := strings.Fields(line); len(f) == 5 {
			index, _ := strconv.Atoi(f[3])
			tasks = append(tasks, task{strings.TrimPrefix(f[0], j.name("")), f[1], f[2], index, f[4] == "COMPLETING"})
		}
	}
	return tasks, err
}

// Submit submits the steps that are neither done nor under way, and says which.
func (j Job) Submit(ctx context.Context, stdout io.Writer) error {
	folder := shard.In(j.Out)
	unlock, err := folder.Lock(ctx, "plan")
	if err != nil {
		return err
	}
	defer unlock()
	// The queue comes first: a step that ends in between then counts as either.
	tasks, err := j.queue(ctx)
	if err != nil {
		return err
	}
	missing := folder.Missing(j.Plan)
	var fits, merges, arrays, shardWaits []string
	for _, t := range tasks {
		switch {
		case t.ending:
			shardWaits = append(shardWaits, "afterany:"+t.id)
		case t.step == "fit":
			fits = append(fits, t.id)
		case t.step == "merge":
			merges = append(merges, t.id)
		default:
			missing, arrays = slices.DeleteFunc(missing, func(i int) bool { return i == t.index }), append(arrays, "afterany:"+t.array)
		}
	}
	if len(missing) == 0 && len(merges) > 0 {
		_, err := fmt.Fprintln(stdout, "Every step is done or under way; nothing was submitted.")
		return err
	}
	if len(merges) > 0 { // which would not wait for the new shards
		if _, err := call(ctx, "scancel", merges...); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		if len(fits) == 0 && !folder.IsFinished(0) {
			id, err := j.submit(ctx, stdout, "fit", nil, nil)
			if err != nil {
				return err
			}
			fits = []string{id}
		}
		for _, id := range fits {
			shardWaits = append(shardWaits, "afterok:"+id)
		}
		id, err := j.submit(ctx, stdout, "shard", missing, shardWaits)
		if err != nil {
			return err
		}
		arrays = append(arrays, "afterany:"+id)
	}
	// The merge runs whatever became of the shards, and names any that failed.
	_, err = j.submit(ctx, stdout, "merge", nil, arrays)
	return err
}

func (j Job) submit(ctx context.Context, stdout io.Writer, step string, shards []int, after []string) (id string, err error) {
	path := filepath.Join(j.Logs(), "step.sh")
	if err := errors.Join(os.MkdirAll(j.Logs(), 0o777), os.WriteFile(path, []byte(script), 0o666)); err != nil {
		return "", err
	}
	what, log, command := step, step+"-%j.log", []string{j.Program, "run", shard.In(j.Out).Job()}
	arguments := append(slices.Clone(j.Arguments), "--parsable", "--kill-on-invalid-dep=yes", "--job-name="+j.name(step), "--chdir="+j.Logs())
	if shards != nil {
		what, log, arguments = "shards "+shard.List(shards), "shard-%a-%A.log", append(arguments, "--array="+shard.List(shards))
	}
	if slices.Sort(after); len(after) > 0 {
		arguments = append(arguments, "--dependency="+strings.Join(slices.Compact(after), ","))
	}
	if step == "merge" {
		command = []string{j.Program, "merge", j.Out}
	}
	if j.Overwrite {
		command = append(command, "--overwrite")
	}
	output, err := call(ctx, "sbatch", slices.Concat(arguments, []string{"--output=" + log, path, step, strconv.Itoa(j.Plan.Count)}, command)...)
	if err != nil {
		return "", err
	}
	id, _, _ = strings.Cut(output[strings.LastIndexByte(output, '\n')+1:], ";")
	_, err = fmt.Fprintf(stdout, "Submitted %s as job %s.\n", what, id)
	return id, err
}

// Wait returns once no step is in the queue. It asks less and less often, to
// spare the controller.
func (j Job) Wait(ctx context.Context) error {
	for pause := time.Second / 2; ; pause = min(pause*6/5, 30*time.Second) {
		if tasks, err := j.queue(ctx); err != nil || len(tasks) == 0 {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

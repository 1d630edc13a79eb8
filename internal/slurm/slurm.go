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
	if tool != "sbatch" {
		// SQUEUE_STATES, SCANCEL_PARTITION and their kin would hide steps.
		command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, strings.ToUpper(tool)+"_") })
	}
	output, err := command.Output()
	if err != nil && ctx.Err() == nil {
		return "", fmt.Errorf("%s failed (%w): %s", tool, err, strings.TrimSpace(complaint.String()))
	}
	return strings.TrimSpace(string(output)), ctx.Err()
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
		j.keepTo(t.cluster)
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
		if _, err := call(ctx, "scancel", on(j.clusters(), merges...)...); err != nil {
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

// keepTo sends all further steps to one cluster, since a step can wait only for others there.
func (j *Job) keepTo(cluster string) {
	if named := j.clusters(); named != "" && named != cluster {
		j.Arguments = slices.Concat(j.Arguments, on(cluster))
	}
}

func (j *Job) submit(ctx context.Context, stdout io.Writer, step string, shards []int, after []string) (id string, err error) {
	path := filepath.Join(j.Logs(), "step.sh")
	if err := errors.Join(os.MkdirAll(j.Logs(), 0o777), os.WriteFile(path, []byte(script), 0o666)); err != nil {
		return "", err
	}
	what, log, command := step, step+"-%j.log", []string{j.Program, "run", shard.In(j.Out).Job()}
	arguments := append(slices.Concat(j.Arguments, on(j.clusters())), "--parsable", "--kill-on-invalid-dep=yes", "--job-name="+j.name(step), "--chdir="+j.Logs())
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
	id, cluster, _ := strings.Cut(output[strings.LastIndexByte(output, '\n')+1:], ";")
	j.keepTo(cluster)
	_, err = fmt.Fprintf(stdout, "Submitted %s as job %s.\n", what, id)
	return id, err
}

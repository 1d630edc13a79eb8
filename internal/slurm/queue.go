package slurm

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// outage is how long squeue may keep failing, as while the controller restarts, before a wait ends.
const outage = 30 * time.Minute

// task is a step in the queue. An ending one has stopped, but still holds its files.
type task struct {
	step, id, array string
	index           int
	ending          bool
	// cluster is empty unless clusters were named.
	cluster string
}

// clusters returns those that the user has named for sbatch, or "".
func (j Job) clusters() string {
	named := cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
	for i, argument := range j.Arguments {
		option, value, joined := strings.Cut(argument, "=")
		switch {
		case option == "--clusters" || option == "--cluster" || argument == "-M":
			if named = value; !joined && i+1 < len(j.Arguments) {
				named = j.Arguments[i+1]
			}
		case strings.HasPrefix(argument, "-M"):
			named = argument[2:]
		}
	}
	return named
}

// on adds the clusters, if there are any, to a tool's arguments.
func on(clusters string, arguments ...string) []string {
	if clusters == "" {
		return arguments
	}
	return append([]string{"--clusters=" + clusters}, arguments...)
}

func (j Job) queue(ctx context.Context) (tasks []task, err error) {
	names := j.name("fit") + "," + j.name("shard") + "," + j.name("merge")
	// The headers are wanted, since they say whose queue follows.
	output, err := call(ctx, "squeue", on(j.clusters(), "--array", "--all", "--name="+names, "--format=%j %i %F %K %T")...)
	cluster := ""
	for line := range strings.Lines(output) {
		switch f := strings.Fields(line); {
		case len(f) == 2 && f[0] == "CLUSTER:":
			cluster = f[1]
		case len(f) == 5 && strings.HasPrefix(f[0], j.name("")):
			index, _ := strconv.Atoi(f[3])
			tasks = append(tasks, task{strings.TrimPrefix(f[0], j.name("")), f[1], f[2], index, f[4] == "COMPLETING", cluster})
		}
	}
	return tasks, err
}

// Wait returns once no step is in the queue. It asks less and less often, to
// spare the controller, and warns when squeue starts to fail.
func (j Job) Wait(ctx context.Context, warn func(message string)) error {
	var failingSince time.Time
	for pause := time.Second / 2; ; pause = min(pause*6/5, 30*time.Second) {
		tasks, err := j.queue(ctx)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil && len(tasks) == 0:
			return nil
		case err == nil:
			failingSince = time.Time{}
		case failingSince.IsZero():
			failingSince = time.Now()
			warn(fmt.Sprintf("%v; still waiting", err))
		case time.Since(failingSince) > outage:
			return fmt.Errorf("for %.0f minutes, %w: the steps may go on, so run this command again when Slurm answers", outage.Minutes(), err)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/job"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/shard"
	"github.com/geokrige/geokrige-gis/internal/slurm"
)

var (
	optShard = &option.Option{
		Name: "shard", Group: "Run", Kind: option.Text, Placeholder: "I/N", Label: "Shard",
		Help: "Compute only the I-th of N shares of a predict job, from 1/N to N/N; merge then writes the result. fit/N only fits the model that the shards share.",
	}
	optShards = &option.Option{
		Name: "shards", Group: "Run", Kind: option.Integer, Placeholder: "N", Required: true, Above: new(0.0), Below: new(shard.MaxCount + 1.0),
		Label: "Shards", Help: "How many parts to compute the job in.",
	}
	optWait = &option.Option{
		Name: "wait", Group: "Run", Kind: option.Switch, Label: "Wait",
		Help: "Return when the steps have ended, with status 0 if the result is there.",
	}
)

// reporter marks the end of usage errors.
func (in *invocation) reporter(mode string) *progress.Reporter {
	in.started, in.progressMode = true, mode
	return progress.New(in.stderr, mode)
}

func (in *invocation) runShard(cmd *cobra.Command, j job.Job) error {
	share, err := shard.Parse(j.Values.Text(optShard))
	if err != nil {
		return err
	}
	return j.RunShard(cmd.Context(), share, in.stdout, in.reporter(j.ProgressMode()))
}

func (in *invocation) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge DIR [options]",
		Short: "Write the result of a job that was run in shards",
		Long: "Checks that all shards in an output folder are there and belong to the same job, writes the\n" +
			"result that a single run would give, and removes the shards.",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("merge takes one folder, and got %d", len(args))
			}
			return nil
		},
	}
	flags := addFlags(cmd, job.MergeOptions, []command.Example{{Purpose: "After run job.toml --shard 1/2 and --shard 2/2", Arguments: "merge result"}})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		overrides, err := flags.values(nil)
		if err != nil {
			return err
		}
		return job.Merge(cmd.Context(), args[0], overrides, in.stdout, in.reporter(job.Job{Values: overrides}.ProgressMode()))
	}
	return cmd
}

func (in *invocation) slurmCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "slurm JOB.toml --shards N [options] [-- SBATCH-ARGS]",
		Short: "Run a job in shards on a Slurm cluster",
		Long: "Submits the fit, a job array of shards, and their merge. Run again, it submits only what is\n" +
			"missing. The program, the inputs and the output folder must have the same paths on all nodes.",
		Args: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash != 1 && (dash >= 0 || len(args) != 1) {
				return errors.New("slurm takes one job file, and any arguments for sbatch after --")
			}
			return nil
		},
	}
	// Each step uses the cores that Slurm gives it.
	options := slices.DeleteFunc(slices.Clone(command.RunOptions), func(o *option.Option) bool { return o.Name == "threads" })
	flags := addFlags(cmd, append([]*option.Option{optShards, optWait}, options...), []command.Example{
		{Purpose: "Forty shards of eight cores each", Arguments: "slurm job.toml --shards 40 -- --cpus-per-task=8 --time=1:00:00"},
	})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		values, err := flags.values(nil)
		if err != nil {
			return err
		}
		if err := errors.Join(values.Require([]*option.Option{optShards}), slurm.Check()); err != nil {
			return err
		}
		j, err := job.Load(args[0], values)
		if err != nil {
			return err
		}
		return in.submit(cmd, j, args[1:])
	}
	return cmd
}

func (in *invocation) submit(cmd *cobra.Command, j job.Job, sbatchArguments []string) error {
	ctx := cmd.Context()
	reporter := in.reporter(j.ProgressMode())
	plan, done, err := j.Plan(ctx, j.Values.Int(optShards), reporter)
	if err != nil {
		return err
	}
	if !done {
		program, err := os.Executable()
		if err != nil {
			return err
		}
		steps := slurm.Job{Program: program, Out: j.Out(), Plan: plan, Overwrite: j.Overwrites(), Arguments: sbatchArguments}
		if err := steps.Submit(ctx, in.stdout); err != nil || !j.Values.Bool(optWait) {
			return err
		}
		if err := steps.Wait(ctx, reporter.Warn); ctx.Err() != nil {
			return errors.New("stopped waiting: the steps go on in Slurm")
		} else if err != nil {
			return err
		}
		if _, unmerged := shard.In(j.Out()).Plan(); unmerged == nil || !job.IsMerged(j.Out(), plan) {
			what := "the merge"
			if missing := shard.In(j.Out()).Missing(plan); missing != nil {
				what = "shard " + shard.List(missing)
			}
			return fmt.Errorf("%s did not finish: read the logs in %s, and run this command again to submit what is missing", what, steps.Logs())
		}
	}
	_, err = fmt.Fprintf(in.stdout, "The result is in %s.\n", j.Out())
	return err
}

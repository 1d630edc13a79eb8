package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/catalog"
	"github.com/geokrige/geokrige-gis/internal/doctor"
	"github.com/geokrige/geokrige-gis/internal/job"
	"github.com/geokrige/geokrige-gis/internal/option"
)

func (in *invocation) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "geokrige-gis",
		Long:          "geokrige-gis turns sample points into maps and parcel decisions.",
		Example:       strings.TrimRight(command.FormatExamples(catalog.Commands[0].Examples[:2], "  "), "\n"),
		Version:       job.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(in.stdout)
	root.SetErr(in.stderr)
	for _, declared := range catalog.Commands {
		root.AddCommand(in.analysisCommand(declared))
	}
	root.AddCommand(in.inspectCommand(), in.runCommand(), in.mergeCommand(), in.slurmCommand(), in.watchCommand(), in.describeCommand(), in.doctorCommand(), in.versionCommand())
	root.AddCommand(in.manCommand())
	return root
}

func (in *invocation) analysisCommand(declared *command.Command) *cobra.Command {
	cmd := &cobra.Command{Use: declared.Usage(), Short: declared.Summary, Long: declared.Help}
	flags := addFlags(cmd, declared.Options, declared.Examples)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		values, err := flags.values(args)
		if err != nil {
			return err
		}
		return in.runJob(cmd, job.Job{Command: declared, Values: values})
	}
	return cmd
}

func (in *invocation) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run JOB.toml [options]",
		Short: "Run a job file, or repeat an earlier run",
		Long: "Runs the command in a job file. Every result folder has one, job.toml, that repeats its run.\n" +
			"Its keys are the command's long options. Options given here take the place of the file's.",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("run takes one job file, and got %d", len(args))
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt),
	}
	flags := addFlags(cmd, append(slices.Clone(command.RunOptions), optShard), []command.Example{
		{Purpose: "Repeat a run after the samples have changed", Arguments: "run result/job.toml --overwrite"},
		{Purpose: "Repeat it into another folder", Arguments: "run result/job.toml --out again"},
		{Purpose: "Compute the second of eight shards, for merge", Arguments: "run job.toml --shard 2/8"},
	})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		overrides, err := flags.values(nil)
		if err != nil {
			return err
		}
		loaded, err := job.Load(args[0], overrides)
		if err != nil {
			return err
		}
		if loaded.Values.Has(optShard) {
			return in.runShard(cmd, loaded)
		}
		return in.runJob(cmd, loaded)
	}
	return cmd
}

func (in *invocation) runJob(cmd *cobra.Command, j job.Job) error {
	return j.Run(cmd.Context(), in.stdout, in.reporter(j.ProgressMode()))
}

func (in *invocation) describeCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "describe", Short: "List every command, option and output, as Markdown or JSON", Args: cobra.NoArgs}
	asJSON := cmd.Flags().Bool("json", false, "write JSON, for programs that build forms")
	cmd.RunE = func(*cobra.Command, []string) error {
		in.started = true
		if *asJSON {
			return catalog.WriteDescription(in.stdout, job.Version)
		}
		return catalog.WriteReference(in.stdout)
	}
	return cmd
}

func (in *invocation) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use: "doctor", Short: "Check the installation, and say how to mend what is broken", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			in.started = true
			return doctor.Examine(in.stdout)
		},
	}
}

func (in *invocation) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the versions of the program and of GDAL", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			in.started = true
			build := runtime.Version()
			if revision := job.Revision(); revision != "" {
				build += fmt.Sprintf(", commit %.12s", revision)
			}
			_, err := fmt.Fprintf(in.stdout, "geokrige-gis %s (GDAL %s, %s)\n", job.Version, cmp.Or(gisio.GDALVersion(), "not found"), build)
			return err
		},
	}
}

func formatHelp(cmd *cobra.Command, options []*option.Option, examples []command.Example) string {
	return fmt.Sprintf("%s\n\nUsage:\n  geokrige-gis %s\n\nExamples:\n%s%s", cmd.Long, cmd.Use, command.FormatExamples(examples, "  "), option.FormatHelp(options))
}

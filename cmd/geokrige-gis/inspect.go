package main

import (
	"github.com/spf13/cobra"

	"github.com/geokrige/geokrige-gis/internal/command/inspect"
)

func (in *invocation) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE [options]",
		Short: "Show how a file of samples is read, before anything is mapped",
		Long: "Shows the role of each column and each analyte's unit, count, non-detects, range and depths; then what\n" +
			"was left out, what predict would refuse, and a predict line to start from. It writes no file.",
	}
	flags := addFlags(cmd, inspect.Options, inspect.Examples)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		values, err := flags.values(args)
		if err != nil {
			return err
		}
		in.started = true
		report, err := inspect.Examine(values)
		switch {
		case err != nil:
			return err
		case values.Bool(inspect.OptJSON):
			return report.WriteJSON(in.stdout)
		}
		return report.WriteText(in.stdout)
	}
	return cmd
}

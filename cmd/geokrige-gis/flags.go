package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// flagSet collects what was typed for each declared option.
type flagSet struct {
	options []*option.Option
	typed   map[*option.Option]*[]string
}

// addFlags derives a command's flags, help and completion from its options.
func addFlags(cmd *cobra.Command, options []*option.Option, examples []command.Example) flagSet {
	set := flagSet{options, map[*option.Option]*[]string{}}
	flags := cmd.Flags()
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if o := option.Find(options, name); o != nil {
			name = o.Name
		}
		return pflag.NormalizedName(name)
	})
	for _, o := range options {
		if o.Positional {
			continue
		}
		// An array flag, unlike a slice flag, does not split a path at its commas.
		set.typed[o] = flags.StringArray(o.Name, nil, o.Label)
		flags.Lookup(o.Name).Hidden = o.Hidden
		if o.Kind == option.Switch {
			flags.Lookup(o.Name).NoOptDefVal = "true"
		}
		if err := cmd.RegisterFlagCompletionFunc(o.Name, completion(o)); err != nil {
			panic(err) // only an option that is declared twice gets here
		}
	}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		_, _ = io.WriteString(cmd.OutOrStdout(), formatHelp(cmd, options, examples))
	})
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
			return fmt.Errorf("%w%s", err, option.Suggest(options, unknown.GetSpecifiedName(), "--"))
		}
		return err
	})
	return set
}

func completion(o *option.Option) cobra.CompletionFunc {
	switch o.Kind {
	case option.OneOf:
		var choices []cobra.Completion
		for _, c := range o.Choices {
			choices = append(choices, cobra.CompletionWithDesc(c.Name, c.Help))
		}
		return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	case option.Folder:
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case option.PointLayer, option.PolygonLayer, option.ShapeLayer, option.Table, option.Raster, option.RasterOrField:
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	default:
		return cobra.NoFileCompletions
	}
}

// values checks the flags and the positional arguments.
func (s flagSet) values(args []string) (option.Values, error) {
	values := option.Values{}
	for _, o := range s.options {
		var texts []string
		switch {
		case !o.Positional:
			texts = *s.typed[o]
		case len(args) > 0:
			texts, args = args[:1], args[1:]
		}
		if err := values.Set(o, "", texts...); err != nil {
			return nil, err
		}
	}
	if len(args) > 0 {
		return nil, fmt.Errorf("%q belongs to no option: repeat an option for each of its values, and put a path with spaces in quotes", args[0])
	}
	return values, nil
}

// usageMessage puts one of cobra's errors on a line, with a pointer to the help.
func usageMessage(cmd *cobra.Command, err error) string {
	return fmt.Sprintf("%s; see '%s --help'", strings.Join(strings.Fields(err.Error()), " "), cmd.CommandPath())
}

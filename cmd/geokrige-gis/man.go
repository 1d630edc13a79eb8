package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/catalog"
	"github.com/geokrige/geokrige-gis/internal/command/inspect"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// manCommand is for make install and for packagers, and so is hidden.
func (in *invocation) manCommand() *cobra.Command {
	return &cobra.Command{
		Use: "man FOLDER", Short: "Write the man pages into a folder", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			in.started = true
			return writeManPages(cmd.Root(), args[0])
		},
	}
}

func writeManPages(root *cobra.Command, folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	commands := slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool { return !c.IsAvailableCommand() })
	pages := []*manPage{overviewPage(root, commands)}
	for _, cmd := range commands {
		pages = append(pages, commandPage(cmd))
	}
	for _, page := range pages {
		if err := os.WriteFile(filepath.Join(folder, page.name+".1"), []byte(page.String()), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func pageName(cmd *cobra.Command) string {
	return strings.ReplaceAll(cmd.CommandPath(), " ", "-")
}

func overviewPage(root *cobra.Command, commands []*cobra.Command) *manPage {
	page := newManPage(root.Name(), "Turn sample points into maps and parcel decisions", root.Name()+" COMMAND [options]")
	page.section("Description")
	page.prose(root.Long)
	page.section("Commands")
	for _, cmd := range commands {
		page.item(cmd.Name(), fmt.Sprintf("%s. See %s(1).", cmd.Short, pageName(cmd)))
	}
	page.examples(root.Example)
	page.section("Exit status")
	page.item("0", "Success.")
	page.item(fmt.Sprint(exitFailed), "The run failed or was stopped.")
	page.item(fmt.Sprint(exitBadInput), "An option or an input file is wrong. The message names it.")
	return page
}

func commandPage(cmd *cobra.Command) *manPage {
	page := newManPage(pageName(cmd), cmd.Short, cmd.Root().Name()+" "+cmd.Use)
	page.section("Description")
	if cmd.Long != "" {
		page.prose(cmd.Long)
	} else {
		page.prose(cmd.Short + ".")
	}
	if cmd.HasAvailableSubCommands() {
		page.section("Commands")
		for _, sub := range cmd.Commands() {
			page.item(sub.Name(), sub.Short+".")
		}
	}
	switch i := slices.IndexFunc(catalog.Commands, func(c *command.Command) bool { return c.Name == cmd.Name() }); {
	case i >= 0:
		listOptions(page, catalog.Commands[i].Options)
		listOutputs(page, catalog.Commands[i])
		page.examples(command.FormatExamples(catalog.Commands[i].Examples, ""))
	case cmd.Name() == "inspect":
		listOptions(page, inspect.Options)
		page.examples(command.FormatExamples(inspect.Examples, ""))
	case cmd.Name() == "run":
		listOptions(page, command.RunOptions)
	default:
		listFlags(page, cmd.Flags())
		page.examples(cmd.Example)
	}
	page.section("See also")
	page.prose(cmd.Root().Name() + "(1)")
	return page
}

func listOptions(page *manPage, options []*option.Option) {
	page.section("Options")
	var listed []string
	for _, first := range options {
		if first.Hidden || slices.Contains(listed, first.Group) {
			continue
		}
		listed = append(listed, first.Group)
		page.subsection(first.Group)
		for _, o := range options {
			if o.Group == first.Group && !o.Hidden {
				listOption(page, *o)
			}
		}
	}
}

// listOption takes the wording from the option's --help, which adds its default and its aliases.
func listOption(page *manPage, o option.Option) {
	choices := o.Choices
	o.Choices = nil
	_, explanation, _ := strings.Cut(option.FormatHelp([]*option.Option{&o}), "  "+o.Usage())
	page.item(o.Usage(), explanation)
	for _, choice := range choices {
		page.subitem(choice.Name, choice.Help)
	}
}

func listOutputs(page *manPage, declared *command.Command) {
	page.section("Outputs")
	for _, output := range declared.Outputs {
		file := output.Path
		if output.Each != "" {
			file = strings.Replace(file, "{}", option.Find(declared.Options, output.Each).Placeholder, 1)
		}
		page.item(file, output.Help)
	}
}

func listFlags(page *manPage, flags *pflag.FlagSet) {
	if !flags.HasAvailableFlags() {
		return
	}
	page.section("Options")
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		placeholder, help := pflag.UnquoteUsage(flag)
		if !slices.Contains([]string{"", "false", "0", "0s", "[]"}, flag.DefValue) {
			help += " (default " + flag.DefValue + ")"
		}
		page.item("--"+flag.Name+" "+placeholder, help)
	})
}

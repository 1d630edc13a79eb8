package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/watch"
	"github.com/geokrige/geokrige-gis/internal/watch/mapper"
)

func (in *invocation) watchCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "watch ROOT [options]",
		Short: "Map every file that is dropped into a folder",
		Long: "Runs ROOT/job.toml on each file that is dropped in ROOT/inbox. The maps go to results/NAME,\n" +
			"and the file to done, or to failed with a note. Folders below with a job.toml are further sites.\n" +
			"The waits and limits can also be set in a job.toml, which then wins.",
		Example:           "  geokrige-gis watch --init site\n  geokrige-gis watch site\n  geokrige-gis watch site --poll 5s --listen 9464",
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	config := watch.Config{CheckJob: mapper.CheckJob, Settings: map[string]string{}}
	flags := command.Flags()
	initialise := flags.Bool("init", false, "make ROOT, with a commented job.toml, and exit")
	flags.BoolVar(&config.Once, "once", false, "finish what is there and exit")
	flags.DurationVar(&config.Poll, "poll", 0, "look at this `interval`, such as 5s, and use no file events: for network shares")
	flags.StringVar(&config.Listen, "listen", "", "serve /healthz and /metrics at this `address`; a bare port is on loopback")
	check := flags.String("check", "", "exit with 0 if the daemon that listens at this `address` is well")
	logPath := flags.String("log", "", "add the log to this `file`, in place of stderr")
	service := flags.Bool("service", false, "answer the Windows service manager, which has started the daemon")
	for _, s := range watch.Settings {
		flags.String(s.Name, s.Default, s.Help)
	}
	child := flags.Bool("child", false, "map one drop for the daemon")
	flags.Lookup("child").Hidden = true
	command.MarkFlagsMutuallyExclusive("init", "once", "check")
	command.RunE = func(command *cobra.Command, args []string) error {
		switch {
		case *child:
			in.started = true
			return watch.ServeChild(os.Stdin, in.stdout, mapper.Map)
		case flags.Changed("check"):
			in.started = true
			return watch.Check(command.Context(), *check)
		case len(args) != 1:
			return fmt.Errorf("watch takes one folder, and got %d", len(args))
		case flags.Changed("poll") && config.Poll <= 0:
			return errors.New("--poll must be above zero")
		}
		in.started, config.Root = true, args[0]
		if *initialise {
			return in.initSite(config.Root)
		}
		for _, s := range watch.Settings {
			config.Settings[s.Name] = flags.Lookup(s.Name).Value.String()
		}
		self, err := os.Executable()
		if err != nil {
			return err
		}
		config.Child = []string{self, "watch", "--child"}
		run := func(ctx context.Context) error { return in.watch(ctx, config, *logPath) }
		if *service {
			return asService(command.Context(), run)
		}
		return run(command.Context())
	}
	return command
}

func (in *invocation) watch(ctx context.Context, config watch.Config, logPath string) error {
	if logPath == "" {
		config.Log = slog.New(slog.NewJSONHandler(in.stderr, nil))
		return watch.Run(ctx, config)
	}
	file, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return engine.InputErrorf("--log: %w: give a file in a folder that can be written to", err)
	}
	config.Log = slog.New(slog.NewJSONHandler(file, nil))
	if err = watch.Run(ctx, config); err != nil {
		config.Log.Error("cannot watch", "error", err) // a service's stderr goes nowhere
	}
	return errors.Join(err, file.Close())
}

func (in *invocation) initSite(root string) error {
	if err := watch.Init(root); err != nil {
		return err
	}
	_, err := fmt.Fprintf(in.stdout, "Set the field to map in %s, start the daemon, and drop files in %s.\n", filepath.Join(root, "job.toml"), filepath.Join(root, "inbox"))
	return err
}

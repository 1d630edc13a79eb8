// Command geokrige-gis turns sample points into maps and parcel decisions.
package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/job"
	"github.com/geokrige/geokrige-gis/internal/progress"
)

const (
	exitFailed   = 1
	exitBadInput = 2
)

func main() {
	// Each call runs on one thread, so OpenBLAS need not start its own, which spin while they wait.
	_ = os.Setenv("OPENBLAS_NUM_THREADS", "1") // at worst it does start them
	os.Exit(execute(untilStopped(), os.Args[1:], os.Stdout, os.Stderr))
}

// invocation is one use of the command line.
type invocation struct {
	stdout, stderr io.Writer
	// progressMode is how errors are written, too.
	progressMode string
	// started is false while any error is one of usage.
	started bool
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	in := &invocation{stdout: stdout, stderr: stderr, progressMode: progressMode(args)}
	defer func() {
		if cause := recover(); cause != nil {
			status = in.fail(job.PanicError(cause).Error(), exitFailed)
		}
	}()
	root := in.rootCommand()
	root.SetArgs(command.SpellOutContours(args))
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return in.fail("stopped: nothing was written", exitFailed)
	case errors.Is(err, engine.ErrInput):
		return in.fail(err.Error(), exitBadInput)
	case !in.started:
		return in.fail(usageMessage(cmd, err), exitBadInput)
	}
	return in.fail(err.Error(), exitFailed)
}

func (in *invocation) fail(message string, status int) int {
	progress.New(in.stderr, in.progressMode).Fail(message, status)
	return status
}

// progressMode looks ahead, so that even a mistyped flag is reported as JSON.
func progressMode(args []string) string {
	for i, arg := range args {
		if arg == "--progress=json" || arg == "json" && i > 0 && args[i-1] == "--progress" {
			return "json"
		}
	}
	return "none"
}

package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
)

// stopVariable asks the program to stop when its standard input closes. That is
// how a caller on Windows, which has no SIGTERM to send, cancels a run cleanly.
const stopVariable = "GEOKRIGE_STOP_ON_EOF"

// untilStopped returns a context that ends when the program is told to stop.
func untilStopped() context.Context {
	// A reader that closes our pipe must not kill a run that is half done.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second Ctrl-C kills
	if os.Getenv(stopVariable) == "1" {
		_ = os.Unsetenv(stopVariable) // our own children have other inputs
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			stop()
		}()
	}
	return ctx
}

package job

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"
)

// interruptible runs work and turns its panic into an error. It gives up on
// work that ignores a cancellation, as one long call into a C library does.
func interruptible(ctx context.Context, work func() error) error {
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				err = PanicError(cause)
			}
		}()
		err = shortenPanic(work())
	}()
	select {
	case <-done:
		if ctx.Err() == nil {
			return err
		}
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(patience):
		}
	}
	return ctx.Err()
}

// panicked is an error that ends in a stack, as those of [grid.Run]'s workers do.
type panicked interface {
	error
	Stack() string
}

type recovered struct {
	cause any
	stack string
}

func (r recovered) Error() string { return fmt.Sprintf("internal error: %v\n%s", r.cause, r.stack) }
func (r recovered) Stack() string { return r.stack }

// PanicError describes a recovered panic. Call it in the deferred function.
func PanicError(cause any) error { return shortenPanic(recovered{cause, string(debug.Stack())}) }

// shortenPanic gives a panic's error one line, unless the stack was asked for.
func shortenPanic(err error) error {
	p, ok := errors.AsType[panicked](err)
	if !ok || os.Getenv("GEOKRIGE_TRACE") != "" {
		return err
	}
	return fmt.Errorf("%s. This is a bug: run again with GEOKRIGE_TRACE=1 and report what it prints", strings.Replace(err.Error(), "\n"+p.Stack(), "", 1))
}

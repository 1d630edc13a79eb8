package engine

import (
	"errors"
	"fmt"
)

// ErrInput matches, with [errors.Is], every error that the user can mend by
// changing an input or an option.
var ErrInput = errors.New("bad input")

// InputErrorf formats an error that matches [ErrInput]. Its text should give
// the cause and the remedy.
func InputErrorf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error      { return e.error }

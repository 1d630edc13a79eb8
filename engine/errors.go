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

// ErrTooFewSamples matches the refusals that more samples can put right: the
// samples are too few, or do not yet differ in value or in place. An error that
// matches it also matches [ErrInput].
var ErrTooFewSamples = InputErrorf("too few samples")

// TooFewSamplesErrorf is [InputErrorf] for an error that also matches [ErrTooFewSamples].
func TooFewSamplesErrorf(format string, args ...any) error {
	return inputError{tooFewError{fmt.Errorf(format, args...)}}
}

type tooFewError struct{ error }

func (tooFewError) Is(target error) bool { return target == ErrTooFewSamples }
func (e tooFewError) Unwrap() error      { return e.error }

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error      { return e.error }

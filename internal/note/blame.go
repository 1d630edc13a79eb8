package note

import "errors"

// FileError is an error that one input file is to blame for.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return e.Err.Error() }
func (e *FileError) Unwrap() error { return e.Err }

// Blame lays an error, if there is one, on a file, unless another has the blame already.
func Blame(path string, err error) error {
	if _, blamed := errors.AsType[*FileError](err); err == nil || blamed {
		return err
	}
	return &FileError{path, err}
}

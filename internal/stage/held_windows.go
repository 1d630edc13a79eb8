package stage

import (
	"errors"

	"golang.org/x/sys/windows"
)

// IsHeld reports whether a rename may have failed because another program has the file open.
func IsHeld(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// firstHeld asks for the right that a rename needs, which works on shares too.
func (s *Stage) firstHeld(names []string) (string, error) {
	const everyone = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	for _, name := range names {
		path, err := windows.UTF16PtrFromString(s.final(name))
		if err != nil {
			return "", err
		}
		handle, err := windows.CreateFile(path, windows.DELETE, everyone, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_OPEN_REPARSE_POINT, 0)
		if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
			return s.final(name), nil
		} else if err == nil {
			_ = windows.CloseHandle(handle)
		}
	}
	return "", nil
}

//go:build (amd64 || arm64) && !nodynlib

package dynlib

import (
	"errors"
	"fmt"

	"golang.org/x/sys/windows"
)

// open looks for the library's dependencies beside it, beside the program and
// in Windows's own folder: not in the current one, nor on PATH.
func open(path string) (uintptr, error) {
	// This takes the current folder out of the search for what a library loads later.
	if err := windows.SetDllDirectory(""); err != nil {
		return 0, err
	}
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR|windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if errors.Is(err, windows.ERROR_MOD_NOT_FOUND) {
		err = fmt.Errorf("a DLL that it needs is not in its folder (%w)", err)
	}
	return uintptr(handle), err
}

func release(handle uintptr) { _ = windows.FreeLibrary(windows.Handle(handle)) } // at worst it stays in memory

func symbol(handle uintptr, name string) uintptr {
	address, _ := windows.GetProcAddress(windows.Handle(handle), name) // 0 says it all
	return address
}

//go:build !(linux || darwin || windows) || !(amd64 || arm64) || nodynlib

package dynlib

import "errors"

func open(string) (uintptr, error) {
	return 0, errors.New("this build of the program loads no libraries")
}

// Nothing is ever loaded, so nothing below is reached.

func release(uintptr)                {}
func symbol(uintptr, string) uintptr { return 0 }
func register(any, uintptr)          {}

// Call calls a C function, in the builds that can load one.
func Call(uintptr, ...uintptr) uintptr { return 0 }

// Callback lets C call a function, in the builds that can load a library.
func Callback(any) uintptr { return 0 }

//go:build (linux || darwin || windows) && (amd64 || arm64) && !nodynlib

package dynlib

import "github.com/ebitengine/purego"

// Call calls a C function whose arguments and result are integers or pointers.
// Arguments after the eighth must be 8 bytes wide in C, since macOS packs
// narrower ones. A pointer converted in the call's own argument list stays
// alive, and in place, until it returns.
//
//go:uintptrescapes
func Call(address uintptr, arguments ...uintptr) uintptr {
	result, _, _ := purego.SyscallN(address, arguments...)
	return result
}

// Callback returns an address at which C can call f. It is never freed, so
// make each once. On Windows f must return a uintptr, and take no float.
func Callback(f any) uintptr { return purego.NewCallback(f) }

func register(function any, address uintptr) { purego.RegisterFunc(function, address) }

//go:build (linux || darwin) && (amd64 || arm64) && !nodynlib

package dynlib

import "github.com/ebitengine/purego"

// open keeps the library's names to itself, so that two builds of one
// dependency, such as the system's SQLite and a wheel's, do not mix. It follows a
// link first, since dependencies are sought beside the path that is opened.
func open(path string) (uintptr, error) {
	return purego.Dlopen(resolved(path), purego.RTLD_LAZY|purego.RTLD_LOCAL)
}

func release(handle uintptr) { _ = purego.Dlclose(handle) } // at worst it stays in memory

func symbol(handle uintptr, name string) uintptr {
	address, _ := purego.Dlsym(handle, name) // 0 says it all
	return address
}

// Package dynlib finds and loads the C libraries that the program calls, GDAL
// and a BLAS, and remembers where it looked.
//
// A library is only ever opened by its full path, so none comes from the
// current folder. The package imports nothing else of the project, which lets
// gisio and engine stand on it.
package dynlib

import (
	"fmt"
	"reflect"
	"unsafe"
)

// Library is a loaded file.
type Library struct {
	Path string
	// Named is set if the user chose it, through the environment.
	Named  bool
	handle uintptr
}

// Symbol returns the address of a function, or 0 if the library lacks it.
func (l Library) Symbol(name string) uintptr { return symbol(l.handle, name) }

// Bind fills each field of *table, a struct of functions, with the C function
// of the same name. direct may give a quicker way to make a
// call than reflection, as a function of the field's type; otherwise it gives nil.
func (l Library) Bind(table any, direct func(field any, address uintptr) any) error {
	for declared, field := range reflect.ValueOf(table).Elem().Fields() {
		address := l.Symbol(declared.Name)
		if address == 0 {
			return fmt.Errorf("it lacks the function %s", declared.Name)
		}
		if quick := direct(field.Interface(), address); quick != nil {
			field.Set(reflect.ValueOf(quick))
		} else {
			register(field.Addr().Interface(), address)
		}
	}
	return nil
}

// Pointer returns an address in C's memory, which Go never moves, as a pointer.
func Pointer(address uintptr) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&address)) }

// String copies the C string at an address, which may be 0.
func String(address uintptr) string {
	if address == 0 {
		return ""
	}
	start, n := Pointer(address), 0
	for *(*byte)(unsafe.Add(start, n)) != 0 {
		n++
	}
	return string(unsafe.Slice((*byte)(start), n))
}

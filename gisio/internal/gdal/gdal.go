// Package gdal binds the few calls of GDAL's C API that gisio needs. The library
// is found and loaded on first use.
//
// GDAL's failures come back as Go errors and nothing is ever printed. A handle
// belongs to one goroutine at a time, and must be closed.
package gdal

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"unsafe"
)

// messages is what GDAL has said during a capture.
type messages struct {
	failure  error
	warnings []string
	count    int
	anyCRS   bool // a CRS that PROJ does not know is only a warning
}

// A damaged file can raise a message for each feature; the first few say it all.
const maxWarnings = 8

// collector is the address at which GDAL calls collect.
var collector handle

// collect is GDAL's error handler. It runs on the thread of the call that failed.
func collect(level, _ int32, message handle) uintptr {
	m := at[messages](c.CPLGetErrorHandlerUserData())
	text := goString(message)
	if m.anyCRS && level == levelFailure && IsUnknownCRS(text) {
		level = levelWarning
	}
	if level >= levelFailure && m.failure == nil {
		m.failure = errors.New(text)
	} else if level == levelWarning && m.count < maxWarnings {
		if m.count++; !slices.Contains(m.warnings, text) {
			m.warnings = append(m.warnings, text)
		}
	}
	return 0
}

// IsUnknownCRS reports whether a warning is of a CRS that could not be looked up.
// One that is given as a URL or a file's name never is.
func IsUnknownCRS(warning string) bool {
	return strings.Contains(warning, "crs not found") ||
		strings.Contains(warning, "ALLOW_NETWORK_ACCESS=NO") || strings.Contains(warning, "ALLOW_FILE_ACCESS=NO")
}

// capture runs f, which calls GDAL and reports whether the calls succeeded. It
// returns GDAL's warnings, and an error if f or GDAL reported a failure. With
// anyCRS, an unknown CRS is only a warning. Without a GDAL, f does not run.
func capture(anyCRS bool, f func() bool) (warnings []string, err error) {
	if err := Load(); err != nil {
		return nil, err
	}
	return listen(anyCRS, f)
}

// listen is capture once GDAL is loaded. GDAL keeps its error handlers and some
// settings per thread, so f is pinned to one. Calls may nest.
func listen(anyCRS bool, f func() bool) (warnings []string, err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	m := &messages{anyCRS: anyCRS}
	var pinner runtime.Pinner
	pinner.Pin(m)
	defer pinner.Unpin()
	c.CPLErrorReset()
	c.CPLPushErrorHandlerEx(collector, unsafe.Pointer(m))
	defer c.CPLPopErrorHandler()

	if ok := f(); !ok && m.failure == nil {
		return m.warnings, errors.New("GDAL gave no reason")
	}
	return m.warnings, m.failure
}

// call is capture for calls whose warnings are of no use to the user.
func call(f func() bool) error {
	_, err := capture(false, f)
	return err
}

// quietly runs calls whose results tell all that is needed.
func quietly(f func()) {
	_ = call(func() bool { f(); return true })
}

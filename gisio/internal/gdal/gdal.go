// Package gdal binds the few calls of GDAL's C API that gisio needs.
//
// GDAL's failures come back as Go errors and nothing is ever printed. A handle
// belongs to one goroutine at a time, and must be closed.
package gdal

/*
#cgo pkg-config: gdal
#include <stdlib.h>
#include <string.h>
#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#if GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 6, 0)
#error "GDAL 3.6 or later is needed"
#endif

// A damaged file can raise a message for each feature; the first few say it all.
enum { maxWarnings = 8 };

typedef struct {
	char *failure;
	char *warnings[maxWarnings];
	int count;
	int anyCRS; // a CRS that PROJ does not know is only a warning
} messages;

// A CRS that is given as a URL or a file's name is never looked up.
static int unknownCRS(const char *text) {
	return strstr(text, "crs not found") || strstr(text, "ALLOW_NETWORK_ACCESS=NO") || strstr(text, "ALLOW_FILE_ACCESS=NO");
}

static void CPL_STDCALL collect(CPLErr level, CPLErrorNum number, const char *text) {
	messages *m = CPLGetErrorHandlerUserData();
	if (m->anyCRS && level == CE_Failure && unknownCRS(text)) level = CE_Warning;
	if (level >= CE_Failure && m->failure == NULL) {
		m->failure = CPLStrdup(text);
	} else if (level == CE_Warning && m->count < maxWarnings) {
		m->warnings[m->count++] = CPLStrdup(text);
	}
}

static messages *startCapture(void) {
	messages *m = CPLCalloc(1, sizeof *m);
	CPLErrorReset();
	CPLPushErrorHandlerEx(collect, m);
	return m;
}

static void endCapture(messages *m) {
	CPLPopErrorHandler();
	CPLFree(m->failure);
	for (int i = 0; i < m->count; i++) CPLFree(m->warnings[i]);
	CPLFree(m);
}

// A file can name a URL, as GeoJSON's "crs" member does. None is ever fetched.
static CPLHTTPResult *refuseFetch(const char *url, CSLConstList options, GDALProgressFunc progress,
		void *progressArg, CPLHTTPFetchWriteFunc write, void *writeArg, void *user) {
	CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
	result->nStatus = 1;
	result->pszErrBuf = CPLStrdup("network access is turned off");
	return result;
}

static void setUp(void) {
	CPLSetErrorHandler(CPLQuietErrorHandler);
	CPLHTTPSetFetchCallback(refuseFetch, NULL);
	OSRSetPROJEnableNetwork(FALSE);
	GDALAllRegister();
}
*/
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"unsafe"
)

// setUp runs on first use, so that commands that read no file start at once.
var setUp = sync.OnceFunc(func() {
	C.setUp()
	for key, value := range driverSettings {
		cKey, freeKey := cString(key)
		cValue, freeValue := cString(value)
		C.CPLSetConfigOption(cKey, cValue)
		freeKey()
		freeValue()
	}
})

// driverSettings win over the environment, which could turn links back on.
var driverSettings = map[string]string{
	// Follow no link.
	"GML_SKIP_RESOLVE_ELEMS": "ALL", "GML_DOWNLOAD_WFS_SCHEMA": "NO", "GML_DOWNLOAD_SCHEMA": "NO", "GML_USE_SCHEMA_IMPORT": "NO",
	"LIBKML_EXTERNAL_STYLE": "NO", "LIBKML_RESOLVE_STYLE": "NO",
	// The frame of a picture is no parcel.
	"LIBKML_READ_GROUND_OVERLAY": "NO",
	// A symbol is the point where it is inserted. Nested blocks could also multiply without bound.
	"DXF_INLINE_BLOCKS": "FALSE",
	// Headers and numbers are found by the same rules as in any table.
	"GML_FIELDTYPES":  "ALWAYS_STRING",
	"OGR_XLS_HEADERS": "DISABLE", "OGR_XLS_FIELD_TYPES": "STRING",
	"OGR_ODS_HEADERS": "DISABLE", "OGR_ODS_FIELD_TYPES": "STRING",
}

// capture runs f, which calls GDAL and reports whether the calls succeeded. It
// returns GDAL's warnings, and an error if f or GDAL reported a failure. GDAL
// keeps its error state per thread, so f is pinned to one. Captures may nest.
func capture(f func() bool) (warnings []string, err error) { return captureWith(false, f) }

// IsUnknownCRS reports whether a warning is of a CRS that could not be looked up.
func IsUnknownCRS(warning string) bool {
	text, free := cString(warning)
	defer free()
	return C.unknownCRS(text) != 0
}

// captureWith is capture that, with anyCRS, only warns of an unknown CRS.
func captureWith(anyCRS bool, f func() bool) (warnings []string, err error) {
	setUp()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	m := C.startCapture()
	defer C.endCapture(m)
	if anyCRS {
		m.anyCRS = 1
	}

	ok := f()
	for _, text := range m.warnings[:m.count] {
		if w := C.GoString(text); !slices.Contains(warnings, w) {
			warnings = append(warnings, w)
		}
	}
	switch {
	case m.failure != nil:
		err = errors.New(C.GoString(m.failure))
	case !ok:
		err = errors.New("GDAL gave no reason")
	}
	return warnings, err
}

// call is capture for calls whose warnings are of no use to the user.
func call(f func() bool) error {
	_, err := capture(f)
	return err
}

// quietly runs calls whose results tell all that is needed.
func quietly(f func()) {
	_ = call(func() bool { f(); return true })
}

// cString copies s to C memory, which the returned function frees.
func cString(s string) (*C.char, func()) {
	p := C.CString(s)
	return p, func() { C.free(unsafe.Pointer(p)) }
}

// cStrings copies items to a NULL-terminated C list, nil if there are none,
// which the returned function frees.
func cStrings(items ...string) (**C.char, func()) {
	var list **C.char
	for _, item := range items {
		p, free := cString(item)
		list = C.CSLAddString(list, p)
		free()
	}
	return list, func() { C.CSLDestroy(list) }
}

// Version returns the release of the GDAL library in use, such as "3.6.2".
func Version() string {
	key, free := cString("RELEASE_NAME")
	defer free()
	var version string
	quietly(func() { version = C.GoString(C.GDALVersionInfo(key)) })
	return version
}

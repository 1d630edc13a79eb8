package gdal

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// ErrUnavailable is matched by every error that comes of having no GDAL.
var ErrUnavailable = errors.New("cannot load GDAL")

// release is the version in use, as GDAL writes it, and minor its second number.
var (
	release string
	minor   int
)

// Load finds and prepares GDAL. It runs on first use, so that commands that
// read no file need none. Its error names the remedy.
func Load() error { return load() }

var load = sync.OnceValue(func() error {
	var library dynlib.Library
	err := dynlib.GDAL.Load(func(l dynlib.Library) error {
		library = l
		return bind(l)
	})
	if err != nil {
		release = ""
		remedy := "set GEOKRIGE_GDAL to the full path of GDAL's library or its folder, or unset it"
		if errors.Is(err, dynlib.ErrNotFound) {
			remedy = "install QGIS or GDAL 3.6 or later, or set GEOKRIGE_GDAL to GDAL's library or its folder"
		}
		return fmt.Errorf("%w: %w: %s", ErrUnavailable, err, remedy)
	}
	setUp(library)
	return nil
})

// Version returns the release of the GDAL library in use, such as "3.6.2", or
// "" if there is none.
func Version() string {
	_ = Load() // a failure leaves no release
	return release
}

func bind(library dynlib.Library) error {
	// GDAL keeps the texts of its version per thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	versionInfo := library.Symbol("GDALVersionInfo")
	if versionInfo == 0 {
		return errors.New("it is not GDAL")
	}
	ask := func(what string) string {
		return dynlib.String(dynlib.Call(versionInfo, uintptr(unsafe.Pointer(cString(what)))))
	}
	release = ask("RELEASE_NAME")
	var err error
	if minor, err = checkRelease(release); err != nil {
		return err
	}
	if !strings.Contains(ask("BUILD_INFO"), "GEOS_ENABLED=YES") {
		return errors.New("it is built without GEOS, which checks and clips polygons")
	}
	return library.Bind(&c, direct)
}

// checkRelease refuses another major release, which may change what a function takes.
func checkRelease(release string) (minor int, err error) {
	var major int
	if _, err := fmt.Sscanf(release, "%d.%d", &major, &minor); err != nil || major != 3 || minor < 6 {
		return 0, fmt.Errorf("it is GDAL %s, and 3.6 or a later 3.x is needed", release)
	}
	return minor, nil
}

func setUp(library dynlib.Library) {
	collector, progressCallback = handle(dynlib.Callback(collect)), newProgressCallback()
	c.CPLSetErrorHandler(library.Symbol("CPLQuietErrorHandler"))
	// Newer GDALs leave libtiff to print what it also reports to them.
	if setHandler := library.Symbol("TIFFSetErrorHandler"); setHandler != 0 {
		dynlib.Call(setHandler, 0)
	}
	c.CPLHTTPSetFetchCallback(dynlib.Callback(refuseFetch), 0)
	useData(library)
	c.OSRSetPROJEnableNetwork(0)
	c.GDALAllRegister()
	for key, value := range driverSettings {
		c.CPLSetConfigOption(key, value)
	}
}

// refuseFetch answers for the network. A file can name a URL, as GeoJSON's "crs"
// member does, and none is ever fetched.
func refuseFetch(_, _, _, _, _, _, _ uintptr) uintptr {
	h := c.CPLCalloc(1, httpResultSize)
	*at[httpResult](h) = httpResult{status: 1, fault: c.CPLStrdup("network access is turned off")}
	return uintptr(h)
}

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

// HasDriver reports whether there is a GDAL, and it has the named driver.
func HasDriver(driver string) (found bool) {
	quietly(func() { found = c.GDALGetDriverByName(driver) != 0 })
	return found
}

// withDriver is call for work that needs a driver.
func withDriver(name string, f func(driver handle) bool) error {
	if err := Load(); err != nil {
		return err
	}
	if name == memoryDriver && minor >= 11 {
		name = "MEM" // which took over its layers
	}
	if !HasDriver(name) {
		return fmt.Errorf("the GDAL in %s lacks the %s driver: set GEOKRIGE_GDAL to one that has it, such as QGIS's", dynlib.GDAL.Path, name)
	}
	return call(func() bool { return f(c.GDALGetDriverByName(name)) })
}

// memoryDriver holds layers in memory.
const memoryDriver = "Memory"

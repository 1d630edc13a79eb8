package gdal

/*
#include <stdint.h>
#include <gdal.h>

extern int geokrigeCopyProgress(double done, char *message, void *handle);
*/
import "C"

import (
	"runtime/cgo"
	"strconv"
	"unsafe"
)

//export geokrigeCopyProgress
func geokrigeCopyProgress(done C.double, _ *C.char, handle unsafe.Pointer) C.int {
	if (*cgo.Handle)(handle).Value().(func(float64) bool)(float64(done)) {
		return 1
	}
	return 0
}

// CopyAsCOG copies a GeoTIFF, with the overviews that it has, into a Cloud
// Optimized GeoTIFF. It tells proceed what share is done, and fails if that
// returns false.
func CopyAsCOG(from, to string, proceed func(done float64) bool) error {
	source, err := OpenRaster(from, []string{"GTiff"}, nil)
	if err != nil {
		return err
	}
	defer source.Close()
	options, freeOptions := cStrings("BLOCKSIZE="+strconv.Itoa(BlockSize), "COMPRESS=DEFLATE", "LEVEL=1", "PREDICTOR=YES",
		"BIGTIFF=IF_SAFER", "NUM_THREADS=1", "OVERVIEWS=FORCE_USE_EXISTING")
	defer freeOptions()
	cPath, freePath := cString(to)
	defer freePath()
	driver, freeDriver := cString("COG")
	defer freeDriver()
	handle := cgo.NewHandle(proceed)
	defer handle.Delete()

	return call(func() bool {
		copied := C.GDALCreateCopy(C.GDALGetDriverByName(driver), cPath, source.dataset, 0, options,
			C.GDALProgressFunc(C.geokrigeCopyProgress), unsafe.Pointer(&handle))
		if copied != nil {
			C.GDALClose(copied)
		}
		return copied != nil
	})
}

package gdal

import (
	"runtime"
	"strconv"
	"unsafe"
)

// progressCallback is the address at which GDAL calls reportProgress.
var progressCallback uintptr

// reportProgress passes GDAL's progress to the function that data points to.
func reportProgress(done float64, _, data handle) uintptr {
	if (*at[func(float64) bool](data))(done) {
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
	options := cStrings("BLOCKSIZE="+strconv.Itoa(BlockSize), "COMPRESS=DEFLATE", "LEVEL=1", "PREDICTOR=YES",
		"BIGTIFF=IF_SAFER", "NUM_THREADS=1", "OVERVIEWS=FORCE_USE_EXISTING")
	var pinner runtime.Pinner
	pinner.Pin(&proceed)
	defer pinner.Unpin()

	return withDriver("COG", func(driver handle) bool {
		copied := c.GDALCreateCopy(driver, to, source.dataset, 0, options, progressCallback, unsafe.Pointer(&proceed))
		if copied != 0 {
			c.GDALClose(copied)
		}
		return copied != 0
	})
}

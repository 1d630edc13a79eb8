package gdal

/*
#include <cpl_conv.h>
#include <gdal.h>
*/
import "C"

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"unsafe"
)

// capBlockCache replaces GDAL's default of 5% of the machine's memory, unless
// the user has set a size. Each worker needs room for one row of tiles of a
// raster that is stored in strips.
var capBlockCache = sync.OnceFunc(func() {
	key, free := cString("GDAL_CACHEMAX")
	defer free()
	if C.CPLGetConfigOption(key, nil) == nil {
		C.GDALSetCacheMax64(C.GIntBig(48+24*runtime.GOMAXPROCS(0)) << 20)
	}
})

// sentinel stands for no value by a custom so common that files often do not declare it.
const sentinel = -9999

// Raster is the first band of a raster file, open for reading.
type Raster struct {
	Cols, Rows int
	// Bands leaves out an alpha band.
	Bands int
	// MayHoldSentinel is set if a cell could be -9999 though that is not the
	// declared nodata value. MetSentinel is set once Read has met such a cell.
	MayHoldSentinel, MetSentinel bool
	// GeoTransform is all zero if the file has none.
	GeoTransform [6]float64

	dataset C.GDALDatasetH
	band    C.GDALRasterBandH
	// mask and alpha are nil unless the file has them.
	mask, alpha   C.GDALRasterBandH
	opacity       []float32
	valid         []byte
	noData        float64
	scale, offset float64
	signedByte    bool
}

// OpenRaster opens a file with one of the drivers. Of the files beside it, GDAL
// is told only of the siblings.
func OpenRaster(path string, drivers, siblings []string) (*Raster, error) {
	cPath, freePath := cString(path)
	defer freePath()
	cDrivers, freeDrivers := cStrings(drivers...)
	defer freeDrivers()
	cSiblings, freeSiblings := cStrings(siblings...)
	defer freeSiblings()
	// Without this, the digits of an ASCII grid are cut to single precision.
	options, freeOptions := cStrings("@DATATYPE=Float64")
	defer freeOptions()

	r := new(Raster)
	err := call(func() bool {
		capBlockCache()
		r.dataset = C.GDALOpenEx(cPath, C.GDAL_OF_RASTER|C.GDAL_OF_VERBOSE_ERROR, cDrivers, options, cSiblings)
		return r.dataset != nil
	})
	if err == nil {
		quietly(func() { err = r.describe() })
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Raster) describe() error {
	r.Cols, r.Rows = int(C.GDALGetRasterXSize(r.dataset)), int(C.GDALGetRasterYSize(r.dataset))
	if r.Bands = int(C.GDALGetRasterCount(r.dataset)); r.Bands == 0 {
		return errors.New("it has no bands")
	}
	if C.GDALGetGeoTransform(r.dataset, (*C.double)(&r.GeoTransform[0])) != C.CE_None {
		r.GeoTransform = [6]float64{}
	}
	r.band = C.GDALGetRasterBand(r.dataset, 1)
	dataType := C.GDALGetRasterDataType(r.band)
	if C.GDALDataTypeIsComplex(dataType) != 0 {
		return errors.New("it holds complex numbers")
	}
	var hasNoData C.int
	r.noData = float64(C.GDALGetRasterNoDataValue(r.band, &hasNoData))
	if hasNoData == 0 {
		r.noData = math.NaN()
	} else if dataType == C.GDT_Float32 {
		r.noData = float64(float32(r.noData))
	}
	r.scale, r.offset = float64(C.GDALGetRasterScale(r.band, nil)), float64(C.GDALGetRasterOffset(r.band, nil))
	// Before GDAL 3.7 signed bytes have no data type of their own.
	r.signedByte = dataType == C.GDT_Byte && rasterMetadata(C.GDALMajorObjectH(r.band), "IMAGE_STRUCTURE", "PIXELTYPE") == "SIGNEDBYTE"
	r.MayHoldSentinel = r.noData != sentinel && C.GDALDataTypeIsSigned(dataType) != 0 && C.GDALGetDataTypeSizeBytes(dataType) > 1
	r.findAlpha()
	return r.findMask()
}

// findAlpha does not rely on GDAL's mask, which heeds an alpha band only if it
// is of 8 or 16 bits, is the second or fourth, and no nodata value is set.
func (r *Raster) findAlpha() {
	for i := r.Bands; i > 1; i-- {
		if band := C.GDALGetRasterBand(r.dataset, C.int(i)); C.GDALGetRasterColorInterpretation(band) == C.GCI_AlphaBand {
			r.alpha = band
			r.Bands--
			return
		}
	}
}

// findMask looks for the mask of a GeoTIFF. That makes GDAL open the overviews,
// in any format and wherever the metadata point; and other drivers would look
// past the list of siblings.
func (r *Raster) findMask() error {
	if C.GoString(C.GDALGetDriverShortName(C.GDALGetDatasetDriver(r.dataset))) != "GTiff" {
		return nil
	}
	if rasterMetadata(C.GDALMajorObjectH(r.dataset), "OVERVIEWS", "OVERVIEW_FILE") != "" {
		return errors.New("its metadata name another file, as OVERVIEW_FILE")
	}
	if flags := C.GDALGetMaskFlags(r.band); flags != C.GMF_ALL_VALID && flags != C.GMF_NODATA && flags&C.GMF_ALPHA == 0 {
		r.mask = C.GDALGetMaskBand(r.band)
	}
	return nil
}

func rasterMetadata(object C.GDALMajorObjectH, domain, key string) string {
	cDomain, freeDomain := cString(domain)
	defer freeDomain()
	cKey, freeKey := cString(key)
	defer freeKey()
	return C.GoString(C.GDALGetMetadataItem(object, cKey, cDomain))
}

// WKT returns the raster's spatial reference system, or "" if it has none.
func (r *Raster) WKT() (wkt string) {
	quietly(func() { wkt = exportWKT(C.GDALGetSpatialRef(r.dataset), "WKT2_2019") })
	return wkt
}

// Read fills values, which has cols x rows entries, with a window of the band,
// scaled and offset. Cells without a value become NaN.
func (r *Raster) Read(col, row, cols, rows int, values []float64) error {
	read := func(band C.GDALRasterBandH, buffer unsafe.Pointer, as C.GDALDataType) bool {
		w, h := C.int(cols), C.int(rows)
		return C.GDALRasterIO(band, C.GF_Read, C.int(col), C.int(row), w, h, buffer, w, h, as, 0, 0) == C.CE_None
	}
	values = values[:cols*rows]
	if r.mask != nil {
		r.valid = slices.Grow(r.valid[:0], len(values))[:len(values)]
	}
	if r.alpha != nil {
		r.opacity = slices.Grow(r.opacity[:0], len(values))[:len(values)]
	}
	err := call(func() bool {
		return read(r.band, unsafe.Pointer(&values[0]), C.GDT_Float64) &&
			(r.alpha == nil || read(r.alpha, unsafe.Pointer(&r.opacity[0]), C.GDT_Float32)) &&
			(r.mask == nil || read(r.mask, unsafe.Pointer(&r.valid[0]), C.GDT_Byte))
	})
	if err != nil {
		return err
	}
	// The ends of the Float32 range mean nodata, however the file rounds them.
	const huge = 3.4e38
	for i, v := range values {
		if r.signedByte && v > 127 {
			v -= 256
		}
		switch {
		case v == r.noData || math.Abs(v) > huge || r.mask != nil && r.valid[i] == 0 || r.alpha != nil && !(r.opacity[i] > 0):
			values[i] = math.NaN()
		case v == sentinel:
			values[i], r.MetSentinel = math.NaN(), true
		default:
			values[i] = v*r.scale + r.offset
		}
	}
	return nil
}

// Close releases the file.
func (r *Raster) Close() {
	if r.dataset != nil {
		quietly(func() { C.GDALClose(r.dataset) })
		r.dataset, r.band, r.mask, r.alpha = nil, nil, nil, nil
	}
}

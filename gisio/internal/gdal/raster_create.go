package gdal

/*
#include <cpl_conv.h>
#include <gdal.h>
*/
import "C"

import (
	"strconv"
	"unsafe"
)

// BlockSize is the side, in cells, of the blocks of a [GeoTIFF].
const BlockSize = 256

// GeoTIFFLayout describes a file of one band.
type GeoTIFFLayout struct {
	Cols, Rows       int
	GeoTransform     [6]float64
	WKT, Description string
	NoData           float64
	// UInt16 is chosen in place of Float32.
	UInt16 bool
	// Overviews counts the levels below the full size, each half the one before.
	Overviews int
}

// GeoTIFF is a tiled, compressed file that is being written.
type GeoTIFF struct {
	dataset C.GDALDatasetH
	band    C.GDALRasterBandH
	// levels holds band, and then its overviews.
	levels []C.GDALRasterBandH
	// integers is nil in a Float32 file.
	integers []uint16
}

// CreateGeoTIFF starts a file.
func CreateGeoTIFF(path string, layout GeoTIFFLayout) (*GeoTIFF, error) {
	f := new(GeoTIFF)
	dataType, predictor := C.GDALDataType(C.GDT_Float32), "3"
	if layout.UInt16 {
		dataType, predictor = C.GDT_UInt16, "2"
		f.integers = make([]uint16, BlockSize*BlockSize)
	}
	size := strconv.Itoa(BlockSize)
	options, freeOptions := cStrings("TILED=YES", "BLOCKXSIZE="+size, "BLOCKYSIZE="+size,
		"COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR="+predictor, "BIGTIFF=IF_SAFER", "NUM_THREADS=1",
		// The first lets an abandoned file close at once, unfilled. The second
		// still stores blocks of nodata, which readers other than GDAL need.
		"SPARSE_OK=YES", "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES")
	defer freeOptions()
	cPath, freePath := cString(path)
	defer freePath()
	driver, freeDriver := cString("GTiff")
	defer freeDriver()

	err := call(func() bool {
		f.dataset = C.GDALCreate(C.GDALGetDriverByName(driver), cPath, C.int(layout.Cols), C.int(layout.Rows), 1, dataType, options)
		return f.dataset != nil && f.label(layout) && f.addOverviews(layout.Overviews)
	})
	if err != nil {
		_ = f.Close() // the first error is the cause
		return nil, err
	}
	return f, nil
}

func (f *GeoTIFF) label(layout GeoTIFFLayout) bool {
	f.band = C.GDALGetRasterBand(f.dataset, 1)
	description, free := cString(layout.Description)
	defer free()
	C.GDALSetDescription(C.GDALMajorObjectH(f.band), description)
	srs := newSRS(layout.WKT)
	defer releaseSRS(srs)
	transform := layout.GeoTransform
	return C.GDALSetGeoTransform(f.dataset, (*C.double)(&transform[0])) == C.CE_None &&
		C.GDALSetRasterNoDataValue(f.band, C.double(layout.NoData)) == C.CE_None &&
		(srs == nil || C.GDALSetSpatialRef(f.dataset, srs) == C.CE_None)
}

// addOverviews makes room for overviews, and leaves them empty.
func (f *GeoTIFF) addOverviews(count int) bool {
	f.levels = []C.GDALRasterBandH{f.band}
	if count == 0 {
		return true
	}
	// WriteBlock counts on these, whatever the user's environment says.
	for name, setting := range map[string]string{
		"GDAL_TIFF_OVR_BLOCKSIZE": strconv.Itoa(BlockSize), "USE_RRD": "NO", "TIFF_USE_OVR": "NO", "COMPRESS_OVERVIEW": "DEFLATE",
	} {
		key, freeKey := cString(name)
		defer freeKey()
		value, freeValue := cString(setting)
		defer freeValue()
		C.CPLSetThreadLocalConfigOption(key, value)
		defer C.CPLSetThreadLocalConfigOption(key, nil)
	}
	factors := make([]C.int, count)
	for i := range factors {
		factors[i] = 2 << i
	}
	none, free := cString("NONE")
	defer free()
	if C.GDALBuildOverviews(f.dataset, none, C.int(count), &factors[0], 0, nil, nil, nil) != C.CE_None ||
		int(C.GDALGetOverviewCount(f.band)) != count {
		return false
	}
	for i := range count {
		f.levels = append(f.levels, C.GDALGetOverview(f.band, C.int(i)))
	}
	return true
}

// WriteBlock compresses and stores a block, past GDAL's cache. Level 0 is the
// full size. It may change the values.
func (f *GeoTIFF) WriteBlock(level, blockCol, blockRow int, values *[BlockSize * BlockSize]float32) error {
	buffer := unsafe.Pointer(values)
	if f.integers != nil {
		for i, v := range values {
			f.integers[i] = uint16(v)
		}
		buffer = unsafe.Pointer(&f.integers[0])
	}
	return call(func() bool {
		return C.GDALWriteBlock(f.levels[level], C.int(blockCol), C.int(blockRow), buffer) == C.CE_None
	})
}

// SetStatistics stores the band's statistics inside the file.
func (f *GeoTIFF) SetStatistics(minimum, maximum, mean, stdDev, validPercent float64) error {
	key, freeKey := cString("STATISTICS_VALID_PERCENT")
	defer freeKey()
	percent, freePercent := cString(strconv.FormatFloat(validPercent, 'g', 4, 64))
	defer freePercent()
	return call(func() bool {
		return C.GDALSetRasterStatistics(f.band, C.double(minimum), C.double(maximum), C.double(mean), C.double(stdDev)) == C.CE_None &&
			C.GDALSetMetadataItem(C.GDALMajorObjectH(f.band), key, percent, nil) == C.CE_None
	})
}

// Close finishes the file. Further calls do nothing.
func (f *GeoTIFF) Close() error {
	if f.dataset == nil {
		return nil
	}
	dataset := f.dataset
	f.dataset, f.band, f.levels = nil, nil, nil
	return call(func() bool { C.GDALClose(dataset); return true })
}

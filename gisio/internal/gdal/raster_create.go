package gdal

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
	dataset handle
	band    handle
	// levels holds band, and then its overviews.
	levels []handle
	// integers is nil in a Float32 file.
	integers []uint16
}

// CreateGeoTIFF starts a file.
func CreateGeoTIFF(path string, layout GeoTIFFLayout) (*GeoTIFF, error) {
	f := new(GeoTIFF)
	dataType, predictor := int32(gdtFloat32), "3"
	if layout.UInt16 {
		dataType, predictor = gdtUInt16, "2"
		f.integers = make([]uint16, BlockSize*BlockSize)
	}
	size := strconv.Itoa(BlockSize)
	options := cStrings("TILED=YES", "BLOCKXSIZE="+size, "BLOCKYSIZE="+size,
		"COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR="+predictor, "BIGTIFF=IF_SAFER", "NUM_THREADS=1",
		// The first lets an abandoned file close at once, unfilled. The second
		// still stores blocks of nodata, which readers other than GDAL need.
		"SPARSE_OK=YES", "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES")

	err := withDriver("GTiff", func(driver handle) bool {
		f.dataset = c.GDALCreate(driver, path, int32(layout.Cols), int32(layout.Rows), 1, dataType, options)
		return f.dataset != 0 && f.label(layout)
	})
	if f.levels = []handle{f.band}; err == nil && layout.Overviews > 0 {
		// GDAL 3.12 crashes if the disk is full when overviews make it write the header.
		if err = call(func() bool { c.GDALFlushCache(f.dataset); return true }); err == nil {
			err = call(func() bool { return f.addOverviews(layout.Overviews) })
		}
	}
	if err != nil {
		_ = f.Close() // the first error is the cause
		return nil, err
	}
	return f, nil
}

func (f *GeoTIFF) label(layout GeoTIFFLayout) bool {
	f.band = c.GDALGetRasterBand(f.dataset, 1)
	c.GDALSetDescription(f.band, layout.Description)
	srs := newSRS(layout.WKT)
	defer releaseSRS(srs)
	transform := layout.GeoTransform
	return c.GDALSetGeoTransform(f.dataset, &transform[0]) == success &&
		c.GDALSetRasterNoDataValue(f.band, layout.NoData) == success &&
		(srs == 0 || c.GDALSetSpatialRef(f.dataset, srs) == success)
}

// addOverviews makes room for overviews, and leaves them empty.
func (f *GeoTIFF) addOverviews(count int) bool {
	// WriteBlock counts on these, whatever the user's environment says.
	for name, setting := range map[string]string{
		"GDAL_TIFF_OVR_BLOCKSIZE": strconv.Itoa(BlockSize), "USE_RRD": "NO", "TIFF_USE_OVR": "NO", "COMPRESS_OVERVIEW": "DEFLATE",
	} {
		c.CPLSetThreadLocalConfigOption(name, cString(setting))
		defer c.CPLSetThreadLocalConfigOption(name, nil)
	}
	factors := make([]int32, count)
	for i := range factors {
		factors[i] = 2 << i
	}
	if c.GDALBuildOverviews(f.dataset, "NONE", int32(count), &factors[0], 0, nil, nil, nil) != success ||
		int(c.GDALGetOverviewCount(f.band)) != count {
		return false
	}
	for i := range count {
		f.levels = append(f.levels, c.GDALGetOverview(f.band, int32(i)))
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
		return c.GDALWriteBlock(f.levels[level], int32(blockCol), int32(blockRow), buffer) == success
	})
}

// SetStatistics stores the band's statistics inside the file.
func (f *GeoTIFF) SetStatistics(minimum, maximum, mean, stdDev, validPercent float64) error {
	return call(func() bool {
		return c.GDALSetRasterStatistics(f.band, minimum, maximum, mean, stdDev) == success &&
			c.GDALSetMetadataItem(f.band, "STATISTICS_VALID_PERCENT", strconv.FormatFloat(validPercent, 'g', 4, 64), nil) == success
	})
}

// Close finishes the file. Further calls do nothing.
func (f *GeoTIFF) Close() error {
	if f.dataset == 0 {
		return nil
	}
	dataset := f.dataset
	f.dataset, f.band, f.levels = 0, 0, nil
	return call(func() bool { c.GDALClose(dataset); return true })
}

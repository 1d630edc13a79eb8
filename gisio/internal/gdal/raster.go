package gdal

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
	if c.CPLGetConfigOption("GDAL_CACHEMAX", nil) == 0 {
		c.GDALSetCacheMax64(int64(48+24*runtime.GOMAXPROCS(0)) << 20)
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

	dataset handle
	band    handle
	// mask and alpha are 0 unless the file has them.
	mask, alpha   handle
	opacity       []float32
	valid         []byte
	noData        float64
	scale, offset float64
	signedByte    bool
}

// OpenRaster opens a file with one of the drivers. Of the files beside it, GDAL
// is told only of the siblings.
func OpenRaster(path string, drivers, siblings []string) (*Raster, error) {
	// Without this, the digits of an ASCII grid are cut to single precision.
	options := cStrings("@DATATYPE=Float64")

	r := new(Raster)
	err := call(func() bool {
		capBlockCache()
		r.dataset = c.GDALOpenEx(path, openRaster|openVerbose, cStrings(drivers...), options, cStrings(siblings...))
		return r.dataset != 0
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
	r.Cols, r.Rows = int(c.GDALGetRasterXSize(r.dataset)), int(c.GDALGetRasterYSize(r.dataset))
	if r.Bands = int(c.GDALGetRasterCount(r.dataset)); r.Bands == 0 {
		return errors.New("it has no bands")
	}
	if c.GDALGetGeoTransform(r.dataset, &r.GeoTransform[0]) != success {
		r.GeoTransform = [6]float64{}
	}
	r.band = c.GDALGetRasterBand(r.dataset, 1)
	dataType := c.GDALGetRasterDataType(r.band)
	if c.GDALDataTypeIsComplex(dataType) != 0 {
		return errors.New("it holds complex numbers")
	}
	var hasNoData int32
	r.noData = c.GDALGetRasterNoDataValue(r.band, &hasNoData)
	if hasNoData == 0 {
		r.noData = math.NaN()
	} else if dataType == gdtFloat32 {
		r.noData = float64(float32(r.noData))
	}
	r.scale, r.offset = c.GDALGetRasterScale(r.band, nil), c.GDALGetRasterOffset(r.band, nil)
	// Before GDAL 3.7 signed bytes have no data type of their own.
	r.signedByte = dataType == gdtByte && rasterMetadata(r.band, "IMAGE_STRUCTURE", "PIXELTYPE") == "SIGNEDBYTE"
	r.MayHoldSentinel = r.noData != sentinel && c.GDALDataTypeIsSigned(dataType) != 0 && c.GDALGetDataTypeSizeBytes(dataType) > 1
	r.findAlpha()
	return r.findMask()
}

// findAlpha does not rely on GDAL's mask, which heeds an alpha band only if it
// is of 8 or 16 bits, is the second or fourth, and no nodata value is set.
func (r *Raster) findAlpha() {
	for i := r.Bands; i > 1; i-- {
		if band := c.GDALGetRasterBand(r.dataset, int32(i)); c.GDALGetRasterColorInterpretation(band) == alphaBand {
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
	if c.GDALGetDriverShortName(c.GDALGetDatasetDriver(r.dataset)) != "GTiff" {
		return nil
	}
	if rasterMetadata(r.dataset, "OVERVIEWS", "OVERVIEW_FILE") != "" {
		return errors.New("its metadata name another file, as OVERVIEW_FILE")
	}
	if flags := c.GDALGetMaskFlags(r.band); flags != maskAllValid && flags != maskNoData && flags&maskAlpha == 0 {
		r.mask = c.GDALGetMaskBand(r.band)
	}
	return nil
}

func rasterMetadata(object handle, domain, key string) string {
	return c.GDALGetMetadataItem(object, key, domain)
}

// WKT returns the raster's spatial reference system, or "" if it has none.
func (r *Raster) WKT() (wkt string) {
	quietly(func() { wkt = exportWKT(c.GDALGetSpatialRef(r.dataset), "WKT2_2019") })
	return wkt
}

// Read fills values, which has cols x rows entries, with a window of the band,
// scaled and offset. Cells without a value become NaN.
func (r *Raster) Read(col, row, cols, rows int, values []float64) error {
	read := func(band handle, buffer unsafe.Pointer, as int32) bool {
		w, h := int32(cols), int32(rows)
		return c.GDALRasterIO(band, reading, int32(col), int32(row), w, h, buffer, w, h, as, 0, 0) == success
	}
	values = values[:cols*rows]
	if r.mask != 0 {
		r.valid = slices.Grow(r.valid[:0], len(values))[:len(values)]
	}
	if r.alpha != 0 {
		r.opacity = slices.Grow(r.opacity[:0], len(values))[:len(values)]
	}
	err := call(func() bool {
		return read(r.band, unsafe.Pointer(&values[0]), gdtFloat64) &&
			(r.alpha == 0 || read(r.alpha, unsafe.Pointer(&r.opacity[0]), gdtFloat32)) &&
			(r.mask == 0 || read(r.mask, unsafe.Pointer(&r.valid[0]), gdtByte))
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
		case v == r.noData || math.Abs(v) > huge || r.mask != 0 && r.valid[i] == 0 || r.alpha != 0 && !(r.opacity[i] > 0):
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
	if r.dataset != 0 {
		quietly(func() { c.GDALClose(r.dataset) })
		r.dataset, r.band, r.mask, r.alpha = 0, 0, 0, 0
	}
}

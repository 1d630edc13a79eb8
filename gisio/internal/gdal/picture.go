package gdal

import (
	"errors"
	"image"
	"math"
	"unsafe"
)

// Paint fills pixels with a window of the raster in its colours, on white. Bands
// that are not bytes are stretched from their least value to their greatest.
func (r *Raster) Paint(pixels *image.RGBA, window image.Rectangle) error {
	var foreign, bytes bool
	var palette [][4]int16
	quietly(func() {
		// Reading fewer pixels than there are makes GDAL open the overviews.
		foreign = rasterMetadata(r.dataset, "OVERVIEWS", "OVERVIEW_FILE") != ""
		bytes, palette = c.GDALGetRasterDataType(r.band) == gdtByte, r.palette()
	})
	if foreign {
		return errors.New("its metadata name another file, as OVERVIEW_FILE")
	}
	for i := range pixels.Pix {
		pixels.Pix[i] = 255
	}
	values := make([]float32, len(pixels.Pix)/4)
	read := func(band func() handle) error {
		return call(func() bool {
			return c.GDALRasterIO(band(), reading, int32(window.Min.X), int32(window.Min.Y), int32(window.Dx()), int32(window.Dy()),
				unsafe.Pointer(&values[0]), int32(pixels.Rect.Dx()), int32(pixels.Rect.Dy()), gdtFloat32, 0, 0) == success
		})
	}
	// A pixel is empty only if it has no value in any band.
	filled := make([]bool, len(values))
	for channel := range 3 {
		if channel == 0 || r.Bands >= 3 {
			if err := read(func() handle { return c.GDALGetRasterBand(r.dataset, int32(1+channel)) }); err != nil {
				return err
			}
		}
		low, high := float32(0), float32(255)
		if !bytes {
			low, high = r.span(values)
		}
		for i, v := range values {
			switch valued := r.isValue(v); {
			case palette == nil:
				filled[i], pixels.Pix[4*i+channel] = filled[i] || valued, uint8(min(max(255*(v-low)/(high-low), 0), 255))
			case valued && v >= 0 && int(v) < len(palette):
				filled[i], pixels.Pix[4*i+channel] = palette[int(v)][3] > 0, uint8(palette[int(v)][channel])
			}
		}
	}
	for _, cover := range []handle{r.alpha, r.mask} {
		if cover == 0 {
			continue
		}
		if err := read(func() handle { return cover }); err != nil {
			return err
		}
		for i, opacity := range values {
			for k := 4 * i; k < 4*i+3 && opacity < 255; k++ {
				pixels.Pix[k] = 255 - uint8(float32(255-pixels.Pix[k])*opacity/255)
			}
		}
	}
	for i := range filled {
		if !filled[i] {
			copy(pixels.Pix[4*i:], "\xff\xff\xff")
		}
	}
	return nil
}

func (r *Raster) isValue(v float32) bool {
	return float64(v) != r.noData && v != sentinel && math.Abs(float64(v)) < 3.4e38
}

func (r *Raster) span(values []float32) (low, high float32) {
	low, high = math.MaxFloat32, -math.MaxFloat32
	for _, v := range values {
		if r.isValue(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if !(low < high) {
		return low - 1, low + 1
	}
	return low, high
}

// palette returns the first band's red, green, blue and opacity for each value, or nil.
func (r *Raster) palette() (palette [][4]int16) {
	table := c.GDALGetRasterColorTable(r.band)
	if table == 0 {
		return nil
	}
	palette = make([][4]int16, c.GDALGetColorEntryCount(table))
	for i := range palette {
		c.GDALGetColorEntryAsRGB(table, int32(i), &palette[i][0])
	}
	return palette
}

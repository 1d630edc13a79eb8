package gdal

/*
#include <gdal.h>
#include <gdal_alg.h>
#include <gdal_utils.h>
#include <ogr_api.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/paulmach/orb"
)

// Contour is a line at a level, or the polygons from that level upwards.
type Contour struct {
	// Level is a position among the levels asked for.
	Level    int
	Geometry orb.Geometry
}

// Contours traces rising levels between the centres of the cells that have a
// value. size bounds the magnitude of values and levels. A value equal to a
// level counts as below it. With filled, each contour reaches up to the next level.
func (r *Raster) Contours(levels []float64, size float64, filled bool) (contours []Contour, err error) {
	// GDAL lifts a value within 1e-6 of a level over it. So that this does not
	// depend on the unit, values are scaled to 2³⁰ and levels raised by 1e-5.
	_, exponent := math.Frexp(size)
	scale := math.Ldexp(1, 30-exponent)
	var scaled []float64
	for _, level := range levels {
		scaled = append(scaled, level*scale+1e-5)
	}
	options := []string{"ELEV_FIELD=0"}
	if filled {
		// Releases differ on whether they fill beyond the outermost levels.
		scaled, options = append(scaled, 1<<31), []string{"ELEV_FIELD_MAX=0", "POLYGONIZE=YES"}
	}
	list := strings.Join(strings.Fields(strings.Trim(fmt.Sprint(scaled), "[]")), ",")
	failure := call(func() bool {
		view := r.scaledView(scale)
		if view == nil {
			return false
		}
		defer C.GDALClose(view)
		return trace(view, append(options, "FIXED_LEVELS="+list), func(value float64, h C.OGRGeometryH) {
			level, _ := slices.BinarySearch(scaled, value-1e-6)
			if filled {
				level--
			}
			g, bad := toOrb(h)
			if err = errors.Join(err, bad); g != nil && level >= 0 && level < len(levels) {
				contours = append(contours, Contour{level, g})
			}
		})
	})
	return contours, errors.Join(failure, err)
}

// scaledView returns the values times scale, with NaN for no data. It holds no cells.
func (r *Raster) scaledView(scale float64) C.GDALDatasetH {
	args, free := cStrings("-of", "VRT", "-b", "1", "-ot", "Float64", "-a_nodata", "nan",
		"-scale", "0", "1", fmt.Sprint(r.offset*scale), fmt.Sprint((r.offset+r.scale)*scale))
	defer free()
	options := C.GDALTranslateOptionsNew(args, nil)
	if options == nil {
		return nil
	}
	defer C.GDALTranslateOptionsFree(options)
	name, freeName := cString("")
	defer freeName()
	return C.GDALTranslate(name, r.dataset, options, nil)
}

// trace runs GDAL's contouring into a layer in memory, and visits its features.
func trace(view C.GDALDatasetH, options []string, visit func(level float64, g C.OGRGeometryH)) bool {
	dataset := createVector("Memory", "")
	if dataset == nil {
		return false
	}
	defer C.GDALClose(dataset)
	name, free := cString("level")
	defer free()
	layer := C.GDALDatasetCreateLayer(dataset, name, nil, C.wkbUnknown, nil)
	field := C.OGR_Fld_Create(name, C.OFTReal)
	defer C.OGR_Fld_Destroy(field)
	list, freeList := cStrings(options...)
	defer freeList()
	if layer == nil || C.OGR_L_CreateField(layer, field, 1) != C.OGRERR_NONE ||
		C.GDALContourGenerateEx(C.GDALGetRasterBand(view, 1), unsafe.Pointer(layer), list, nil, nil) != C.CE_None {
		return false
	}
	C.OGR_L_ResetReading(layer)
	for f := C.OGR_L_GetNextFeature(layer); f != nil; f = C.OGR_L_GetNextFeature(layer) {
		visit(float64(C.OGR_F_GetFieldAsDouble(f, 0)), C.OGR_F_GetGeometryRef(f))
		C.OGR_F_Destroy(f)
	}
	return true
}

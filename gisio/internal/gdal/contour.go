package gdal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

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
	failure := withDriver(memoryDriver, func(memory handle) bool {
		view := r.scaledView(scale)
		if view == 0 {
			return false
		}
		defer c.GDALClose(view)
		return trace(memory, view, append(options, "FIXED_LEVELS="+list), func(value float64, h handle) {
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
func (r *Raster) scaledView(scale float64) handle {
	args := cStrings("-of", "VRT", "-b", "1", "-ot", "Float64", "-a_nodata", "nan",
		"-scale", "0", "1", fmt.Sprint(r.offset*scale), fmt.Sprint((r.offset+r.scale)*scale))
	options := c.GDALTranslateOptionsNew(args, nil)
	if options == 0 {
		return 0
	}
	defer c.GDALTranslateOptionsFree(options)
	return c.GDALTranslate("", r.dataset, options, nil)
}

// trace runs GDAL's contouring into a layer in memory, and visits its features.
func trace(memory, view handle, options []string, visit func(level float64, g handle)) bool {
	dataset := createVector(memory, "")
	if dataset == 0 {
		return false
	}
	defer c.GDALClose(dataset)
	layer := c.GDALDatasetCreateLayer(dataset, "level", 0, wkbUnknown, nil)
	field := c.OGR_Fld_Create("level", oftReal)
	defer c.OGR_Fld_Destroy(field)
	if layer == 0 || c.OGR_L_CreateField(layer, field, 1) != success ||
		c.GDALContourGenerateEx(c.GDALGetRasterBand(view, 1), layer, cStrings(options...), nil, nil) != success {
		return false
	}
	c.OGR_L_ResetReading(layer)
	for f := c.OGR_L_GetNextFeature(layer); f != 0; f = c.OGR_L_GetNextFeature(layer) {
		visit(c.OGR_F_GetFieldAsDouble(f, 0), c.OGR_F_GetGeometryRef(f))
		c.OGR_F_Destroy(f)
	}
	return true
}

package gdal

/*
#include <ogr_api.h>
*/
import "C"

import (
	"unsafe"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
)

// toOrb converts a geometry to two dimensions and straight edges. It gives nil
// for a null or empty one. It may alter g, but does not free it.
func toOrb(g C.OGRGeometryH) (orb.Geometry, error) {
	if g == nil || C.OGR_G_IsEmpty(g) != 0 {
		return nil, nil
	}
	C.OGR_G_FlattenTo2D(g)
	kind := C.OGR_G_GetGeometryType(g)
	switch {
	case kind == C.wkbPoint:
		return orb.Point{float64(C.OGR_G_GetX(g, 0)), float64(C.OGR_G_GetY(g, 0))}, nil
	case C.OGR_G_HasCurveGeometry(g, 0) != 0:
		const stepDegrees = 1 // a circle keeps its area to 5e-5
		g = C.OGR_G_GetLinearGeometry(g, stepDegrees, nil)
		defer C.OGR_G_DestroyGeometry(g)
	case kind == C.wkbTriangle, kind == C.wkbTIN, kind == C.wkbPolyhedralSurface:
		g = C.OGR_G_ForceTo(C.OGR_G_Clone(g), C.wkbMultiPolygon, nil)
		defer C.OGR_G_DestroyGeometry(g)
	}
	if g == nil {
		return nil, wkb.ErrUnsupportedGeometry
	}
	data := make([]byte, C.OGR_G_WkbSizeEx(g))
	C.OGR_G_ExportToIsoWkb(g, C.wkbNDR, (*C.uchar)(&data[0]))
	return wkb.Unmarshal(data)
}

// fromOrb returns a geometry that the caller owns, or nil on failure.
func fromOrb(g orb.Geometry) (h C.OGRGeometryH) {
	if data, err := wkb.Marshal(g); err == nil && len(data) > 0 {
		C.OGR_G_CreateFromWkbEx(unsafe.Pointer(&data[0]), nil, &h, C.size_t(len(data)))
	}
	return h
}

// ParseWKT reads well-known text as a two-dimensional geometry with straight
// edges, nil if it is empty.
func ParseWKT(wkt string) (g orb.Geometry, err error) {
	text, free := cString(wkt)
	defer free()
	failure := call(func() bool {
		var h C.OGRGeometryH
		if cursor := text; C.OGR_G_CreateFromWkt(&cursor, nil, &h) != C.OGRERR_NONE {
			return false
		}
		defer C.OGR_G_DestroyGeometry(h)
		g, err = toOrb(h)
		return true
	})
	if failure != nil {
		return nil, failure
	}
	return g, err
}

// MakeValid returns polygons as they are if they are valid, and otherwise
// mended: overlapping parts are joined, and what has no area is dropped. Rings
// must be closed and have four points or more.
func MakeValid(polygons orb.MultiPolygon) (g orb.Geometry, mended bool, err error) {
	g = polygons
	failure := call(func() bool {
		h := fromOrb(polygons)
		if h == nil {
			return false
		}
		defer C.OGR_G_DestroyGeometry(h)
		if mended = C.OGR_G_IsValid(h) == 0; !mended {
			return true
		}
		options, free := cStrings("METHOD=STRUCTURE", "KEEP_COLLAPSED=NO")
		defer free()
		valid := C.OGR_G_MakeValidEx(h, options)
		if valid == nil {
			return false
		}
		defer C.OGR_G_DestroyGeometry(valid)
		g, err = toOrb(valid)
		return true
	})
	if failure != nil {
		return nil, false, failure
	}
	return g, mended, err
}

// CountVertices returns the number of vertices in g, which may be nil.
func CountVertices(g orb.Geometry) (n int) {
	if g != nil {
		project.Geometry(g, func(p orb.Point) orb.Point { n++; return p })
	}
	return n
}

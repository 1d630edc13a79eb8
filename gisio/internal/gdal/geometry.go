package gdal

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
)

// toOrb converts a geometry to two dimensions and straight edges. It gives nil
// for a null or empty one. It may alter g, but does not free it.
func toOrb(g handle) (orb.Geometry, error) {
	if g == 0 {
		return nil, nil
	}
	kind := c.OGR_G_GetGeometryType(g)
	if kind < wkbPoint || kind > wkbMultiPolygon {
		c.OGR_G_FlattenTo2D(g)
		kind = c.OGR_G_GetGeometryType(g)
	}
	switch {
	case kind == wkbPoint:
		return pointToOrb(g), nil
	case c.OGR_G_IsEmpty(g) != 0:
		return nil, nil
	case kind >= wkbLineString && kind <= wkbMultiPolygon: // straight by their type
	case c.OGR_G_HasCurveGeometry(g, 0) != 0:
		const stepDegrees = 1 // a circle keeps its area to 5e-5
		g = c.OGR_G_GetLinearGeometry(g, stepDegrees, nil)
		defer c.OGR_G_DestroyGeometry(g)
	case kind == wkbTriangle, kind == wkbTIN, kind == wkbPolyhedralSurface:
		g = c.OGR_G_ForceTo(c.OGR_G_Clone(g), wkbMultiPolygon, nil)
		defer c.OGR_G_DestroyGeometry(g)
	}
	if g == 0 {
		return nil, wkb.ErrUnsupportedGeometry
	}
	data := make([]byte, c.OGR_G_WkbSizeEx(g))
	c.OGR_G_ExportToIsoWkb(g, wkbNDR, unsafe.Pointer(&data[0]))
	return wkb.Unmarshal(data)
}

// pointToOrb gets both coordinates in one call. An empty point has NaN for them.
func pointToOrb(g handle) orb.Geometry {
	var data [21]byte // the byte order, the type, x and y
	c.OGR_G_ExportToIsoWkb(g, wkbNDR, unsafe.Pointer(&data))
	x, y := math.Float64frombits(binary.LittleEndian.Uint64(data[5:])), math.Float64frombits(binary.LittleEndian.Uint64(data[13:]))
	if (math.IsNaN(x) || math.IsNaN(y)) && c.OGR_G_IsEmpty(g) != 0 {
		return nil
	}
	return orb.Point{x, y}
}

// fromOrb returns a geometry that the caller owns, or 0 on failure.
func fromOrb(g orb.Geometry) (h handle) {
	if data, err := wkb.Marshal(g); err == nil && len(data) > 0 {
		c.OGR_G_CreateFromWkbEx(unsafe.Pointer(&data[0]), 0, &h, uintptr(len(data)))
	}
	return h
}

// ParseWKT reads well-known text as a two-dimensional geometry with straight
// edges, nil if it is empty.
func ParseWKT(wkt string) (g orb.Geometry, err error) {
	failure := call(func() bool {
		var h handle
		if cursor := cString(wkt); c.OGR_G_CreateFromWkt(&cursor, 0, &h) != success {
			return false
		}
		defer c.OGR_G_DestroyGeometry(h)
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
		if h == 0 {
			return false
		}
		defer c.OGR_G_DestroyGeometry(h)
		if mended = c.OGR_G_IsValid(h) == 0; !mended {
			return true
		}
		options := cStrings("METHOD=STRUCTURE", "KEEP_COLLAPSED=NO")
		valid := c.OGR_G_MakeValidEx(h, options)
		if valid == 0 {
			return false
		}
		defer c.OGR_G_DestroyGeometry(valid)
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

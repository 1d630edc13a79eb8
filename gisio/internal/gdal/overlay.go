package gdal

/*
#include <ogr_api.h>
*/
import "C"

import (
	"context"
	"errors"

	"github.com/paulmach/orb"
)

// Union merges polygons, each of them valid, that may touch or overlap.
func Union(polygons orb.MultiPolygon) (g orb.Geometry, err error) {
	failure := call(func() bool {
		parts := fromOrb(polygons)
		if parts == nil {
			return false
		}
		defer C.OGR_G_DestroyGeometry(parts)
		whole := C.OGR_G_UnionCascaded(parts)
		if whole == nil {
			return false
		}
		defer C.OGR_G_DestroyGeometry(whole)
		g, err = toOrb(whole)
		return true
	})
	return g, errors.Join(failure, err)
}

// Intersections returns the part of each ring's area that lies in a valid
// outline, or nil for none.
func Intersections(ctx context.Context, rings []orb.Ring, outline orb.MultiPolygon) (parts []orb.Geometry, err error) {
	parts = make([]orb.Geometry, len(rings))
	failure := call(func() bool {
		whole := fromOrb(outline)
		if whole == nil {
			return false
		}
		defer C.OGR_G_DestroyGeometry(whole)
		indexed := C.OGRCreatePreparedGeometry(whole)
		if indexed == nil {
			return false
		}
		defer C.OGRDestroyPreparedGeometry(indexed)
		ok := true
		for i := 0; i < len(rings) && ok && err == nil && ctx.Err() == nil; i++ {
			if rings[i] != nil {
				parts[i], ok, err = intersect(orb.Polygon{rings[i]}, whole, indexed)
			}
		}
		return ok
	})
	return parts, errors.Join(failure, err, ctx.Err())
}

func intersect(polygon orb.Polygon, whole C.OGRGeometryH, indexed C.OGRPreparedGeometryH) (part orb.Geometry, ok bool, err error) {
	h := fromOrb(polygon)
	if h == nil {
		return nil, false, nil
	}
	defer C.OGR_G_DestroyGeometry(h)
	if C.OGRPreparedGeometryContains(indexed, h) != 0 {
		return polygon, true, nil
	}
	if C.OGRPreparedGeometryIntersects(indexed, h) == 0 {
		return nil, true, nil
	}
	common := C.OGR_G_Intersection(h, whole)
	if common == nil {
		return nil, false, nil
	}
	defer C.OGR_G_DestroyGeometry(common)
	part, err = toOrb(common)
	return part, true, err
}

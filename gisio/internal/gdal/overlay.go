package gdal

import (
	"context"
	"errors"

	"github.com/paulmach/orb"
)

// Union merges polygons, each of them valid, that may touch or overlap.
func Union(polygons orb.MultiPolygon) (g orb.Geometry, err error) {
	failure := call(func() bool {
		parts := fromOrb(polygons)
		if parts == 0 {
			return false
		}
		defer c.OGR_G_DestroyGeometry(parts)
		whole := c.OGR_G_UnionCascaded(parts)
		if whole == 0 {
			return false
		}
		defer c.OGR_G_DestroyGeometry(whole)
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
		if whole == 0 {
			return false
		}
		defer c.OGR_G_DestroyGeometry(whole)
		indexed := c.OGRCreatePreparedGeometry(whole)
		if indexed == 0 {
			return false
		}
		defer c.OGRDestroyPreparedGeometry(indexed)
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

func intersect(polygon orb.Polygon, whole handle, indexed handle) (part orb.Geometry, ok bool, err error) {
	h := fromOrb(polygon)
	if h == 0 {
		return nil, false, nil
	}
	defer c.OGR_G_DestroyGeometry(h)
	if c.OGRPreparedGeometryContains(indexed, h) != 0 {
		return polygon, true, nil
	}
	if c.OGRPreparedGeometryIntersects(indexed, h) == 0 {
		return nil, true, nil
	}
	common := c.OGR_G_Intersection(h, whole)
	if common == 0 {
		return nil, false, nil
	}
	defer c.OGR_G_DestroyGeometry(common)
	part, err = toOrb(common)
	return part, true, err
}

package gisio

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// ClipRings cuts the areas of simple rings to an outline, whose valid polygons
// may touch or overlap. Each part is an orb.MultiPolygon, or nil if the ring is
// nil or has no area inside.
func ClipRings(ctx context.Context, rings []orb.Ring, outline orb.MultiPolygon) ([]orb.Geometry, error) {
	whole, err := gdal.Union(outline)
	if err != nil {
		return nil, fmt.Errorf("merging the outline's polygons: %w", err)
	}
	parts, err := gdal.Intersections(ctx, rings, arealParts(whole))
	if err != nil {
		return nil, fmt.Errorf("clipping to the outline: %w", err)
	}
	for i, part := range parts {
		if parts[i] = nil; arealParts(part) != nil {
			parts[i] = arealParts(part)
		}
	}
	return parts, nil
}

// arealParts leaves out the lines and points where two shapes only touch.
func arealParts(g orb.Geometry) (polygons orb.MultiPolygon) {
	switch g := g.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{g}
	case orb.MultiPolygon:
		return g
	case orb.Collection:
		for _, part := range g {
			polygons = append(polygons, arealParts(part)...)
		}
	}
	return polygons
}

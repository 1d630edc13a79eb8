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
	outline, _ = polygonsOf(whole)
	parts, err := gdal.Intersections(ctx, rings, outline)
	if err != nil {
		return nil, fmt.Errorf("clipping to the outline: %w", err)
	}
	for i, part := range parts {
		// Shapes that only touch have lines and points in common.
		parts[i] = nil
		if polygons, _ := polygonsOf(part); len(polygons) > 0 {
			parts[i] = polygons
		}
	}
	return parts, nil
}

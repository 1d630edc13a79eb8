package gisio

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// Contours returns the lines at each of the rising levels, in the raster's CRS.
// Values are taken as linear between the centres of cells, and lines stop at
// cells without a value. Levels are compared in single precision.
func (r *Raster) Contours(levels []float64) ([]orb.MultiLineString, error) {
	low, high, err := r.finiteRange()
	if err != nil {
		return nil, err
	}
	var inside []float64
	var positions []int
	for i, level := range levels {
		if level = float64(float32(level)); level >= low && level < high && !slices.Contains(inside, level) {
			inside, positions = append(inside, level), append(positions, i)
		}
	}
	lines := make([]orb.MultiLineString, len(levels))
	if inside == nil {
		return lines, nil
	}
	contours, err := r.file.Contours(inside, max(-low, high), false)
	if err != nil {
		return nil, fmt.Errorf("cannot trace the contours of %s: %w", r.path, err)
	}
	for _, c := range contours {
		if line, ok := c.Geometry.(orb.LineString); ok {
			lines[positions[c.Level]] = append(lines[positions[c.Level]], line)
		}
	}
	return lines, nil
}

// ZoneAbove returns valid polygons around the values above level. They are
// bounded by its contour and by the edge of the cells that have a value.
func (r *Raster) ZoneAbove(level float64) (orb.MultiPolygon, error) {
	low, high, err := r.finiteRange()
	if level = float64(float32(level)); err != nil || !(level < high) {
		return nil, err
	}
	size := max(-low, high, 1e-30)
	contours, err := r.file.Contours([]float64{max(level, low-size)}, 2*size, true)
	if err != nil {
		return nil, fmt.Errorf("cannot trace the zone above %v in %s: %w", level, r.path, err)
	}
	var zone orb.MultiPolygon
	for _, c := range contours {
		polygons, _ := c.Geometry.(orb.MultiPolygon)
		for _, polygon := range polygons {
			if len(polygon) > 0 && len(polygon[0]) >= 4 {
				zone = append(zone, slices.DeleteFunc(polygon, func(ring orb.Ring) bool { return len(ring) < 4 }))
			}
		}
	}
	if zone == nil {
		return nil, nil
	}
	valid, _, err := gdal.MakeValid(zone)
	if polygon, ok := valid.(orb.Polygon); ok {
		return orb.MultiPolygon{polygon}, err
	}
	zone, _ = valid.(orb.MultiPolygon)
	return zone, err
}

func (r *Raster) finiteRange() (low, high float64, err error) {
	low, high = math.Inf(1), math.Inf(-1)
	var values []float64
	for tile := range r.Whole().Split(256) {
		if values, err = r.Read(tile, values); err != nil {
			return 0, 0, err
		}
		for _, v := range values {
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high, nil
}

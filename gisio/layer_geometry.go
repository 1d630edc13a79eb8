package gisio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// conform makes every geometry valid and of the shape sought, or nil.
func (r *layerReader) conform() error {
	var empty []int
	for i, g := range r.Geometries {
		var err error
		switch {
		case g == nil:
		case r.shape == pointShape:
			r.Geometries[i], err = singlePoint(g)
		default:
			var repaired bool
			valid := validPolygons
			if r.shape == anyShape {
				valid = validShape
			}
			if r.Geometries[i], repaired, err = valid(g); repaired && r.Geometries[i] != nil {
				r.Repaired = append(r.Repaired, i)
			}
		}
		if err != nil {
			return fmt.Errorf("%s %w", r.Label(i), err)
		}
		if r.Geometries[i] == nil {
			empty = append(empty, i)
		}
	}
	lack := "no coordinates"
	if r.shape == polygonShape {
		lack = "no geometry or no area"
	}
	if len(empty) == r.Len() {
		return fmt.Errorf("every row has %s: check that the export took the %s along", lack, r.shape.plural)
	}
	if len(empty) > 0 {
		r.warnf("%s in %s; complete those rows, or delete them", lack, r.listRows(empty))
	}
	if len(r.Repaired) > 0 {
		r.notef("invalid polygons were repaired in %s", r.listRows(r.Repaired))
	}
	return nil
}

func singlePoint(g orb.Geometry) (orb.Geometry, error) {
	switch g := g.(type) {
	case orb.Point:
		if !isFinitePoint(g) {
			return nil, nil
		}
		return g, nil
	case orb.MultiPoint:
		if len(g) != 1 {
			return nil, fmt.Errorf("has %d points: split it into a feature for each", len(g))
		}
		return singlePoint(g[0])
	case orb.Collection:
		if len(g) == 1 {
			return singlePoint(g[0])
		}
	}
	return nil, fmt.Errorf("is a %s where points are needed: give a layer of points, such as the centroids", g.GeoJSONType())
}

// validPolygons returns the area of g as a valid multipolygon, nil if it has none.
func validPolygons(g orb.Geometry) (valid orb.Geometry, repaired bool, err error) {
	polygons, others := polygonsOf(g)
	if len(polygons) == 0 {
		return nil, false, fmt.Errorf("is a %s where polygons are needed: give a layer of polygons, or remove that feature", g.GeoJSONType())
	}
	polygons, trimmed, err := closeRings(polygons)
	if err != nil || len(polygons) == 0 {
		return nil, false, err
	}
	g, mended, err := gdal.MakeValid(polygons)
	if err != nil {
		return nil, false, fmt.Errorf("has a polygon that cannot be repaired (%w): redraw it", err)
	}
	if polygons, _ = polygonsOf(g); len(polygons) == 0 {
		return nil, false, nil
	}
	return polygons, others || trimmed || mended, nil
}

// polygonsOf returns the polygons in g, and whether it has other parts.
func polygonsOf(g orb.Geometry) (polygons orb.MultiPolygon, others bool) {
	switch g := g.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{g}, false
	case orb.MultiPolygon:
		return g, false
	case orb.Collection:
		for _, part := range g {
			inner, more := polygonsOf(part)
			polygons, others = append(polygons, inner...), others || more
		}
		return polygons, others
	}
	return nil, true
}

// closeRings closes open rings and drops those too short to bound an area,
// both of which GEOS refuses to look at.
func closeRings(polygons orb.MultiPolygon) (closed orb.MultiPolygon, changed bool, err error) {
	for _, polygon := range polygons {
		var rings orb.Polygon
		for k, ring := range polygon {
			if slices.ContainsFunc(ring, func(p orb.Point) bool { return !isFinitePoint(p) }) {
				return nil, false, errors.New("has a vertex that is not a finite number: redraw it")
			}
			if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
				ring, changed = append(slices.Clip(ring), ring[0]), true
			}
			if len(ring) >= 4 {
				rings = append(rings, ring)
			} else if changed = true; k == 0 {
				break
			}
		}
		if len(rings) > 0 {
			closed = append(closed, rings)
		}
	}
	return closed, changed, nil
}

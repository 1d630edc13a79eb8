package gisio

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"
)

// anyShape is sought where points, lines and polygons all serve.
var anyShape = shape{"shapes", 3}

// ReadShapes reads a layer of points, lines or polygons, or of several kinds, in
// the formats of [ReadPoints]. A row has an orb.Point, an orb.MultiLineString, a
// valid orb.MultiPolygon, or an orb.Collection of those.
func ReadShapes(path string, options ReadOptions) (*Layer, error) {
	return readLayer(path, anyShape, options)
}

// takes reports whether geometries of so many dimensions are what is sought.
func (s shape) takes(dimensions int) bool {
	return dimensions == s.dimensions || s == anyShape && dimensions >= 0
}

// hasPoints reports whether coordinate columns can give what is sought.
func (s shape) hasPoints() bool { return s.takes(0) }

// validShape returns g in a form of [ReadShapes], or nil if nothing is left of it.
func validShape(g orb.Geometry) (valid orb.Geometry, repaired bool, err error) {
	switch g := g.(type) {
	case orb.Point:
		valid, err = singlePoint(g)
		return valid, false, err
	case orb.LineString:
		return validShape(orb.MultiLineString{g})
	case orb.MultiLineString:
		points := slices.Concat(g...)
		if slices.ContainsFunc(points, func(p orb.Point) bool { return !isFinitePoint(p) }) {
			return nil, false, errors.New("has a vertex that is not a finite number: redraw it")
		} else if len(points) == 0 {
			return nil, false, nil
		}
		return g, false, nil
	case orb.MultiPoint:
		return validParts(g)
	case orb.Collection:
		return validParts(g)
	}
	return validPolygons(g)
}

func validParts[G orb.Geometry](parts []G) (_ orb.Geometry, repaired bool, err error) {
	var kept orb.Collection
	for _, part := range parts {
		valid, mended, err := validShape(part)
		if err != nil {
			return nil, false, err
		}
		if repaired = repaired || mended; valid != nil {
			kept = append(kept, valid)
		}
	}
	switch len(kept) {
	case 0:
		return nil, false, nil
	case 1:
		return kept[0], repaired, nil
	}
	return kept, repaired, nil
}

package engine

import (
	"math"

	"github.com/paulmach/orb"
)

// Support is the place whose mean is predicted: a point, a cell or a parcel.
// The zero value is the point at the origin.
type Support struct {
	centre        orb.Point
	width, height float64
	outline       *outline
	depth         Depth
}

// outline is kept behind a pointer so that a tile of cells stays small.
type outline struct {
	polygons orb.MultiPolygon
	area     float64
}

// Point returns the support of a single location.
func Point(x, y float64) Support { return Support{centre: orb.Point{x, y}} }

// Cell returns the support of an axis-parallel rectangle centred on x, y. A
// rectangle without area is the point at its centre.
func Cell(x, y, width, height float64) Support {
	if !(width > 0 && height > 0) {
		return Point(x, y)
	}
	return Support{centre: orb.Point{x, y}, width: width, height: height}
}

// Parcel returns the support of valid polygons, with or without holes, whose
// rings may run either way. It keeps the polygons, which must not change
// afterwards. Polygons without area are the point at the centre of their bound.
func Parcel(polygons orb.MultiPolygon) Support {
	bound := polygons.Bound()
	origin := bound.Center()
	var area, sumX, sumY float64
	for _, polygon := range polygons {
		for i, ring := range polygon {
			a, x, y := ringMoments(ring, origin)
			if hole := i > 0; hole != (a < 0) {
				a, x, y = -a, -x, -y
			}
			area, sumX, sumY = area+a, sumX+x, sumY+y
		}
	}
	if !(area > 0) || math.IsInf(area, 0) {
		return Support{centre: origin}
	}
	return Support{
		centre:  orb.Point{origin[0] + sumX/area, origin[1] + sumY/area},
		width:   bound.Max[0] - bound.Min[0],
		height:  bound.Max[1] - bound.Min[1],
		outline: &outline{polygons, area},
	}
}

// ringMoments returns a ring's signed area and first moments about origin.
func ringMoments(ring orb.Ring, origin orb.Point) (area, x, y float64) {
	for i, p := range ring {
		q := ring[(i+1)%len(ring)]
		px, py, qx, qy := p[0]-origin[0], p[1]-origin[1], q[0]-origin[0], q[1]-origin[1]
		cross := px*qy - qx*py
		area, x, y = area+cross/2, x+(px+qx)*cross/6, y+(py+qy)*cross/6
	}
	return area, x, y
}

// IsPoint reports whether the support has no area.
func (s Support) IsPoint() bool { return s.width == 0 }

// IsParcel reports whether the support is made of polygons.
func (s Support) IsParcel() bool { return s.outline != nil }

// Centre returns the centroid.
func (s Support) Centre() orb.Point { return s.centre }

// Size returns the width and height of the support's bound.
func (s Support) Size() (width, height float64) { return s.width, s.height }

// Area returns the area, which is 0 for a point.
func (s Support) Area() float64 {
	if s.outline != nil {
		return s.outline.area
	}
	return s.width * s.height
}

// Polygons returns the outline of a parcel or a cell, and nil for a point.
// The caller must not change it.
func (s Support) Polygons() orb.MultiPolygon {
	switch {
	case s.outline != nil:
		return s.outline.polygons
	case s.IsPoint():
		return nil
	}
	x, y, w, h := s.centre[0], s.centre[1], s.width/2, s.height/2
	return orb.MultiPolygon{orb.Bound{Min: orb.Point{x - w, y - h}, Max: orb.Point{x + w, y + h}}.ToPolygon()}
}

// Target is a support together with the covariates on it.
type Target struct {
	Support Support
	// Covariates holds the area-weighted mean of each covariate, in the order
	// of [Samples.Covariates].
	Covariates []float64
	// Pieces tell how the covariates vary inside a block. Transforms and local
	// regressions need that. Without pieces the covariates count as constant.
	Pieces []Piece
	// Neighbours are the blocks that touch this one, for a method that predicts
	// them together. Only their supports and covariates are read.
	Neighbours []Target
	// Aliquots, if above 0, asks for a composite sample of the block that is mixed
	// from so many spots, in place of the block's true mean.
	Aliquots int
}

// Piece is a part of a block on which the covariates are constant, such as
// the block's overlap with one raster cell.
type Piece struct {
	Centre orb.Point
	// Share is the piece's part of the block's area. Shares add up to 1.
	Share      float64
	Covariates []float64
	// Zone differs between pieces whose values may differ by a jump, as those of
	// fill and of natural ground do. They are then never averaged before a transform.
	Zone int
	// Depth is set by the engine, on the slices that it cuts a layer into.
	Depth Depth
}

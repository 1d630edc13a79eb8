package drift

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/geokrige/geokrige-gis/engine"
)

// hasLayers reports whether any term comes from zones or a distance.
func (t *Trend) hasLayers() bool { return len(t.zonings)+len(t.distances) > 0 }

// setLayersAt sets those terms of a point, which must be zero.
func (t *Trend) setLayersAt(terms []float64, p orb.Point) {
	for _, z := range t.zonings {
		terms[z.terms[z.At(p)]] = 1
	}
	for k := range t.distances {
		d := &t.distances[k]
		d.addAt(terms, p, d.to(p), 1)
	}
}

// A block is cut up if a distance's term may change across it by this part of its range at the
// samples. Where it changes less, the value at the centroid is off by under a quarter of that.
const steepCell, steepParcel = 0.02, 0.002

// measureLayers sets a block's shares of zones, and its distances as those of its
// centroid. It reports whether the distances need pieces.
func (r *Reader) measureLayers(b *block) (steep bool) {
	r.cutByZones(b)
	if len(r.trend.distances) == 0 {
		return false
	}
	centre, bound, least := b.target.Support.Centre(), b.working.Bound(), steepCell
	radius := math.Hypot(max(centre[0]-bound.Left(), bound.Right()-centre[0]), max(centre[1]-bound.Bottom(), bound.Top()-centre[1]))
	if b.isParcel() {
		least = steepParcel
	}
	for k := range r.trend.distances {
		d := &r.trend.distances[k]
		distance, change := d.to(centre), radius*d.steepest()
		d.addAt(b.target.Covariates, centre, distance, 1)
		steep = steep || d.at(distance-change)-d.at(distance+change) > least*d.spread
	}
	return steep
}

// setLayerPieces gives the pieces, which are r.overlaps, their classes and
// distances, and the block the mean of those distances' terms.
func (r *Reader) setLayerPieces(b *block, pieces []engine.Piece) {
	for k := 0; r.parts != nil && k < len(pieces); k++ {
		pieces[k].Zone = r.partOf[k]
		for j, z := range r.trend.zonings {
			z.zero(pieces[k].Covariates)
			pieces[k].Covariates[r.parts[r.partOf[k]].terms[j]] = 1
		}
	}
	for _, d := range r.trend.distances {
		means := b.target.Covariates
		d.zero(means)
		for k, o := range r.overlaps {
			p, own := b.toWorking(o.Centroid), pieces[k].Covariates
			d.zero(own)
			d.addAt(own, p, d.to(p), 1)
			means[d.term] += pieces[k].Share * own[d.term]
			for _, term := range d.doubts {
				means[term] += pieces[k].Share * own[term]
			}
		}
	}
}

// toWorking converts a point of the outline. Across one cell a reprojection is as good as linear.
func (b *block) toWorking(p orb.Point) orb.Point {
	if !b.reprojected {
		return p
	}
	s, t := b.within(p)
	origin, across, down := b.axes()
	return orb.Point{origin[0] + s*across[0] + t*down[0], origin[1] + s*across[1] + t*down[1]}
}

// fromWorking undoes toWorking, on a copy.
func (b *block) fromWorking(polygons orb.MultiPolygon) orb.MultiPolygon {
	if !b.reprojected {
		return polygons
	}
	origin, across, down := b.axes()
	first, last, determinant := b.outline[0][0][0], b.outline[0][0][2], across[0]*down[1]-across[1]*down[0]
	return project.MultiPolygon(polygons.Clone(), func(p orb.Point) orb.Point {
		x, y := p[0]-origin[0], p[1]-origin[1]
		s, t := (x*down[1]-y*down[0])/determinant, (y*across[0]-x*across[1])/determinant
		return orb.Point{first[0] + s*(last[0]-first[0]), first[1] + t*(last[1]-first[1])}
	})
}

// axes returns a cell's top left corner and its two sides from there, in the working CRS.
func (b *block) axes() (origin, across, down orb.Point) {
	ring := b.working[0][0]
	origin = ring[0]
	return origin, orb.Point{ring[1][0] - origin[0], ring[1][1] - origin[1]}, orb.Point{ring[3][0] - origin[0], ring[3][1] - origin[1]}
}

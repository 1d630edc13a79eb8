package drift

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

// blockMean sums a raster over one block. Areas are in the raster's cells.
type blockMean struct {
	// known is the area with a value, and unknown that in classes without samples.
	known, unknown float64
	// cells counts the overlaps, with or without a value.
	cells int
	// sum is of differences from the first value, so that a constant is exact.
	first, sum float64
	varies     bool
}

const (
	// sliver is the share of a block that may be lost to reprojection unremarked.
	sliver = 1e-4
	// speck is the area, in cells, below which a block counts as a point.
	speck = 1e-9
)

// positionGrid has a raster's positions as its x and, negated, its y.
var positionGrid = grid.Grid{CellWidth: 1, CellHeight: 1}

func (r *rasterReader) startMean(terms []float64) {
	r.mean = blockMean{}
	r.zero(terms)
}

func (r *rasterReader) addCell(terms []float64, col, row int, area float64) {
	m, v := &r.mean, r.cell(col, row)
	m.cells++
	switch {
	case math.IsNaN(v):
		return
	case r.Classes && v == unknownClass:
		m.unknown += area
		return
	case m.known == 0:
		m.first = v
	case v != m.first:
		m.varies = true
	}
	m.known += area
	if !r.Classes {
		m.sum += area * (v - m.first)
	} else if term := r.terms[int(v)]; term != noTerm {
		terms[term] += area
	}
}

// finishMean stores the mean over the part of a block that has values. A block
// that is mostly in classes without samples gets none.
func (r *rasterReader) finishMean(terms []float64, area float64) engine.Status {
	m := &r.mean
	switch {
	case m.known+m.unknown <= sliver*area:
		return engine.NoCovariate
	case m.unknown > m.known*(1+sliver):
		return engine.UnknownClass
	case r.Classes:
		for _, term := range r.terms {
			if term != noTerm {
				terms[term] /= m.known
			}
		}
	default:
		r.set(terms, m.first+m.sum/m.known)
	}
	if m.known < (1-sliver)*area {
		return engine.PartCovered
	}
	return 0
}

// meanOnBox averages over the rectangle between two positions.
func (r *rasterReader) meanOnBox(terms []float64, a, b orb.Point) engine.Status {
	r.startMean(terms)
	box := orb.Bound{Min: orb.Point{min(a[0], b[0]), min(a[1], b[1])}, Max: orb.Point{max(a[0], b[0]), max(a[1], b[1])}}
	area := (box.Max[0] - box.Min[0]) * (box.Max[1] - box.Min[1])
	if !(area > speck) {
		return r.set(terms, r.at(a))
	}
	window := windowOf(box).Intersect(r.raster.whole)
	for row := window.Row; row < window.Row+window.Rows; row++ {
		height := min(box.Max[1], float64(row+1)) - max(box.Min[1], float64(row))
		for col := window.Col; col < window.Col+window.Cols; col++ {
			r.addCell(terms, col, row, height*(min(box.Max[0], float64(col+1))-max(box.Min[0], float64(col))))
		}
	}
	return r.finishMean(terms, area)
}

// meanOnPolygons averages over polygons whose vertices are positions, which it
// overwrites.
func (r *rasterReader) meanOnPolygons(terms []float64, polygons orb.MultiPolygon, coverage *grid.Coverage) engine.Status {
	r.startMean(terms)
	corner := polygons[0][0][0]
	area := momentsOf(polygons, corner).area
	if math.IsNaN(area) {
		return engine.NoCovariate
	}
	if area <= speck {
		return r.set(terms, r.at(corner))
	}
	// Parts go one by one, because the land between them can be far larger.
	for i, polygon := range polygons {
		window := windowOf(polygon.Bound()).Intersect(r.raster.whole)
		for _, ring := range polygon {
			for k := range ring {
				ring[k][1] = -ring[k][1]
			}
		}
		for tile := range window.Split(coverageSide) {
			for o := range coverage.Overlaps(positionGrid, tile, polygons[i:i+1]) {
				r.addCell(terms, o.Col, o.Row, o.Fraction)
			}
		}
	}
	return r.finishMean(terms, area)
}

// coverageSide bounds the memory that a large parcel on a fine raster takes.
const coverageSide = 256

// windowOf returns the cells that a box of positions reaches.
func windowOf(box orb.Bound) grid.Tile {
	index := func(v float64) int { return int(max(-1e9, min(v, 1e9))) }
	col, row := index(math.Floor(box.Min[0])), index(math.Floor(box.Min[1]))
	return grid.Tile{Col: col, Row: row, Cols: index(math.Ceil(box.Max[0])) - col, Rows: index(math.Ceil(box.Max[1])) - row}
}

package drift

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

// block is a parcel in the working CRS, or a cell in the output grid's.
type block struct {
	target  *engine.Target
	outline orb.MultiPolygon
	area    float64
	// working is the outline in the working CRS, which differs if the block is reprojected.
	working     orb.MultiPolygon
	reprojected bool
	// cell is the index in the tile, or -1 for a parcel.
	cell int
}

func (b *block) isParcel() bool { return b.cell < 0 }

// pieceLimits returns how many pieces a block should have where they are not
// exact, and how many it may have. A tile holds thousands of cells at once.
func (b *block) pieceLimits() (enough, most int) {
	if b.isParcel() {
		return 256, 1024
	}
	return 16, 36
}

func (b *block) frameOf(raster *rasterReader) *frame {
	if b.isParcel() {
		return raster.working
	}
	return raster.cells
}

// addPieces cuts a block up if any covariate varies on it, going by the means
// just taken of the rasters. It also sets the terms of the layers.
//
// Where one lattice of few enough cells holds all the variation, the pieces are
// the overlaps with its cells, and exact. Elsewhere they are a regular sample of
// the block: each has the values at its centroid, which keeps their spread, as
// averaging would not. Either way their mean is the target's. The outlines of zones
// then cut those pieces further, beyond the limits on their number.
func (r *Reader) addPieces(b *block, rasters []*rasterReader) {
	var finest *rasterReader
	exact, cells := true, 0
	for _, raster := range rasters {
		if !raster.mean.varies {
			continue
		}
		exact = exact && b.frameOf(raster).straight && (finest == nil || finest.raster.placement == raster.raster.placement)
		if raster.mean.cells > cells {
			finest, cells = raster, raster.mean.cells
		}
	}
	sloping := b.isParcel() && r.trend.polynomial.variesOn(b.target.Support)
	steep := r.measureLayers(b)
	if finest == nil && !sloping && !steep && r.parts == nil {
		return
	}
	enough, most := b.pieceLimits()
	exact = exact && finest != nil && cells <= most && (!sloping || cells >= 16) && (!steep || cells >= enough) && (r.parts == nil || len(b.outline) == 1)
	if !exact || !r.cutByCells(b, finest.raster, most) {
		r.cutEvenly(b, max(enough, min(4*cells, most)), most)
	}
	if r.parts != nil {
		r.splitByZones(b)
	}
	if len(r.overlaps) > 1 {
		r.fillPieces(b, rasters)
	}
}

// cutByCells finds the block's overlaps with a raster's lattice, and reports
// whether they are no more than most.
func (r *Reader) cutByCells(b *block, file *rasterFile, most int) bool {
	w, h := math.Abs(file.placement[1]), math.Abs(file.placement[5])
	g := grid.Grid{Left: file.bound.Left(), Top: file.bound.Top(), CellWidth: w, CellHeight: h}
	r.lattice, r.overlaps = g, r.overlaps[:0]
	for i, polygon := range b.outline {
		window := latticeWindow(g, polygon.Bound())
		if max(window.Cols, window.Rows) > most {
			return false
		}
		for tile := range window.Split(coverageSide) {
			for o := range r.coverage.Overlaps(g, tile, b.outline[i:i+1]) {
				if r.overlaps = append(r.overlaps, o); len(r.overlaps) > most {
					return false
				}
			}
		}
	}
	return true
}

// latticeWindow returns the cells that a bound reaches.
func latticeWindow(g grid.Grid, b orb.Bound) grid.Tile {
	return windowOf(orb.Bound{
		Min: orb.Point{snap((b.Left() - g.Left) / g.CellWidth), snap((g.Top - b.Top()) / g.CellHeight)},
		Max: orb.Point{snap((b.Right() - g.Left) / g.CellWidth), snap((g.Top - b.Bottom()) / g.CellHeight)},
	})
}

// cutEvenly finds about the wanted number of overlaps, and no more than most,
// with a lattice that is laid over the block's bound.
func (r *Reader) cutEvenly(b *block, wanted, most int) {
	bound := b.outline.Bound()
	w, h := bound.Right()-bound.Left(), bound.Top()-bound.Bottom()
	for side := max(math.Sqrt(b.area/float64(wanted)), max(w, h)/coverageSide); ; side *= 1.15 {
		// A quarter keeps rounding from deciding between two lattices.
		cols, rows := max(1, int(w/side+0.25)), max(1, int(h/side+0.25))
		g := grid.Grid{Left: bound.Left(), Top: bound.Top(), CellWidth: w / float64(cols), CellHeight: h / float64(rows), Cols: cols, Rows: rows}
		r.lattice, r.overlaps = g, r.overlaps[:0]
		for o := range r.coverage.Overlaps(g, g.Whole(), b.outline) {
			r.overlaps = append(r.overlaps, o)
		}
		if len(r.overlaps) <= most {
			return
		}
	}
}

// fillPieces makes a piece of each overlap.
func (r *Reader) fillPieces(b *block, rasters []*rasterReader) {
	n, means := len(r.overlaps), b.target.Covariates
	var total float64
	r.points = r.points[:0]
	for _, o := range r.overlaps {
		total += o.Fraction
		r.points = append(r.points, o.Centroid)
	}
	// Growing now keeps the block's pieces in one array. Earlier blocks keep theirs.
	r.pieces, r.pieceTerms = slices.Grow(r.pieces, n), slices.Grow(r.pieceTerms, n*len(means))
	for _, o := range r.overlaps {
		r.pieceTerms = append(r.pieceTerms, means...)
		piece := engine.Piece{Centre: o.Centroid, Share: o.Fraction / total, Covariates: slices.Clip(r.pieceTerms[len(r.pieceTerms)-len(means):])}
		if b.reprojected {
			s, t := b.within(o.Centroid)
			centre := b.target.Support.Centre()
			w, h := b.target.Support.Size()
			piece.Centre = orb.Point{centre[0] + (s-0.5)*w, centre[1] - (t-0.5)*h}
		}
		r.trend.polynomial.set(piece.Covariates, engine.Point(piece.Centre[0], piece.Centre[1]))
		r.pieces = append(r.pieces, piece)
	}
	pieces := slices.Clip(r.pieces[len(r.pieces)-n:])
	for _, raster := range rasters {
		if raster.mean.varies {
			for k, position := range r.locatePieces(b, raster) {
				// A piece without a value keeps the block's mean.
				raster.set(pieces[k].Covariates, raster.at(position))
			}
		}
	}
	r.setLayerPieces(b, pieces)
	matchMeans(pieces, means)
	b.target.Pieces = pieces
}

// within returns how far right and down a point is in a cell, from 0 to 1.
func (b *block) within(p orb.Point) (s, t float64) {
	first, last := b.outline[0][0][0], b.outline[0][0][2]
	return (p[0] - first[0]) / (last[0] - first[0]), (p[1] - first[1]) / (last[1] - first[1])
}

// locatePieces returns the positions of the pieces on a raster. Across one cell
// a reprojection is as good as bilinear.
func (r *Reader) locatePieces(b *block, raster *rasterReader) []orb.Point {
	if frame := b.frameOf(raster); b.isParcel() || frame.same {
		r.positions = frame.locate(r.positions[:0], r.points)
		return r.positions
	}
	corners := r.output.cornersOf(b.cell)
	r.positions = r.positions[:0]
	for _, p := range r.points {
		s, t := b.within(p)
		var position orb.Point
		for k, weight := range [4]float64{(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t} {
			corner := raster.positions[corners[k]]
			position = orb.Point{position[0] + weight*corner[0], position[1] + weight*corner[1]}
		}
		r.positions = append(r.positions, position)
	}
	return r.positions
}

// matchMeans shifts each term of the pieces so that its mean is the exact one.
func matchMeans(pieces []engine.Piece, means []float64) {
	for term, mean := range means {
		var excess float64
		for i := range pieces {
			excess += pieces[i].Share * (pieces[i].Covariates[term] - mean)
		}
		for i := range pieces {
			pieces[i].Covariates[term] -= excess
		}
	}
}

package block

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
)

// Nodes divides a target into about count slices, and returns each one's
// centroid, share of the area and covariates. The nodes' weighted covariates
// average to the target's. A point is its own only node.
func Nodes(t engine.Target, count int) []engine.Piece {
	centre := t.Support.Centre()
	if t.Support.IsPoint() || count <= 1 {
		return []engine.Piece{{Centre: centre, Share: 1, Covariates: t.Covariates, Depth: t.Support.Depth()}}
	}
	if crossesZones(t) {
		return zoneNodes(t, count)
	}
	o := newOutline(t.Support)
	pieces := o.slices(count)
	var area float64
	for _, m := range pieces {
		area += m.area
	}
	nodes := make([]engine.Piece, len(pieces))
	for i, m := range pieces {
		p := o.offset(m.centre)
		nodes[i] = engine.Piece{Centre: orb.Point{centre[0] + p[0], centre[1] + p[1]}, Share: m.area / area, Covariates: t.Covariates, Depth: t.Support.Depth()}
	}
	if len(t.Pieces) > 0 {
		spreadCovariates(nodes, t)
	}
	return nodes
}

// Stack cuts each node into so many levels of depth, which follow one another.
func Stack(nodes []engine.Piece, levels int) []engine.Piece {
	if levels == 1 {
		return nodes
	}
	stacked := make([]engine.Piece, 0, levels*len(nodes))
	for _, node := range nodes {
		for k := range levels {
			stacked = append(stacked, engine.Piece{Centre: node.Centre, Share: node.Share / float64(levels), Covariates: node.Covariates, Depth: node.Depth.Slice(k, levels)})
		}
	}
	return stacked
}

// Rule returns four weighted points, as offsets from a block's centre, for each
// of about so many slices. They have each slice's own mean and covariance.
func Rule(s engine.Support, slices int) (dx, dy, weights []float64) {
	r := newOutline(s).sliceRule(slices)
	return r.x, r.y, r.weight
}

// spreadCovariates gives each node the mean of the pieces nearest to it, or,
// where pieces are the coarser of the two, the piece that it is nearest to.
func spreadCovariates(nodes []engine.Piece, t engine.Target) {
	p := len(t.Covariates)
	values, shares := make([]float64, len(nodes)*p), make([]float64, len(nodes))
	add := func(node int, piece engine.Piece) {
		shares[node] += piece.Share
		for j, v := range piece.Covariates[:p] {
			values[node*p+j] += piece.Share * (v - t.Covariates[j])
		}
	}
	if len(t.Pieces) > len(nodes) {
		for _, piece := range t.Pieces {
			add(nearest(nodes, piece.Centre), piece)
		}
	}
	bias := make([]float64, p)
	for i := range nodes {
		if shares[i] == 0 {
			piece := t.Pieces[nearest(t.Pieces, nodes[i].Centre)]
			piece.Share = 1
			add(i, piece)
		}
		nodes[i].Covariates = values[i*p : (i+1)*p]
		for j := range p {
			values[i*p+j] /= shares[i]
			bias[j] += nodes[i].Share * values[i*p+j]
		}
	}
	for k := range values {
		values[k] += t.Covariates[k%p] - bias[k%p]
	}
}

// nearest prefers the first of pieces that tie to within rounding, as they
// often do on a lattice.
func nearest(pieces []engine.Piece, p orb.Point) int {
	best, least := 0, math.Inf(1)
	for i := range pieces {
		if d := planar.DistanceSquared(pieces[i].Centre, p); d < least*(1-1e-6) {
			best, least = i, d
		}
	}
	return best
}

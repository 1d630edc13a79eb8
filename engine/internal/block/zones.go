package block

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
)

// crossesZones reports whether a target's pieces lie in several zones.
func crossesZones(t engine.Target) bool {
	return slices.ContainsFunc(t.Pieces, func(p engine.Piece) bool { return p.Zone != t.Pieces[0].Zone })
}

// zoneNodes is Nodes for such a target. Each node lies in one zone, and each zone has its exact share:
// under a transform, a node that mixed a dirty zone with a clean one would stand for far less than their mean.
func zoneNodes(t engine.Target, count int) (nodes []engine.Piece) {
	if count > 4*len(t.Pieces) {
		return refine(t, Nodes(engine.Target{Support: t.Support}, count))
	}
	zones := zonesOf(t.Pieces, count)
	// Small zones get more than their share of the nodes, since they may hold most of the mean.
	weights := make([]float64, len(zones))
	for k, zone := range zones {
		weights[k] = math.Sqrt(shareOf(zone))
	}
	for k, zone := range zones {
		nodes = appendClusters(nodes, zone, 1+int(float64(count-len(zones))*weights[k]/floats.Sum(weights)))
	}
	for i := range nodes {
		nodes[i].Depth = t.Support.Depth()
	}
	return nodes
}

// zonesOf groups copies of the pieces, the largest zone first. Those beyond most join the last.
func zonesOf(pieces []engine.Piece, most int) (zones [][]engine.Piece) {
	index := map[int]int{}
	for _, p := range pieces {
		k, known := index[p.Zone]
		if !known {
			k, index[p.Zone], zones = len(zones), len(zones), append(zones, nil)
		}
		zones[k] = append(zones[k], p)
	}
	slices.SortStableFunc(zones, func(a, b []engine.Piece) int { return cmp.Compare(shareOf(b), shareOf(a)) })
	if len(zones) > most {
		zones = append(zones[:most-1], slices.Concat(zones[most-1:]...))
	}
	return zones
}

func shareOf(pieces []engine.Piece) (share float64) {
	for _, p := range pieces {
		share += p.Share
	}
	return share
}

// appendClusters appends the means of at most count compact groups of the pieces, which it reorders.
func appendClusters(nodes, pieces []engine.Piece, count int) []engine.Piece {
	share, bound := shareOf(pieces), pieces[0].Centre.Bound()
	if count = min(count, len(pieces)); count == 1 {
		node := engine.Piece{Share: share, Covariates: make([]float64, len(pieces[0].Covariates)), Zone: pieces[0].Zone}
		for _, p := range pieces {
			node.Centre = orb.Point{node.Centre[0] + p.Share/share*p.Centre[0], node.Centre[1] + p.Share/share*p.Centre[1]}
			floats.AddScaled(node.Covariates, p.Share/share, p.Covariates)
		}
		return append(nodes, node)
	}
	for _, p := range pieces {
		bound = bound.Extend(p.Centre)
	}
	axis := 0
	if bound.Top()-bound.Bottom() > bound.Right()-bound.Left() {
		axis = 1
	}
	slices.SortStableFunc(pieces, func(a, b engine.Piece) int { return cmp.Compare(a.Centre[axis], b.Centre[axis]) })
	cut := len(pieces) * (count / 2) / count
	return appendClusters(appendClusters(nodes, pieces[:cut], count/2), pieces[cut:], count-count/2)
}

// refine divides each piece among the nodes of a finer lattice that are nearest to it. One that has none is a node itself.
func refine(t engine.Target, nodes []engine.Piece) []engine.Piece {
	owners, totals := make([]int, len(nodes)), make([]float64, len(t.Pieces))
	for i, node := range nodes {
		owners[i] = nearest(t.Pieces, node.Centre)
		totals[owners[i]] += node.Share
	}
	for i, k := range owners {
		nodes[i].Share *= t.Pieces[k].Share / totals[k]
		nodes[i].Covariates, nodes[i].Zone = t.Pieces[k].Covariates, t.Pieces[k].Zone
	}
	for k, piece := range t.Pieces {
		if piece.Depth = t.Support.Depth(); totals[k] == 0 {
			nodes = append(nodes, piece)
		}
	}
	return nodes
}

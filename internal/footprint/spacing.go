package footprint

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// mostSites bounds the work, which grows with their square.
const mostSites = 5000

func comparePoints(p, q orb.Point) int {
	return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1]))
}

// thin returns the samples' places in order of x and y. Of too many it keeps one
// in each square of a lattice, whose side is the resolution.
func thin(x, y []float64) (sites []orb.Point, resolution float64) {
	if len(x) <= mostSites {
		for i := range x {
			sites = append(sites, orb.Point{x[i], y[i]})
		}
	} else {
		origin := orb.Point{slices.Min(x), slices.Min(y)}
		// The first lattice has too few squares to fail.
		side := max(slices.Max(x)-origin[0], slices.Max(y)-origin[1], math.SmallestNonzeroFloat32) / 64
		for range 24 {
			finer := onePerSquare(x, y, origin, side)
			if finer == nil {
				break
			}
			sites, resolution, side = finer, side, side/2
		}
	}
	slices.SortFunc(sites, comparePoints)
	return slices.Compact(sites), resolution
}

// onePerSquare keeps the sample nearest to each square's centre, or returns nil
// if those are too many.
func onePerSquare(x, y []float64, origin orb.Point, side float64) []orb.Point {
	kept := make(map[uint64]orb.Point, mostSites)
	for i := range x {
		col, row := math.Floor((x[i]-origin[0])/side), math.Floor((y[i]-origin[1])/side)
		p, centre := orb.Point{x[i], y[i]}, orb.Point{origin[0] + (col+0.5)*side, origin[1] + (row+0.5)*side}
		key := uint64(col)<<32 | uint64(row)
		if q, taken := kept[key]; !taken || planar.DistanceSquared(p, centre) < planar.DistanceSquared(q, centre) {
			if kept[key] = p; len(kept) > mostSites {
				return nil
			}
		}
	}
	return slices.Collect(maps.Values(kept))
}

// longLink returns the sixth longest link of the sites' minimum spanning tree,
// or the median of few. That is the step of the coarsest pattern, however many
// samples crowd into clusters, while a few strays or gaps do not count.
func longLink(sites []orb.Point) float64 {
	const rank = 6
	if len(sites) < 2 {
		return 0
	}
	// Prim's algorithm: toTree holds the squared distances of the sites left.
	joined, left := sites[0], slices.Clone(sites[1:])
	toTree := slices.Repeat([]float64{math.Inf(1)}, len(left))
	for n := len(left); n > 0; n-- {
		next := 0
		for i, p := range left[:n] {
			if d := planar.DistanceSquared(p, joined); d < toTree[i] {
				toTree[i] = d
			}
			if toTree[i] < toTree[next] {
				next = i
			}
		}
		joined, left[next] = left[next], left[n-1]
		toTree[next], toTree[n-1] = toTree[n-1], toTree[next]
	}
	slices.Sort(toTree)
	return math.Sqrt(toTree[max(len(toTree)-rank, (len(toTree)-1)/2)])
}

// medianReach returns how far the typical site's Voronoi cell reaches inside the
// hull. On transects that is half the distance between them, which the links
// along them do not show.
func medianReach(sites, hull []orb.Point) float64 {
	const enough = 200
	var reaches []float64
	var cell, scratch []orb.Point
	for i := 0; i < len(sites); i += 1 + len(sites)/enough {
		cell = append(cell[:0], hull...)
		reach2 := farthest2(cell, sites[i])
		// Sites that are near in order come first, and shrink the cell soonest.
		for step := 1; step < len(sites); step++ {
			for _, j := range [2]int{i - step, i + step} {
				if j >= 0 && j < len(sites) && planar.DistanceSquared(sites[i], sites[j]) < 4*reach2 {
					cell, scratch = nearerTo(scratch[:0], cell, sites[i], sites[j]), cell
					reach2 = farthest2(cell, sites[i])
				}
			}
		}
		reaches = append(reaches, math.Sqrt(reach2))
	}
	slices.Sort(reaches)
	return reaches[(len(reaches)-1)/2]
}

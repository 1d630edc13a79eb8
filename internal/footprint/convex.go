package footprint

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// turn is positive if p lies to the left of the line from a to b.
func turn(a, b, p orb.Point) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0]) }

// convexHull returns the corners, anticlockwise, of distinct points in order of
// x and y. Points on one line have two corners, and a single point has one.
func convexHull(points []orb.Point) []orb.Point {
	if len(points) == 1 {
		return points
	}
	var hull []orb.Point
	for _, way := range []func(func(int, orb.Point) bool){slices.All(points), slices.Backward(points)} {
		start := len(hull)
		way(func(_ int, p orb.Point) bool {
			for n := len(hull); n >= start+2 && turn(hull[n-2], hull[n-1], p) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
			return true
		})
		hull = hull[:len(hull)-1] // the other chain starts there
	}
	return hull
}

// distanceOutside returns the distance from p to a convex polygon, 0 inside it.
func distanceOutside(corners []orb.Point, p orb.Point) float64 {
	inside, least := true, math.Inf(1)
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		inside, least = inside && turn(a, b, p) > 0, min(least, planar.DistanceFromSegmentSquared(a, b, p))
	}
	if inside && len(corners) > 2 {
		return 0
	}
	return math.Sqrt(least)
}

// nearerTo appends to dst the part of a convex polygon that is nearer to p than to q.
func nearerTo(dst, corners []orb.Point, p, q orb.Point) []orb.Point {
	lead := func(c orb.Point) float64 { return planar.DistanceSquared(c, q) - planar.DistanceSquared(c, p) }
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		atA, atB := lead(a), lead(b)
		if atA >= 0 {
			dst = append(dst, a)
		}
		if (atA >= 0) != (atB >= 0) {
			t := atA / (atA - atB)
			dst = append(dst, orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
		}
	}
	return dst
}

// farthest2 returns the greatest squared distance from p to a corner.
func farthest2(corners []orb.Point, p orb.Point) (most float64) {
	for _, c := range corners {
		most = max(most, planar.DistanceSquared(c, p))
	}
	return most
}

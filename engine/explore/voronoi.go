package explore

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// eachSite visits n sites on so many goroutines, each with its own visitor.
func eachSite(ctx context.Context, threads, n int, newVisitor func() func(site int)) error {
	const batch = 256
	return parallel.Do(ctx, threads, (n+batch-1)/batch, func() func(int) {
		visit := newVisitor()
		return func(task int) {
			for i := task * batch; i < min(n, (task+1)*batch); i++ {
				visit(i)
			}
		}
	})
}

// Voronoi returns, for each of some distinct finite sites, the part of box that
// is nearer to it than to any other, or nil if there is none. It uses so many
// goroutines, or all cores for 0.
func Voronoi(ctx context.Context, x, y []float64, box orb.Bound, threads int) ([]orb.Ring, error) {
	tree, cells := neighbour.New(x, y), make([]orb.Ring, len(x))
	err := eachSite(ctx, threads, len(x), func() func(int) {
		c := &cellCutter{x: x, y: y, tree: tree}
		return func(site int) { cells[site] = c.cell(site, box) }
	})
	return cells, err
}

// cellCutter cuts a box down to a cell by half-planes. That needs no
// triangulation, so sites on a line or a circle are no special case.
type cellCutter struct {
	x, y []float64
	tree *neighbour.Tree
	near []neighbour.Neighbour
	// corners are relative to origin, the cell's site.
	origin         orb.Point
	corners, spare []orb.Point
	// used lists the sites that have cut the cell.
	used []int
}

func (c *cellCutter) cell(site int, box orb.Bound) orb.Ring {
	const firstCuts = 16
	c.origin, c.corners, c.used = orb.Point{c.x[site], c.y[site]}, c.corners[:0], c.used[:0]
	for _, p := range box.ToRing()[:4] {
		c.corners = append(c.corners, orb.Point{p[0] - c.origin[0], p[1] - c.origin[1]})
	}
	c.near = c.tree.Nearest(c.origin[0], c.origin[1], firstCuts, c.near)
	for _, n := range c.near {
		c.cut(n.Index)
	}
	// The cell is convex, so it is final once no corner is nearer to another
	// site. Those within half the distance searched cannot be.
	safe := c.near[len(c.near)-1].Distance2 / 4
	for k := 0; k < len(c.corners); k++ {
		if p := c.corners[k]; p[0]*p[0]+p[1]*p[1] > safe {
			c.near = c.tree.Nearest(c.origin[0]+p[0], c.origin[1]+p[1], 1, c.near)
			if rival := c.near[0].Index; !slices.Contains(c.used, rival) {
				c.cut(rival)
				k = -1
			}
		}
	}
	ring := make(orb.Ring, 0, len(c.corners)+1)
	for _, p := range c.corners {
		ring = append(ring, orb.Point{c.origin[0] + p[0], c.origin[1] + p[1]})
	}
	// Rounding may fold the corners that several sites on one circle share.
	if ring = convexHull(ring); len(ring) < 4 {
		return nil
	}
	return ring
}

// cut keeps the part of the cell that is no nearer to the rival.
func (c *cellCutter) cut(rival int) {
	c.used = append(c.used, rival)
	dx, dy := c.x[rival]-c.origin[0], c.y[rival]-c.origin[1]
	beyond := func(p orb.Point) float64 { return (p[0]-dx/2)*dx + (p[1]-dy/2)*dy }
	kept := c.spare[:0]
	for k, p := range c.corners {
		q := c.corners[(k+1)%len(c.corners)]
		a, b := beyond(p), beyond(q)
		if a <= 0 {
			kept = append(kept, p)
		}
		if a < 0 && b > 0 || a > 0 && b < 0 {
			t := a / (a - b)
			kept = append(kept, orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])})
		}
	}
	c.corners, c.spare = kept, c.corners
}

// Outline returns the ground that two or more distinct sites stand for: their
// convex hull, grown by half their spacing. So a site on the rim of a lattice
// gets about as much as one inside, and sites on a line get a strip.
func Outline(x, y []float64) orb.Ring {
	sites := make([]orb.Point, len(x))
	for i := range sites {
		sites[i] = orb.Point{x[i], y[i]}
	}
	hull := convexHull(sites)
	if len(hull) < 3 {
		return nil
	}
	// The spacing s gives each site s² of the grown hull: n·s² = A + P·s/2 + s².
	area, half, n := math.Abs(planar.Area(hull)), planar.Length(hull)/2, float64(len(x)-1)
	margin := (half + math.Sqrt(half*half+4*n*area)) / (4 * n)
	const directions = 16
	var grown []orb.Point
	for k := range directions {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / directions)
		for _, p := range hull {
			grown = append(grown, orb.Point{p[0] + margin*cos, p[1] + margin*sin})
		}
	}
	return convexHull(grown)
}

// convexHull returns a closed anticlockwise ring, by Andrew's monotone chain.
// It reorders the points.
func convexHull(points []orb.Point) orb.Ring {
	slices.SortFunc(points, func(p, q orb.Point) int { return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1])) })
	if points = slices.Compact(points); len(points) < 2 {
		return nil
	}
	hull := orb.Ring{points[0]}
	for range 2 {
		start := len(hull)
		for _, p := range points[1:] {
			for len(hull) > start {
				a, b := hull[len(hull)-2], hull[len(hull)-1]
				if (b[0]-a[0])*(p[1]-a[1]) > (b[1]-a[1])*(p[0]-a[0]) {
					break
				}
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		slices.Reverse(points)
	}
	return hull
}

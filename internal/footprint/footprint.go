// Package footprint tells the ground that a survey covers from that far beyond it.
package footprint

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/overlay"
)

// Ground is far if it lies more than hullSpacings outside the samples' convex
// hull, or more than nearestSpacings from every sample.
const hullSpacings, nearestSpacings = 2, 4

// Footprint is the sampled ground. It is immutable and safe for concurrent use.
type Footprint struct {
	// Spacing is the distance between samples where the survey is coarsest.
	Spacing float64

	hull  []orb.Point
	sites *quadtree.Quadtree
	// areas, which may be nil, and others are sampled ground too.
	areas  *overlay.Ruler
	others []*Footprint
}

// New returns the footprint of one or more samples at finite places.
func New(x, y []float64) *Footprint {
	sites, resolution := thin(x, y)
	f := &Footprint{hull: convexHull(sites), sites: quadtree.New(orb.MultiPoint(sites).Bound())}
	f.Spacing = max(resolution, longLink(sites), medianReach(sites, f.hull)/2)
	// A stride that scatters the sorted sites keeps the tree shallow.
	const stride = 61
	for first := range stride {
		for i := first; i < len(sites); i += stride {
			_ = f.sites.Add(sites[i]) // the bound holds every site
		}
	}
	return f
}

// fewestForSpacing is the fewest samples whose links tell a pattern from the gaps between strays.
const fewestForSpacing = 12

// Part returns the footprint of some of the samples, or of none. A few keep the
// spacing of all, so that two at opposite ends do not cover the site.
func (f *Footprint) Part(x, y []float64) *Footprint {
	if len(x) == 0 {
		return new(Footprint)
	}
	part := New(x, y)
	if len(x) < fewestForSpacing {
		part.Spacing = f.Spacing
	}
	return part
}

func (f *Footprint) toNearest(p orb.Point) float64 {
	if f.sites == nil {
		return math.Inf(1)
	}
	return planar.Distance(p, f.sites.Find(p).Point())
}

// slack is negative on far ground. It changes by no more than the distance moved.
func (f *Footprint) slack(p orb.Point) float64 {
	slack := min(nearestSpacings*f.Spacing-f.toNearest(p), hullSpacings*f.Spacing-distanceOutside(f.hull, p))
	if f.areas != nil {
		slack = max(slack, -f.areas.Signed(p))
	}
	for _, other := range f.others {
		slack = max(slack, other.slack(p))
	}
	return slack
}

// Gauge measures places against a footprint, for one goroutine. It is fastest
// when each lies near the last, and its answers do not depend on their order.
type Gauge struct {
	footprint *Footprint
	coverage  grid.Coverage
	// Every place within the square root of sure2 of last is as far as it.
	last  orb.Point
	sure2 float64
	far   bool
}

// NewGauge returns scratch space for one goroutine.
func (f *Footprint) NewGauge() *Gauge { return &Gauge{footprint: f} }

func (g *Gauge) isFar(p orb.Point) bool {
	if !(planar.DistanceSquared(p, g.last) < g.sure2) {
		slack := g.footprint.slack(p)
		g.last, g.sure2, g.far = p, 0.99*slack*slack, slack < 0 // with room for rounding
	}
	return g.far
}

// FarShare returns the part of a support that is far beyond the sampled ground.
// A cell that is small beside the spacing goes by its centre.
func (g *Gauge) FarShare(s engine.Support) float64 {
	far := g.isFar(s.Centre())
	if width, height := s.Size(); s.IsParcel() || width+height > g.footprint.Spacing {
		// Only a support that may straddle the edge is cut up.
		if planar.Distance(s.Centre(), g.last)+width+height >= math.Sqrt(g.sure2) {
			share, _ := g.Measure(s)
			return share
		}
	}
	if far {
		return 1
	}
	return 0
}

// Measure returns the part of a support that is far beyond the sampled ground,
// and the greatest distance from that part to the nearest sample.
func (g *Gauge) Measure(s engine.Support) (share, distance float64) {
	f := g.footprint
	if s.IsPoint() || f.sites == nil {
		if !g.isFar(s.Centre()) {
			return 0, 0
		}
		return 1, f.toNearest(s.Centre())
	}
	const side = 16 // of the lattice on each polygon
	var sample orb.Point
	polygons := s.Polygons()
	for i, polygon := range polygons {
		b := polygon.Bound()
		width, height := b.Right()-b.Left(), b.Top()-b.Bottom()
		if !(width > 0 && height > 0) || f.slack(b.Center()) > math.Hypot(width, height)/2 {
			continue
		}
		lattice := grid.Grid{Left: b.Left(), Top: b.Top(), CellWidth: width / side, CellHeight: height / side, Cols: side, Rows: side}
		for o := range g.coverage.Overlaps(lattice, lattice.Whole(), polygons[i:i+1]) {
			if !g.isFar(o.Centroid) {
				continue
			}
			share += o.Fraction * lattice.CellWidth * lattice.CellHeight / s.Area()
			// A place that is closer than the record to some sample cannot beat it.
			if distance == 0 || planar.Distance(o.Centroid, sample) > distance {
				sample = f.sites.Find(o.Centroid).Point()
				distance = max(distance, planar.Distance(o.Centroid, sample))
			}
		}
	}
	return min(share, 1), distance
}

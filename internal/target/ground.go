package target

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/quadtree"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Ground gives an analyte's footprint at each depth. It is safe for concurrent use.
type Ground struct {
	whole      *footprint.Footprint
	holes      []depth.Borehole
	composites []engine.Composite
	// readings has that of each secondary variable that counts as sampling.
	readings []*Ground
	// ends has each borehole's deepest sample, and places finds the nearest borehole.
	ends   []verdict.End
	places *quadtree.Quadtree

	mutex sync.Mutex
	// parts are by the boreholes that end above an interval, and those left of the others.
	parts map[[2]int]*footprint.Footprint
}

// GroundOf returns that of one or more samples.
func GroundOf(a *survey.Analyte) *Ground {
	g := groundOf(a.Samples)
	g.places = quadtree.New(geo.BoundOf(a.X, a.Y))
	for _, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(g.holes)) { // which keeps the tree shallow
		_ = g.places.Add(place{orb.Point{g.holes[k].X, g.holes[k].Y}, k}) // the bound holds every one
	}
	g.ends = list.Map(g.holes, func(h depth.Borehole) verdict.End {
		i := slices.MaxFunc(h.Samples, func(i, j int) int {
			return cmp.Or(cmp.Compare(a.Depths[i].Bottom, a.Depths[j].Bottom), cmp.Compare(a.Z[i], a.Z[j]))
		})
		return verdict.End{Sample: asEvidence(a, i), Depth: h.Span.Bottom}
	})
	return g
}

func groundOf(s engine.Samples) *Ground {
	g := &Ground{composites: s.Composites}
	if s.Depths == nil {
		g.whole = footprint.New(s.X, s.Y).Covering(g.areas(list.Indices(s.Len())))
		return g
	}
	g.holes, g.parts = depth.Boreholes(s), map[[2]int]*footprint.Footprint{}
	g.whole = footprint.New(depth.Places(g.holes))
	return g
}

// areas returns those of the composites among some samples.
func (g *Ground) areas(samples []int) (areas []orb.Geometry) {
	for _, i := range samples {
		if g.composites != nil && g.composites[i].Aliquots > 0 {
			areas = append(areas, g.composites[i].Area.Polygons())
		}
	}
	return areas
}

// CountReadings makes the ground that a secondary variable covers count as sampled.
func (t *Targets) CountReadings(s engine.Secondary) {
	if t.ground != nil {
		t.ground.readings = append(t.ground.readings, groundOf(s.Samples))
	}
}

// place is a borehole in a tree.
type place struct {
	at   orb.Point
	hole int
}

func (p place) Point() orb.Point { return p.at }

// endsAbove appends the last samples of the boreholes that stand for a support, unless
// one of them goes as deep as d. They are those at the places inside it, or else the nearest.
func (g *Ground) endsAbove(ends []verdict.End, s engine.Support, inside []orb.Point, d engine.Depth) []verdict.End {
	if g == nil || g.holes == nil {
		return ends
	}
	if len(inside) == 0 {
		inside = []orb.Point{s.Centre()}
	}
	before := len(ends)
	for _, p := range inside {
		nearest, found := g.places.Find(p).(place)
		if !found || !depth.IsUnder(d, g.holes[nearest.hole].Span) {
			return ends[:before]
		}
		ends = append(ends, g.ends[nearest.hole])
	}
	return ends
}

// At returns the footprint of the boreholes that reach an interval, or that of all
// samples of a flat survey. A nil Ground has none.
func (g *Ground) At(d engine.Depth) *footprint.Footprint {
	if g == nil {
		return nil
	}
	sampled := g.own(d)
	for _, readings := range g.readings {
		sampled = sampled.With(readings.own(d))
	}
	return sampled
}

func (g *Ground) own(d engine.Depth) *footprint.Footprint {
	if g.holes == nil {
		return g.whole
	}
	reaching := depth.Reaching(g.holes, d)
	key := [2]int{len(slices.DeleteFunc(slices.Clone(g.holes), func(h depth.Borehole) bool { return !depth.IsUnder(d, h.Span) })), len(reaching)}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.parts[key] == nil {
		samples := slices.Concat(list.Map(reaching, func(h depth.Borehole) []int { return h.Samples })...)
		g.parts[key] = g.whole.Part(depth.Places(reaching)).Covering(g.areas(samples))
	}
	return g.parts[key]
}

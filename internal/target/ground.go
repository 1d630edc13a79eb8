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
	whole *footprint.Footprint
	holes []depth.Borehole
	// ends has each borehole's deepest sample, and places finds the nearest borehole.
	ends   []verdict.End
	places *quadtree.Quadtree

	mutex sync.Mutex
	// parts are by the boreholes that end above an interval, and those left of the others.
	parts map[[2]int]*footprint.Footprint
}

// GroundOf returns that of one or more samples.
func GroundOf(a *survey.Analyte) *Ground {
	if a.Depths == nil {
		return &Ground{whole: footprint.New(a.X, a.Y)}
	}
	holes := depth.Boreholes(a.Samples)
	g := &Ground{whole: footprint.New(depth.Places(holes)), holes: holes, places: quadtree.New(geo.BoundOf(a.X, a.Y)), parts: map[[2]int]*footprint.Footprint{}}
	for _, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(holes)) { // which keeps the tree shallow
		_ = g.places.Add(place{orb.Point{holes[k].X, holes[k].Y}, k}) // the bound holds every one
	}
	g.ends = list.Map(holes, func(h depth.Borehole) verdict.End {
		i := slices.MaxFunc(h.Samples, func(i, j int) int {
			return cmp.Or(cmp.Compare(a.Depths[i].Bottom, a.Depths[j].Bottom), cmp.Compare(a.Z[i], a.Z[j]))
		})
		return verdict.End{Sample: asEvidence(a, i), Depth: h.Span.Bottom}
	})
	return g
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
	switch {
	case g == nil:
		return nil
	case g.holes == nil:
		return g.whole
	}
	reaching := depth.Reaching(g.holes, d)
	key := [2]int{len(slices.DeleteFunc(slices.Clone(g.holes), func(h depth.Borehole) bool { return !depth.IsUnder(d, h.Span) })), len(reaching)}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.parts[key] == nil {
		g.parts[key] = g.whole.Part(depth.Places(reaching))
	}
	return g.parts[key]
}

package target

import (
	"slices"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Ground gives an analyte's footprint at each depth. It is safe for concurrent use.
type Ground struct {
	whole *footprint.Footprint
	holes []depth.Borehole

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
	return &Ground{whole: footprint.New(depth.Places(holes)), holes: holes, parts: map[[2]int]*footprint.Footprint{}}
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

package survey

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/overlay"
)

// leastShared is the part of a parcel or of a composite, whichever is smaller,
// that the two must share for the composite to be a sample of that parcel.
const leastShared = 0.25

// Locator finds the samples of parcels and points. It is safe for concurrent use.
type Locator struct {
	analyte *Analyte
	index   geo.Index
	// areas has those of composites, none of which reaches further than widest from its centre.
	areas  map[int]*overlay.Mosaic
	widest float64
}

// NewLocator indexes the samples.
func (v *Analyte) NewLocator() *Locator {
	l := &Locator{analyte: v, index: geo.NewIndex(v.X, v.Y), areas: map[int]*overlay.Mosaic{}}
	for i, c := range v.Composites {
		if v.IsComposite(i) {
			width, height := c.Area.Size()
			l.areas[i], l.widest = overlay.Union(c.Area.Polygons()), max(l.widest, width, height)
		}
	}
	return l
}

// Inside returns the point samples inside polygons or within reach of a point, and the composites of polygons.
func (l *Locator) Inside(g orb.Geometry, reach float64) []int {
	samples := slices.DeleteFunc(l.index.Inside(g, reach), l.analyte.IsComposite)
	parcel, ok := g.(orb.MultiPolygon)
	if !ok || len(l.areas) == 0 {
		return samples
	}
	area := overlay.Area(parcel)
	for _, i := range l.index.Inside(parcel.Bound(), l.widest) {
		if mixed := l.areas[i]; mixed != nil && mixed.Covered(parcel) >= leastShared*min(area, l.analyte.Composites[i].Area.Area()) {
			samples = append(samples, i)
		}
	}
	return samples
}

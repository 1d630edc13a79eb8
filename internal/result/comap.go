package result

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Comap is points in the working CRS, divided by two fields.
type Comap struct {
	explore.Comap
	X, Y []float64
	// Fields name the columns' field and the rows'.
	Fields [2]string
	// Outline may be nil.
	Outline []orb.Geometry
	// Density is nil if the points are to be drawn as such.
	Density *Density
}

// Density is how closely the points of each panel of a comap lie.
type Density struct {
	// Bandwidth is the standard deviation of the kernel.
	Bandwidth float64
	// Surfaces are in per cent of the highest value in any. There are none if the points are at one spot.
	Surfaces []geo.Picture
}

// DensityOf smooths all panels with one kernel on one grid, so that they can be compared.
func DensityOf(c Comap) *Density {
	const cells = 120
	d, members := &Density{Bandwidth: c.Bandwidth(c.X, c.Y)}, slices.Concat(c.Panels...)
	bound := geo.BoundOf(list.Pick(c.X, members), list.Pick(c.Y, members)).Pad(1.5 * d.Bandwidth)
	g, err := grid.Around(bound, max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())/cells)
	if err != nil || !(d.Bandwidth > 0) {
		return d
	}
	surfaces := list.Map(list.Indices(len(c.Panels)), func(p int) []float64 { return c.Comap.Density(p, c.X, c.Y, d.Bandwidth, g) })
	peak := slices.Max(list.Map(surfaces, slices.Max[[]float64]))
	for _, surface := range surfaces {
		d.Surfaces = append(d.Surfaces, geo.Picture{Grid: g, Values: list.Map(surface, func(v float64) float64 { return 100 * v / peak })})
	}
	return d
}

package footprint

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/overlay"
)

// Covering returns the footprint with the areas that composites were mixed from.
// They add no margin of their own to that around their centres.
func (f *Footprint) Covering(areas []orb.Geometry) *Footprint {
	if len(areas) == 0 {
		return f
	}
	wider := *f
	wider.areas = overlay.NewRuler(areas)
	return &wider
}

// With returns the ground that either footprint covers, each by its own spacing.
func (f *Footprint) With(other *Footprint) *Footprint {
	switch {
	case other.sites == nil:
		return f
	case f.sites == nil:
		return other
	}
	wider := *f
	wider.others = append(slices.Clip(f.others), other)
	return &wider
}

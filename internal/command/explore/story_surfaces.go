package explore

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
)

func (t telling) surfaceMaps(s surfaces) (figures []report.Figure) {
	pictures, inWorkingCRS := s.pictures, s.crs.Equal(t.Site.CRS)
	if t.Site.Mask == nil && inWorkingCRS {
		pictures = within(t.ground.outline, pictures)
	}
	// Mean and median share their colours, so that they can be compared.
	level := report.Graduated(t.ValueLabel(), report.ValueRamp, slices.Concat(pictures[0].Values, pictures[1].Values))
	for i, k := range s.kinds {
		layer, title, caption := present.Raster(pictures[i], level), t.ValueLabel(), k.help
		switch k.name {
		case variationSurface:
			title, caption = "standard deviation / mean", "The spread, relative to the level."
		case densitySurface:
			unit, hectares := t.densityUnit()
			title, caption = unit, "Predictions will be surest where it is high."
			layer.Values = list.Map(layer.Values, func(density float64) float64 { return density * hectares })
		}
		if !k.isLevel {
			layer.Colours = report.Graduated(title, report.VarianceRamp, layer.Values)
		}
		if inWorkingCRS {
			figures = append(figures, t.SiteMap(k.label, caption, layer))
			continue
		}
		unit, _ := s.crs.Unit()
		figures = append(figures, report.Map{Title: k.label, Caption: caption, Layers: []report.Layer{layer}, Unit: unit, North: true})
	}
	return figures
}

// within returns pictures of one grid that are blank beyond an outline. The grid's corners,
// where a few distant samples make bold patterns, would catch the eye and set the colours.
func within(outline orb.MultiPolygon, pictures []geo.Picture) []geo.Picture {
	g := pictures[0].Grid
	inside := grid.NewMask(g, outline).Inside(g.Whole(), nil)
	return list.Map(pictures, func(p geo.Picture) geo.Picture {
		p.Values = slices.Clone(p.Values)
		for i := range inside {
			if !inside[i] {
				p.Values[i] = math.NaN()
			}
		}
		return p
	})
}

// densityUnit names a unit that suits the samples' density, and gives its area in hectares.
func (t telling) densityUnit() (name string, hectares float64) {
	typical := float64(t.Analyte.Len()) / t.ground.area * hectare(t.Site)
	if _, known := t.Site.Units().SquareMetres(); !known {
		side := math.Pow(10, math.Ceil(math.Log10(1e4/typical)/2))
		return fmt.Sprintf("samples in a square of %s map units a side", report.Number(side)), side * side / 1e4
	}
	if typical >= 1 {
		return "samples per hectare", 1
	}
	return "samples per km²", 100
}

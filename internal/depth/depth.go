// Package depth cuts the ground into layers, and tells which samples and boreholes bear on one.
package depth

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// tolerance, in metres, lets depths that were rounded from feet meet their layer.
const tolerance = 0.005

// Layer is a slice of the whole site.
type Layer struct {
	engine.Depth
	// Folder is the name of the subfolder with its result.
	Folder string
}

// Text writes an interval with its unit.
func Text(d engine.Depth) string {
	if d.Thickness() == 0 {
		return fmt.Sprintf("%.6g m", d.Top)
	}
	return fmt.Sprintf("%.6g to %.6g m", d.Top, d.Bottom)
}

// Share returns the part of an interval that a sample was taken from. It is 1
// where one of them is a single depth within the other.
func Share(sample, of engine.Depth) float64 {
	overlap := min(sample.Bottom, of.Bottom) - max(sample.Top, of.Top)
	switch thinner := min(sample.Thickness(), of.Thickness()); {
	case thinner == 0 && overlap >= 0:
		return 1
	case overlap <= min(tolerance, thinner/2):
		return 0
	}
	return overlap / of.Thickness()
}

// Within lists the samples that were taken from some part of an interval.
func Within(samples []engine.Depth, d engine.Depth) (indices []int) {
	for i, sample := range samples {
		if Share(sample, d) > 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// IsUnder reports whether any of a sample lies below an interval.
func IsUnder(sample, d engine.Depth) bool { return sample.Bottom > d.Bottom+tolerance }

// Borehole is the samples at one spot.
type Borehole struct {
	X, Y    float64
	Samples []int
	// Span runs from the top of the first to the bottom of the last.
	Span engine.Depth
}

// Boreholes groups samples that have depths, in the order in which they come.
func Boreholes(s engine.Samples) (holes []Borehole) {
	at := map[[2]float64]int{}
	for i, d := range s.Depths {
		k, known := at[[2]float64{s.X[i], s.Y[i]}]
		if !known {
			k, at[[2]float64{s.X[i], s.Y[i]}], holes = len(holes), len(holes), append(holes, Borehole{X: s.X[i], Y: s.Y[i], Span: d})
		}
		h := &holes[k]
		h.Samples, h.Span = append(h.Samples, i), engine.Depth{Top: min(h.Span.Top, d.Top), Bottom: max(h.Span.Bottom, d.Bottom)}
	}
	return holes
}

// Reaching returns the boreholes that can vouch for an interval: those that were
// sampled down to its bottom, and not only below it.
func Reaching(holes []Borehole, d engine.Depth) []Borehole {
	return slices.DeleteFunc(slices.Clone(holes), func(h Borehole) bool {
		below := h.Span.Top > d.Top && h.Span.Top >= d.Bottom && h.Span != engine.Depth{Top: d.Bottom, Bottom: d.Bottom}
		return below || IsUnder(d, h.Span)
	})
}

// Places returns the boreholes' coordinates.
func Places(holes []Borehole) (x, y []float64) {
	for _, h := range holes {
		x, y = append(x, h.X), append(y, h.Y)
	}
	return x, y
}

// Span runs from the top of the highest interval to the bottom of the lowest.
func Span(depths []engine.Depth) engine.Depth {
	span := depths[0]
	for _, d := range depths {
		span = engine.Depth{Top: min(span.Top, d.Top), Bottom: max(span.Bottom, d.Bottom)}
	}
	return span
}

// Whole is the span of one or more layers, which are in order.
func Whole(layers []Layer) engine.Depth {
	return engine.Depth{Top: layers[0].Top, Bottom: layers[len(layers)-1].Bottom}
}

package report

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
)

// Ramp is a sequence of colours, each written #rrggbb.
type Ramp []string

// The ramps are those of the QGIS styles, and read with any colour blindness.
var (
	ValueRamp       = Ramp{"#fff7d1", "#fdcf6e", "#f08c35", "#bd4a1c", "#5e1f0d"}
	VarianceRamp    = Ramp{"#e9e5f3", "#c5bddf", "#9a8cc4", "#664b9f", "#331263"}
	ProbabilityRamp = Ramp{"#dcebf5", "#f3c4a2", "#e8906c", "#b93a36", "#5c0620"}
	// DecisionRamp is for clean, uncertain and exceeding.
	DecisionRamp = Ramp{"#92c5de", "#fbd45c", "#b2182b"}
	// DivergingRamp is for values on either side of a middle.
	DivergingRamp = Ramp{"#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b"}
	// Palette is Okabe and Ito's, for things without an order.
	Palette = Ramp{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#f0e442"}
)

const (
	grey    = "#bbbbbb"
	outline = "#4d4d4d"
	// shades is the number of steps that a continuous ramp is drawn in.
	shades = 65
)

// Colouring turns values into colours, and is its own legend.
type Colouring struct {
	title   string
	colours []string
	// labels names each colour, unless the colouring is continuous. One without ticks has no scale.
	labels []string
	ticks  []tick
	index  func(float64) int
}

// Between shades continuously from low to high. The title says what, in which unit.
func Between(title string, ramp Ramp, low, high float64) *Colouring {
	if !isFinite(low + high) {
		low, high = 0, 1
	}
	if !(low < high) {
		high = low + max(1, math.Abs(low))
	}
	c := &Colouring{title: title, index: func(v float64) int {
		return int(math.Round(min(1, max(0, (v-low)/(high-low))) * (shades - 1)))
	}}
	for i := range shades {
		c.colours = append(c.colours, ramp.At(float64(i)/(shades-1)))
	}
	values := ruler{low: low, high: high}.ticks()
	for i, text := range distinct(values) {
		c.ticks = append(c.ticks, tick{at: (values[i] - low) / (high - low), text: text})
	}
	return c
}

// Classed takes values 0, 1, ... as indices of its labels and of the ramp.
func Classed(title string, ramp Ramp, labels ...string) *Colouring {
	c := &Colouring{title: title, labels: labels, index: func(v float64) int { return min(len(labels)-1, max(0, int(v))) }}
	for i := range labels {
		c.colours = append(c.colours, ramp[i%len(ramp)])
	}
	return c
}

// sortFinite returns at least one number.
func sortFinite(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !isFinite(v) })
	if len(sorted) == 0 {
		return []float64{0}
	}
	slices.Sort(sorted)
	return sorted
}

// distinct writes ordered numbers with enough digits to tell them apart.
func distinct(values []float64) []string {
	texts, different := make([]string, len(values)), len(slices.Compact(slices.Clone(values)))
	for n := 3; n < 16; n++ {
		for i, v := range values {
			texts[i] = digits(v, n)
		}
		if len(slices.Compact(slices.Clone(texts))) == different {
			break
		}
	}
	return texts
}

// At mixes the colour at a share of the way along the ramp.
func (r Ramp) At(share float64) string {
	position := share * float64(len(r)-1)
	i := int(position)
	from, to := parseColour(r[i]), parseColour(r[min(i+1, len(r)-1)])
	mix := func(a, b uint8) int {
		return int(math.Round(float64(a) + (position-float64(i))*(float64(b)-float64(a))))
	}
	return fmt.Sprintf("#%02x%02x%02x", mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B))
}

func parseColour(text string) color.NRGBA {
	v, _ := strconv.ParseUint(text[1:], 16, 24) // colours are constants of the program
	return color.NRGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 255}
}

// newPicture returns a clear picture, in which colours[i] has the index i+1.
func newPicture(width, height int, colours []string) *image.Paletted {
	palette := color.Palette{color.NRGBA{}}
	for _, c := range colours {
		palette = append(palette, parseColour(c))
	}
	return image.NewPaletted(image.Rect(0, 0, width, height), palette)
}

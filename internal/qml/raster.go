package qml

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// legendEntry is one colour of a legend.
type legendEntry struct {
	value         float64
	colour, label string
}

// Prediction shades predictions or quantiles from pale yellow to brown.
func Prediction(s gisio.RasterStats) Style { return stretchedStyle(s, valueRamp) }

// Variance shades variances from lilac to dark purple.
func Variance(s gisio.RasterStats) Style { return stretchedStyle(s, varianceRamp) }

// Probability shades probabilities from pale blue at 0 to dark red at 1.
func Probability() Style {
	return shadedStyle(rampLegend(0, 1, probabilityRamp))
}

// stretchedStyle spreads a ramp over all but the extreme values, which would
// leave the rest of the map in one colour. Those take the colours of the ends.
func stretchedStyle(s gisio.RasterStats, ramp []string) Style {
	low, high := s.Low, s.High
	if !(low < high) {
		low, high = s.Min, s.Max
	}
	if math.IsNaN(low + high) {
		low, high = 0, 0
	}
	if !(low < high) {
		high = low + max(1, math.Abs(low))
	}
	legend := rampLegend(low, high, ramp)
	if s.Min < low {
		legend[0].label = "≤ " + legend[0].label
	}
	if last := &legend[len(legend)-1]; s.Max > high {
		last.label = "≥ " + last.label
	}
	return shadedStyle(legend)
}

func rampLegend(low, high float64, ramp []string) []legendEntry {
	legend := make([]legendEntry, len(ramp))
	for i, colour := range ramp {
		v := low + (high-low)*float64(i)/float64(len(ramp)-1)
		legend[i] = legendEntry{v, colour, legendNumber(v, (high-low)/float64(len(ramp)-1))}
	}
	return legend
}

func shadedStyle(legend []legendEntry) Style {
	low, high := legend[0], legend[len(legend)-1]
	return styleDocument(fmt.Sprintf(`<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="%[1]v" classificationMax="%[2]v">
<rastershader>
<colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="%[1]v" maximumValue="%[2]v">
%[3]s<rampLegendSettings useContinuousLegend="1" orientation="2" direction="0" minimumLabel="%[4]s" maximumLabel="%[5]s"/>
</colorrampshader>
</rastershader>
</rasterrenderer>
</pipe>
`, low.value, high.value, legendElements("item", legend), escapeXML(low.label), escapeXML(high.label)))
}

// unprovenColour is no other status's, so that such ground is known on every map.
const unprovenColour = "#6a3d9a"

// Status gives each status that occurs a colour and its name.
func Status(seen []engine.Status) Style {
	// Okabe and Ito's colours, which stay apart with colour blindness.
	colours := []string{"#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#000000"}
	legend := []legendEntry{{0, "#f5f5f5", engine.Status(0).String()}}
	used := 0
	for _, s := range slices.Compact(slices.Sorted(slices.Values(seen))) {
		switch {
		case s == 0:
		case s&engine.Unproven != 0:
			legend = append(legend, legendEntry{float64(s), unprovenColour, s.String() + " (not shown to be clean)"})
		case s == engine.Masked:
			legend = append(legend, legendEntry{float64(s), styleGrey, s.String()})
		default:
			legend = append(legend, legendEntry{float64(s), colours[used%len(colours)], s.String()})
			used++
		}
	}
	return styleDocument(`<pipe>
<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1">
<colorPalette>
` + legendElements("paletteEntry", legend) + `</colorPalette>
</rasterrenderer>
</pipe>
`)
}

func legendElements(name string, legend []legendEntry) string {
	var b strings.Builder
	for _, e := range legend {
		fmt.Fprintf(&b, "<%s value=\"%v\" color=\"%s\" alpha=\"255\" label=\"%s\"/>\n", name, e.value, e.colour, escapeXML(e.label))
	}
	return b.String()
}

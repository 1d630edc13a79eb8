package qml

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// digLegend has an entry for nothing to dig, and one for each layer's bottom.
func digLegend(bottoms []float64) []legendEntry {
	legend := []legendEntry{{0, "#92c5de", "nothing to dig"}}
	for i, bottom := range bottoms {
		entry := legendEntry{bottom, colourAt(valueRamp, float64(i+1)/float64(len(bottoms))), fmt.Sprintf("%.6g m", bottom)}
		if i == len(bottoms)-1 {
			entry.label += " or more: bottom not found"
		}
		legend = append(legend, entry)
	}
	return legend
}

// colourAt mixes the colour at a share of the way along a ramp.
func colourAt(ramp []string, share float64) string {
	whole, part := math.Modf(share * float64(len(ramp)-1))
	from, to, mixed := ramp[int(whole)], ramp[min(int(whole)+1, len(ramp)-1)], "#"
	for k := 1; k < 7; k += 2 {
		a, _ := strconv.ParseUint(from[k:k+2], 16, 8) // colours are constants of the program
		b, _ := strconv.ParseUint(to[k:k+2], 16, 8)
		mixed += fmt.Sprintf("%02x", int(math.Round((1-part)*float64(a)+part*float64(b))))
	}
	return mixed
}

// DigCells colours a map of the depth to dig, which is 0 or one of the bottoms.
func DigCells(bottoms []float64) Style {
	legend := digLegend(bottoms)
	for i := range legend {
		legend[i].value += 1e-4 // each is the upper end of its class, and the map's numbers are rounded
	}
	return styleDocument(`<pipe>
<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1">
<rastershader>
<colorrampshader colorRampType="DISCRETE" classificationMode="1" clip="0">
` + legendElements("item", legend) + `</colorrampshader>
</rastershader>
</rasterrenderer>
</pipe>
`)
}

// DigParcels is [DigCells] for a field of parcels.
func DigParcels(field string, bottoms []float64) Style {
	var ranges strings.Builder
	var colours []string
	for i, e := range digLegend(bottoms) {
		fmt.Fprintf(&ranges, "<range symbol=\"%d\" lower=\"%v\" upper=\"%v\" label=\"%s\" render=\"true\"/>\n", i, e.value-1e-4, e.value+1e-4, escapeXML(e.label))
		colours = append(colours, e.colour)
	}
	return fillSymbol.style("graduatedSymbol", field, "<ranges>\n"+ranges.String()+"</ranges>\n", colours)
}

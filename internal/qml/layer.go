package qml

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// symbolKind is how features of one geometry type are drawn.
type symbolKind struct {
	name, class, options string
	geometryType         int
}

var (
	fillSymbol   = symbolKind{"fill", "SimpleFill", `<Option type="QString" name="style" value="solid"/>`, 2}
	markerSymbol = symbolKind{"marker", "SimpleMarker", `<Option type="QString" name="name" value="circle"/>
<Option type="QString" name="size" value="2.6"/>`, 0}
)

// Class colours parcels by a text field that holds "clean", "uncertain"
// or "exceeds". Other parcels are grey.
func Class(field string) Style { return fillSymbol.byClass(field) }

// PointClass is [Class] for points.
func PointClass(field string) Style { return markerSymbol.byClass(field) }

func (k symbolKind) byClass(field string) Style {
	var categories strings.Builder
	for i, class := range []string{"clean", "uncertain", "exceeds"} {
		fmt.Fprintf(&categories, "<category symbol=\"%d\" value=\"%s\" label=\"%[2]s\" render=\"true\"/>\n", i, class)
	}
	// QGIS gives the empty category every value that has no other.
	categories.WriteString("<category symbol=\"3\" value=\"\" label=\"no prediction\" render=\"true\"/>\n")
	return k.style("categorizedSymbol", field, "<categories>\n"+categories.String()+"</categories>\n",
		[]string{"#92c5de", "#fbd45c", "#b2182b", styleGrey})
}

// Graduated colours parcels by a numeric field, in up to five classes that
// each hold about as many of its values. NaNs among those are ignored.
func Graduated(field string, values []float64) Style { return fillSymbol.graduated(field, values) }

// PointGraduated is [Graduated] for points.
func PointGraduated(field string, values []float64) Style {
	return markerSymbol.graduated(field, values)
}

func (k symbolKind) graduated(field string, values []float64) Style {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if len(sorted) == 0 {
		sorted = []float64{0}
	}
	slices.Sort(sorted)
	breaks := make([]float64, len(valueRamp)+1)
	for i := range breaks {
		breaks[i] = sorted[i*(len(sorted)-1)/len(valueRamp)]
	}
	if breaks = slices.Compact(breaks); len(breaks) == 1 {
		breaks = append(breaks, breaks[0])
	}
	classes := len(breaks) - 1
	step := math.Inf(1)
	for i := range classes {
		step = min(step, breaks[i+1]-breaks[i])
	}
	var ranges strings.Builder
	colours := make([]string, classes)
	for i := range classes {
		colours[i] = valueRamp[i*(len(valueRamp)-1)/max(1, classes-1)]
		fmt.Fprintf(&ranges, "<range symbol=\"%d\" lower=\"%v\" upper=\"%v\" label=\"%s – %s\" render=\"true\"/>\n",
			i, breaks[i], breaks[i+1], legendNumber(breaks[i], step), legendNumber(breaks[i+1], step))
	}
	return k.style("graduatedSymbol", field, "<ranges>\n"+ranges.String()+"</ranges>\n", colours)
}

func (k symbolKind) style(renderer, field, classes string, colours []string) Style {
	var symbols strings.Builder
	for i, colour := range colours {
		fmt.Fprintf(&symbols, `<symbol type="%s" name="%d" alpha="1">
<layer class="%s" enabled="1">
<Option type="Map">
<Option type="QString" name="color" value="%s"/>
%s
<Option type="QString" name="outline_color" value="#4d4d4d"/>
<Option type="QString" name="outline_width" value="0.15"/>
<Option type="QString" name="outline_width_unit" value="MM"/>
</Option>
</layer>
</symbol>
`, k.name, i, k.class, colour, k.options)
	}
	// QGIS evaluates text that names no field, so all but plain names are quoted.
	if strings.ContainsFunc(field, func(r rune) bool { return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z') }) {
		field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
	}
	return styleDocument(fmt.Sprintf("<renderer-v2 type=\"%s\" attr=\"%s\">\n%s<symbols>\n%s</symbols>\n</renderer-v2>\n<layerGeometryType>%d</layerGeometryType>\n",
		renderer, escapeXML(field), classes, symbols.String(), k.geometryType))
}

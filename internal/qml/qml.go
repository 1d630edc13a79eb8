// Package qml writes the QGIS styles that lie beside the maps and layers of a result.
package qml

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
)

// Style is the text of a .qml file for QGIS 3.22 or later. QGIS applies it
// when it lies beside a layer, under the same name.
type Style []byte

// Each ramp darkens steadily, so that it reads in grey and with any kind of
// colour blindness.
var (
	valueRamp       = []string{"#fff7d1", "#fdcf6e", "#f08c35", "#bd4a1c", "#5e1f0d"}
	varianceRamp    = []string{"#e9e5f3", "#c5bddf", "#9a8cc4", "#664b9f", "#331263"}
	probabilityRamp = []string{"#dcebf5", "#f3c4a2", "#e8906c", "#b93a36", "#5c0620"}
)

const styleGrey = "#bbbbbb"

// legendNumber shows v to two digits of step, the distance to its neighbour.
func legendNumber(v, step float64) string {
	if !(step > 0) {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	return strconv.FormatFloat(v, 'f', max(0, 1-int(math.Floor(math.Log10(step)))), 64)
}

func styleDocument(body string) Style {
	return Style("<!DOCTYPE qgis>\n<qgis version=\"3.22.0\" styleCategories=\"Symbology\">\n" + body + "</qgis>\n")
}

func escapeXML(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder cannot fail
	return b.String()
}

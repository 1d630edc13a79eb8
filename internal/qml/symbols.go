package qml

import (
	"fmt"
	"strings"
)

// Proportional draws points as circles whose diameter, in millimetres, is
// in sizeField. Their colours, each #rrggbb, and their labels go by classField,
// which counts from 1. Small circles lie on top.
func Proportional(classField, sizeField string, labels, colours []string) Style {
	size := escapeXML(sizeField)
	return Style(strings.NewReplacer(
		"</layer>", `<data_defined_properties><Option type="Map"><Option type="Map" name="properties"><Option type="Map" name="size">
<Option type="bool" name="active" value="true"/>
<Option type="QString" name="field" value="`+size+`"/>
<Option type="int" name="type" value="2"/>
</Option></Option><Option type="QString" name="type" value="collection"/></Option></data_defined_properties>
</layer>`,
		`name="name" value="circle"/>`, `name="name" value="circle"/><Option type="QString" name="scale_method" value="diameter"/>`,
		"<renderer-v2 ", `<renderer-v2 enableorderby="1" `,
		"</renderer-v2>", `<orderby><orderByClause asc="0">`+size+"</orderByClause></orderby>\n</renderer-v2>",
	).Replace(string(markerSymbol.numbered(classField, labels, colours))))
}

// NumberedClass fills polygons by a class that counts from 1, with a label
// and a colour, #rrggbb, for each.
func NumberedClass(field string, labels, colours []string) Style {
	return fillSymbol.numbered(field, labels, colours)
}

func (k symbolKind) numbered(field string, labels, colours []string) Style {
	var categories strings.Builder
	for i, label := range labels {
		fmt.Fprintf(&categories, "<category symbol=\"%d\" value=\"%d\" label=\"%s\" render=\"true\"/>\n", i, i+1, escapeXML(label))
	}
	return k.style("categorizedSymbol", field, "<categories>\n"+categories.String()+"</categories>\n", colours)
}

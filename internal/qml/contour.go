package qml

import "bytes"

// Contour draws thin dark lines, labelled with their field "level".
func Contour() Style {
	style := styleDocument(`<renderer-v2 type="singleSymbol">
<symbols>
<symbol type="line" name="0" alpha="1">
<layer class="SimpleLine" enabled="1">
<Option type="Map">
<Option type="QString" name="line_color" value="#333333"/>
<Option type="QString" name="line_width" value="0.2"/>
</Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<labeling type="simple">
<settings>
<text-style fieldName="level" isExpression="0" fontSize="8" fontSizeUnit="Point" textColor="34,34,34,255" textOpacity="1">
<text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
</text-style>
<placement placement="2" placementFlags="1" repeatDistance="80" repeatDistanceUnits="MM" layerType="LineGeometry"/>
<rendering drawLabels="1" minFeatureSize="8"/>
</settings>
</labeling>
<layerGeometryType>1</layerGeometryType>
`)
	return bytes.Replace(style, []byte(`"Symbology"`), []byte(`"Symbology|Labeling"`), 1)
}

// Zone outlines and hatches polygons in red, so that a map shows through.
func Zone() Style {
	return styleDocument(`<renderer-v2 type="singleSymbol">
<symbols>
<symbol type="fill" name="0" alpha="1">
<layer class="SimpleFill" enabled="1">
<Option type="Map">
<Option type="QString" name="color" value="#b2182b"/>
<Option type="QString" name="style" value="b_diagonal"/>
<Option type="QString" name="outline_color" value="#b2182b"/>
<Option type="QString" name="outline_width" value="0.5"/>
</Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerGeometryType>2</layerGeometryType>
`)
}

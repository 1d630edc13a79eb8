package gisio_test

import (
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
)

func units(layer *gisio.Layer) (pairs []string) {
	for _, field := range layer.Fields {
		pairs = append(pairs, field.Name+"="+field.Unit)
	}
	return pairs
}

func TestReadTableHeadings(t *testing.T) {
	for _, c := range []struct{ text, units, lead, warning string }{
		{"Site 7\nid,Pb\n,mg/kg\nA,1\nB,2\n", "[id= Pb=mg/kg]", "[1 2]", "row of units"},
		{"id Pb\nA 1\nB 2\n", "[id= Pb=]", "[1 2]", ""},
		{"id,Pb\nLOR,0.5\nUnits,mmol\nA,1\nB,2\n", "[id= Pb=mmol]", "[1 2]", `line 2 ("LOR")`},
		{"id,Pb,UoM\nA,,mg/kg\nB,2,mg/kg\n", "[id= Pb= UoM=]", "[NaN 2]", ""},
		{"id,Pb,unit\nA,ND,mg/kg\nB,2,\n", "[id= Pb= unit=]", "[2 2]", ""},
		{"id,Pb,Zn\nProbe,Blei,Zink\nA,1,5\nB,2,6\n", "[id= Pb= Zn=]", "[1 2]", "line 2 was taken for a second header"},
		{",Pb\nid,mg/kg\nA,1\nB,2\n", "[id= Pb=mg/kg]", "[1 2]", "named from line 1"},
		{"id,Pb\n,ppm\nA,1\nID,Pb\n,ppm\nB,2\n", "[id= Pb=ppm]", "[1 2]", "skipped, in line 4, line 5"},
	} {
		layer := got(gisio.ReadTable(save(t, "a.csv", c.text), gisio.ReadOptions{}))
		prints(t, units(layer), c.units)
		prints(t, got(layer.Measurements("Pb", 0)).Values, c.lead)
		prints(t, layer.Geometries, "[<nil> <nil>]")
		mentions(t, layer.Warnings, c.warning)
	}
	_, err := gisio.ReadTable(save(t, "a.csv", "id,Pb,Zn\nA,1,2\nid,Zn,Pb\nB,3,4\n"), gisio.ReadOptions{})
	refused(t, err, "line 3", "another order")
}

func TestReadTableOfLayer(t *testing.T) {
	layer := got(gisio.ReadTable(convert(t, save(t, "a.csv", survey), "a.gpkg"), gisio.ReadOptions{Where: "depth < 0.5"}))
	prints(t, []any{layer.Geometries, got(layer.Texts("soil"))}, "[[<nil> <nil>] [löss clay]]")
}

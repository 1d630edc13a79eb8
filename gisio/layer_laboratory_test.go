package gisio_test

import (
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestLaboratoryCells(t *testing.T) {
	v := got(column(t, "62 B", "70*", "9 R", "#DIV/0!", "N.S.", "<LOD (4.2)", "U").Measurements("v", 1))
	prints(t, []any{v.Values, v.NonDetect}, "[[62 70 NaN NaN NaN 4.2 1] [false false false false false true true]]")
	mentions(t, v.Warnings, `2 value(s) in "v" marked B`, "(rejected) were taken as missing: line 4", "#DIV/0!, and were taken as missing: line 5")
	_, err := column(t, "1", "n.b.").Measurements("v", 0)
	refused(t, err, "line 3", "write <LOQ")
}

func TestTextInRowsWithNoPlace(t *testing.T) {
	path := save(t, "a.csv", "id,x,y,Pb,depth\nUnits,,,mg/kg,m\nLimit,,,0.5 mg/kg,\nA,1,2,30,0.1\nField 2,,,see note,all\nB,,,40,0.2\nC,3,4,50,0.3\n")
	layer := points(t, path, gisio.ReadOptions{Where: "depth < 0.5"})
	prints(t, got(layer.Measurements("Pb", 0)).Values, "[30 40 50]")
	prints(t, units(layer), "[id= x= y= Pb=mg/kg depth=m]")
	mentions(t, layer.Warnings, "were skipped: line 5", "no coordinates in line 6")
}

func TestMergedAndHiddenRows(t *testing.T) {
	book := excelize.NewFile()
	for cell, row := range map[string][]any{
		"A1": {"x", "y", "Pb"}, "A2": {nil, nil, "mg/kg"},
		"A3": {1, 2, 10}, "A4": {nil, nil, 20}, "A7": {3, 4, 30}, "A8": {5, 6, 40},
	} {
		succeed(book.SetSheetRow("Sheet1", cell, &row))
	}
	for first, last := range map[string]string{"A1": "A2", "B1": "B2", "A3": "A5", "B3": "B5"} {
		succeed(book.MergeCell("Sheet1", first, last))
	}
	succeed(book.SetRowVisible("Sheet1", 7, false))
	got(book.NewSheet("Notes"))
	succeed(book.SetCellStr("Notes", "A1", "None"))
	path := filepath.Join(t.TempDir(), "lab.xlsx")
	succeed(book.SaveAs(path))

	layer := points(t, path, gisio.ReadOptions{})
	prints(t, []any{layer.Geometries, got(layer.Numbers("Pb")).Values, units(layer)}, "[[[1 2] [1 2] [3 4] [5 6]] [10 20 30 40] [x= y= Pb=mg/kg]]")
	mentions(t, layer.Warnings, "each of their rows: row 4;", "--where: row 7]")
	_, err := gisio.ReadTable(path, gisio.ReadOptions{})
	refused(t, err, `"Sheet1", "Notes"`)
	prints(t, got(gisio.ReadTable(path, gisio.ReadOptions{Layer: "sheet1"})).Len(), "4")
}

func TestCoordinateHeadings(t *testing.T) {
	for header, inDegrees := range map[string]bool{
		"Rechtswert;Hochwert": false, "Ostwert;Nordwert": false, "Este;Norte": false, "x_coord;y_coord": false,
		"X-coördinaat;Y-coördinaat": false, "Coordonnée X;Coordonnée Y": false,
		"Länge;Breite": true, "Längengrad;Breitengrad": true, "lengtegraad;breedtegraad": true, "Longitud;Latitud": true,
		"ActivityLocation/LongitudeMeasure;ActivityLocation/LatitudeMeasure": true,
		"LongitudeMeasure;LatitudeMeasure":                                   true, "Location_Longitude;Location_Latitude": true,
	} {
		layer := points(t, save(t, "a.csv", header+"\n5;51\n"), gisio.ReadOptions{})
		if prints(t, layer.Geometries, "[[5 51]]"); layer.CRS.IsGeographic() != inDegrees {
			t.Errorf("%s gave %s", header, layer.CRS)
		}
	}
	for _, text := range []string{"x,y,Länge,Breite\n5,51,2,1\n", "x_coord,y_coord,longitude,latitude\n,,5,51\n", "wkt,Länge,Breite\nPOINT (5 51),2,1\n"} {
		prints(t, points(t, save(t, "a.csv", text), gisio.ReadOptions{}).Geometries, "[[5 51]]")
	}
}

func TestDegreesAndMinutes(t *testing.T) {
	for _, text := range []string{"x;y\n74°30'W;40°15'0\"N\n", "lon;lat\n-74:30:00;40 15\n", "lon;lat\n74,5 W;N 40,250\n"} {
		layer := points(t, save(t, "a.csv", text), gisio.ReadOptions{})
		prints(t, []any{layer.Geometries, layer.CRS}, "[[[-74.5 40.25]] WGS 84 (EPSG:4326)]")
	}
	pointsRefused(t, save(t, "a.csv", "x;y\n40°N;74°W\n"), gisio.ReadOptions{}, "line 2", "swap --x and --y")
	pointsRefused(t, save(t, "a.csv", "lon;lat\n5°12'O;51°N\n"), gisio.ReadOptions{}, "line 2", "N, S, E or W")
}

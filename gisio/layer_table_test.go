package gisio_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestUntidyTablesReadAsTheCleanOne(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(survey) }
	for name, c := range map[string]struct{ text, warning string }{
		"clean":        {survey, ""},
		"BOM":          {"\uFEFF" + survey, ""},
		"UTF-16":       {got(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t"))), ""},
		"UTF-16BE":     {got(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(survey)), ""},
		"Windows-1252": {got(charmap.Windows1252.NewEncoder().String(survey)), "Windows-1252"},
		"commas":       {swap(",", ";", ".", ","), ""},
		"German":       {swap("1022", "1.022", "181072.5", "181.072,5", ",", ";", ".", ","), `"1.022" in "zinc" (line 2) was read as 1022`},
		"American":     {swap("1022", `"1,022"`, "181072.5", `"181,072.5"`), "read as 1022"},
		"French":       {swap("1022", "1\u202f022", ",", ";", ".", ","), ""},
		"CR":           {swap("\n", "\r"), ""},
		"CRLF":         {swap("\n", "\r\n"), ""},
		"spaces":       {swap(",,", "  NA ", ",", "  "), ""},
		"titles":       {"Site 7; zinc, 2020\nEasting,181000,Northing,333000\n\n" + survey, "header is on line 4"},
		"sep line":     {"sep=;\n" + swap(",", ";"), "header is on line 2"},
		"units":        {swap("soil\n", "soil\nm,m,mg/kg,m,\n"), "line 2 was taken for a row of units"},
		"blank rows":   {swap("\n", "\n\n,,,,\n"), ""},
		"trailing":     {swap("\n", ",,\n"), ""},
		"padded":       {swap("zinc", "ZINC ", "löss", ` "löss" `, ",", " , "), ""},
		"named":        {swap("x,y,zinc", "EASTING (m),Northing (m),Zinc [mg/kg]"), `"Zinc [mg/kg]" was taken for "Zinc"`},
		"short rows":   {swap("soil\n", "soil,note\n"), "3 line(s), first on line 2"},
		"footnote":     {survey + "\nValues in dry weight\n", "line 6 on was taken for footnotes"},
	} {
		t.Run(name, func(t *testing.T) {
			layer := points(t, save(t, "a.csv", c.text), gisio.ReadOptions{})
			isSurvey(t, layer)
			warnings := slices.Concat(layer.Warnings, got(layer.Measurements("Zinc", 0)).Warnings)
			if mentions(t, warnings, c.warning); c.warning == "" && len(warnings) > 0 {
				t.Errorf("unexpected warnings %q", warnings)
			}
		})
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "empty",
		"\n,,\n":                         "empty",
		"x,y\n":                          "no rows",
		"x,y\n,\nNA,NA\n":                "every row has no coordinates",
		"a;b;zinc\n1,5;2,5;3\n":          `among "a", "b", "zinc": name them with --x`,
		"x,y,lon,lat\n1,2,3,4\n":         `"x" and "y", or "lon" and "lat"`,
		"x,y,v\n1,2,3\n1,2,3,5\n":        "line 3 has 4 cells but the header has 3",
		"x y v w\n1 2 3 4\n1 2 4\n":      "line 3 has 3 cells",
		"x,y,v\n1,2,\"3\n4,5,6\n":        "line 2 opens a quote",
		"x,y\n1,2\n5°12'E,3\n":           `line 3: "5°12'E" in "x" is not a number`,
		"x;y\n181.072;333.611\n":         "could be 181.072 or 181072",
		"lon,lat\n40.1,-105.2\n":         "swapped",
		"lon,lat\n181072,333611\n":       "x runs from 181072",
		"x,y\n1,2\x00\x00":               "not text",
		"wkt\nPOINT (1 2)\nPOINT (1\n":   "line 3",
		"wkt\n\"MULTIPOINT(1 2,3 4)\"\n": "line 2 has 2 points",
	} {
		pointsRefused(t, save(t, "bad.csv", text), gisio.ReadOptions{}, want)
	}
}

func TestCoordinateColumns(t *testing.T) {
	degrees := save(t, "a.csv", "Lat,LON,v\n50.99,5.75,1\n,5.76,2\n")
	layer := points(t, degrees, gisio.ReadOptions{})
	prints(t, layer.Geometries, "[[5.75 50.99] <nil>]")
	prints(t, layer.CRS, "WGS 84 (EPSG:4326)")
	mentions(t, layer.Warnings, "a.csv: no coordinates in line 3", "taken as WGS 84")

	rd := got(gisio.ParseCRS("EPSG:28992"))
	pointsRefused(t, degrees, gisio.ReadOptions{CRS: rd}, "is projected")
	pointsRefused(t, degrees, gisio.ReadOptions{X: "lat", Y: "lon"}, "swapped")
	pointsRefused(t, degrees, gisio.ReadOptions{X: "lon"}, "give both")
	pointsRefused(t, degrees, gisio.ReadOptions{X: "lon", Y: "north"}, `--y: it has no field "north"`)

	both := save(t, "a.csv", "lon,lat,x,y,rechts,hoch\n5,51,1,2,3,4\n")
	prints(t, points(t, both, gisio.ReadOptions{CRS: rd}).Geometries, "[[1 2]]")
	layer = points(t, both, gisio.ReadOptions{X: "Rechts", Y: "Hoch"})
	prints(t, []any{layer.Geometries, layer.CRS}, "[[[3 4]] no CRS]")

	layer = points(t, save(t, "a.csv", "id,place\n1,SRID=28992;POINT Z (1 2 3)\n"), gisio.ReadOptions{})
	prints(t, []any{layer.Geometries, layer.CRS.Equal(rd)}, "[[[1 2]] true]")
}

// column returns a layer whose field v has the given cells.
func column(t *testing.T, cells ...string) *gisio.Layer {
	return points(t, save(t, "a.tsv", "x\ty\tv\n1\t2\t"+strings.Join(cells, "\n1\t2\t")), gisio.ReadOptions{})
}

func TestMeasurements(t *testing.T) {
	layer := column(t, "3", "<0.25", "< 0,25", "0.25 U", "ND", "<LOD", "0.5", "-9999", "-999", "", "NULL", "n/a", "-", "0")
	v := got(layer.Measurements("v", 0))
	prints(t, v.Values, "[3 0.25 0.25 0.25 0.5 0.5 0.5 NaN NaN NaN NaN NaN NaN 0]")
	prints(t, v.NonDetect[:8], "[false true true true true true false false]")
	mentions(t, v.Warnings, "missing, in line 9, line 10", "put at 0.5, the smallest detected value")
	prints(t, got(layer.Measurements("v", 0.1)).Values[4:7], "[0.1 0.1 0.5]")

	_, err := layer.Numbers("v")
	refused(t, err, `line 3: "<0.25"`, "non-detect")
	_, err = column(t, "1", "lost").Measurements("v", 0)
	refused(t, err, `a.tsv: line 3: "lost" in "v"`)
	_, err = column(t, "1", ">1000").Numbers("v")
	refused(t, err, `a.tsv: line 3: ">1000" in "v" is only a lower limit`)
	_, err = column(t, "12", "1,250").Measurements("v", 0)
	refused(t, err, "line 3", "1.25 or 1250")
	_, err = column(t, "ND", "<1").Measurements("v", 0)
	refused(t, err, "--detection-limit")

	v = got(column(t, "-5", "-999").Numbers("v"))
	prints(t, v.Values, "[-5 -999]")
	mentions(t, v.Warnings, "was kept")
}

func TestClasses(t *testing.T) {
	prints(t, got(column(t, "1.0", "1", "2", "NA").Texts("v")), "[1 1 2 ]")
	prints(t, got(column(t, "1.1", "1.1", "1.10").Texts("v")), "[1.1 1.1 1.10]")
	prints(t, got(column(t, "01", "1").Texts("v")), "[01 1]")
}

func TestFieldLookup(t *testing.T) {
	layer := points(t, save(t, "a.csv", "x,y,Co,CO,Cr (VI)\n1,2,3,4,5\n"), gisio.ReadOptions{})
	prints(t, got(layer.Numbers("CO")).Values, "[4]")
	_, err := layer.Field("co")
	refused(t, err, `any of "Co", "CO"`)
	_, err = layer.Field("Cr")
	refused(t, err, `no field "Cr"`, `"x", "y", "Co", "CO", "Cr (VI)"`)
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	succeed(book.SetCellStr("Sheet1", "A1", "Notes on the survey"))
	got(book.NewSheet("Results"))
	for cell, row := range map[string][]any{
		"B1": {"Site 7"},
		"B3": {"X", "Y", "zinc", "soil", "lead", "taken"},
		"B4": {"m", "m", "mg/kg"},
		"B5": {181072.5, 333611, 1022, "löss", 0.125, 43831},
		"B7": {181025, 333558.25, "640,5", "clay", 1.022},
		"B8": {181165, 333537, nil, "clay", 1.23456789},
	} {
		succeed(book.SetSheetRow("Results", cell, &row))
	}
	below := `"<"0.0`
	for cell, style := range map[string]*excelize.Style{"F5": {CustomNumFmt: &below}, "F8": {NumFmt: 2}, "D5": {NumFmt: 3}, "G5": {NumFmt: 14}} {
		succeed(book.SetCellStyle("Results", cell, cell, got(book.NewStyle(style))))
	}
	path := filepath.Join(t.TempDir(), "lab.xlsx")
	succeed(book.SaveAs(path))

	layer := points(t, path, gisio.ReadOptions{})
	isSurvey(t, layer)
	mentions(t, layer.Warnings, `read layer "Results"`, "row 4 was taken for a row of units")
	lead := got(layer.Measurements("lead", 0))
	prints(t, []any{lead.Values, lead.NonDetect, layer.Label(1)}, "[[0.125 1.022 1.23456789] [true false false] row 7]")
	_, err := layer.Numbers("taken")
	refused(t, err, `row 5: "2020-01-01"`)
	pointsRefused(t, path, gisio.ReadOptions{Layer: "Data"}, `"Sheet1", "Results"`)
	pointsRefused(t, save(t, "a.xlsx", survey), gisio.ReadOptions{}, "another format")
}

func BenchmarkReadTable(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		var text strings.Builder
		text.WriteString("id,x,y,zinc,depth\n")
		for i := range rows {
			fmt.Fprintf(&text, "S%d,%d.25,%d.5,%d.1,0.%d\n", i, 180000+i%1000, 330000+i/1000, i%997, i%10)
		}
		path := save(b, "big.csv", text.String())
		for _, where := range []string{"", "depth < 0.5"} {
			b.Run(fmt.Sprint(rows, " ", where), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					got(got(gisio.ReadPoints(path, gisio.ReadOptions{Where: where})).Measurements("zinc", 0))
				}
			})
		}
	}
}

func TestMeasurementsOverRange(t *testing.T) {
	v := got(column(t, "3,5", ">750", "≥ 1.250", "<1").Measurements("v", 0))
	prints(t, []any{v.Values, v.OverRange, v.NonDetect}, "[[3.5 750 1250 1] [false true true false] [false false false true]]")
}

package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

// gdalTool runs one of GDAL's own programs on a command line split at spaces.
func gdalTool(t *testing.T, line string) {
	t.Helper()
	words := strings.Fields(line)
	if _, err := exec.LookPath(words[0]); err != nil {
		t.Skipf("%s is not installed (Debian's gdal-bin)", words[0])
	}
	if output, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v: %s", line, err, output)
	}
}

const fromCSV = " -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES -a_srs " + siteCRS + " "

// predictSpot returns the prediction at spot.csv, and the warnings in run.json.
func predictSpot(t *testing.T, options string, file ...string) (pred float64, remarks string) {
	t.Helper()
	out := t.TempDir()
	succeed(t, "predict --at spot.csv"+given+options, append(file, "--out", out)...)
	record := readRecord(t, out)
	return readTable(t, out+"/points.csv")[0].number("pred"), strings.Join(append(record.Warnings, record.Notes...), "\n")
}

func enterSiteWithSpot(t *testing.T) (samples string) {
	t.Helper()
	enterSite(t)
	write(t, "spot.csv", "x,y\n500100,5700100\n")
	return read(t, "samples.csv")
}

func refuse(t *testing.T, line string, wanted ...string) {
	t.Helper()
	o := try(t, line, "--out", t.TempDir())
	if o.status != 2 {
		t.Errorf("%s: got %+v", line, o)
	}
	mention(t, o.stderr, wanted...)
}

func pack(t *testing.T, name string, entries map[string]string) {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for entry, content := range entries {
		w, err := archive.Create(entry)
		must(t, err)
		_, err = w.Write([]byte(content))
		must(t, err)
	}
	must(t, archive.Close())
	write(t, name, data.String())
}

func TestUntidyTablesGiveTheCleanAnswer(t *testing.T) {
	clean := enterSiteWithSpot(t)
	want, _ := predictSpot(t, "samples.csv --value zinc")
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t"))
	must(t, err)
	const spot = "500100,5700100,"
	for name, c := range map[string]struct{ text, options, warning string }{
		"bom.csv":                 {"\ufeff" + swap("\n", "\r\n"), "", ""},
		"utf16.tsv":               {wide, "", ""},
		"étude [1] (new)/a b.csv": {swap("\n", "\r"), "", ""},
		"1252.csv":                {swap("depth", "H\xf6he"), "", "Windows-1252"},
		"german.csv":              {strings.ReplaceAll(swap(",", ";", ".", ","), ";5700", ";5.700."), "", ""},
		"titles.csv":              {"Site 7, 2020\n\n" + swap("depth\n", "depth\nm,m,mg/kg,m\n"), "", "row of units"},
		"padded.csv":              {swap("\n", ",,\n\n", ",", " , "), "", ""},
		"total.csv":               {clean + "Total,342000000,12000,6\nMean,5700400,200,0.1\n", "", "line 62 on was taken for totals"},
		"names.csv":               {swap("x,y,zinc", "EASTING,northing,ZINC "), "", ""},
		"missing.csv":             {clean + spot + ",1\n" + spot + "NULL,1\n" + spot + "NA,1\n" + spot + "n/a,1\n" + spot + "-,1\n", "", "skipped 5 rows with no value of zinc: line 62"},
		"sentinel.csv":            {clean + spot + "-9999,1\n" + spot + "-999,1\n", "", "taken to mean missing, in line 62, line 63"},
		"where.csv": {
			swap(",", ";", ".", ",") + "500100;5700100;9;n/a\n500100;5700100;9;-9999\n500100;5700100;9;0,75\n",
			"--where depth<0.5", `no "depth": line 62, line 63`,
		},
	} {
		write(t, name, c.text)
		got, warnings := predictSpot(t, "--value Zinc "+c.options, name)
		near(t, name, got, want, 0)
		mention(t, warnings, c.warning)
	}
}

func TestLayersGiveTheTablesAnswer(t *testing.T) {
	clean := enterSiteWithSpot(t)
	want, _ := predictSpot(t, "samples.csv --value zinc")
	write(t, "long.csv", strings.Replace(clean, "zinc", "zinc_total_dry", 1)+",,5,0.1\n")
	for _, target := range []string{"a.shp -dim XYZ -lco ENCODING=CP1250", "a.gpkg -nlt MULTIPOINT", "a.geojson -oo AUTODETECT_TYPE=NO -fieldTypeToString All", "a.fgb -lco SPATIAL_INDEX=NO"} {
		name, options, _ := strings.Cut(target, " ")
		gdalTool(t, "ogr2ogr "+name+" long.csv"+fromCSV+options)
	}
	gdalTool(t, "ogr2ogr a.xlsx long.csv -oo AUTODETECT_TYPE=YES")
	gdalTool(t, "ogr2ogr -update a.gpkg parcels.csv")
	parts := map[string]string{}
	for _, part := range []string{".shp", ".shx", ".dbf"} {
		parts["data/a"+part] = read(t, "a"+part)
		write(t, "B"+strings.ToUpper(part), read(t, "a"+part))
	}
	pack(t, "a.zip", parts)
	for _, name := range []string{"a.shp", "B.SHP", "a.zip", "a.gpkg", "a.geojson", "a.fgb", "a.xlsx"} {
		got, warnings := predictSpot(t, "--value zinc_total_dry --where depth<0.5", name)
		near(t, name, got, want, 1e-9)
		if name != "a.fgb" { // GDAL writes no such feature to FlatGeobuf
			mention(t, warnings, "skipped 1 row with no location")
		}
	}
	gdalTool(t, "ogr2ogr -update a.gpkg samples.csv"+fromCSV)
	refuse(t, "predict a.gpkg --value zinc", "several layers", `"long"`, `"samples"`)
	for _, part := range []string{"dbf", "shx"} {
		must(t, os.Remove("a."+part))
		refuse(t, "predict a.shp --value zinc", "a."+part+" is missing")
	}
}

// Kriging honours a sample exactly, so the prediction at one shows how it was read.
func TestLaboratoryNotation(t *testing.T) {
	clean := enterSiteWithSpot(t)
	for cell, c := range map[string]struct {
		want    float64
		warning string
	}{
		"<0.25": {0.25, "non-detect"}, `"< 0,25"`: {0.25, "non-detect"}, "0.25 U": {0.25, "non-detect"},
		"ND": {50, "the smallest detected value"}, "<LOD": {50, "the smallest detected value"},
		"75.5 J": {75.5, "marked J"}, "190000": {190000, "1 extreme value of zinc"},
	} {
		write(t, "samples.csv", clean+"500100,5700100,"+cell+",0.1\n500900,5700700,50,0.1\n")
		got, warnings := predictSpot(t, "samples.csv --value zinc --nondetect limit")
		near(t, cell, got, c.want, 1e-6)
		if mention(t, warnings, c.warning); strings.Contains(warnings, "extreme value") != (c.want > 1000) {
			t.Errorf("%s: %s", cell, warnings)
		}
	}
	for _, cell := range []string{">high", "lost"} {
		write(t, "samples.csv", clean+"500100,5700100,"+cell+",0.1\n")
		refuse(t, "predict samples.csv --value zinc", "line 62", cell)
	}
	write(t, "two.csv", "x,y,Co,CO\n1000,2000,3,4\n")
	refuse(t, "predict two.csv --value co", `"Co", "CO"`)
	write(t, "unsure.csv", "x;y;zinc\n1000;2000;1.250\n")
	refuse(t, "predict unsure.csv --value zinc", "line 2", "1.25 or 1250")
}

func TestTextCellInAWorkbookWithDecimalCommas(t *testing.T) {
	enterSiteWithSpot(t)
	save := func(cell any) {
		book := excelize.NewFile()
		for i, cells := range [][]any{{"x", "y", "zinc"}, {500100, 5700100, cell}, {500300, 5700100, "640,5"}, {500100, 5700300, 12}} {
			must(t, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &cells))
		}
		must(t, book.SaveAs("lab.xlsx"))
	}
	save(1.022)
	got, _ := predictSpot(t, "lab.xlsx --value zinc")
	near(t, "the number cell", got, 1.022, 1e-6)
	save("1.022")
	refuse(t, "predict lab.xlsx --value zinc"+given, "row 3", "1.022 or 1022")
}

func TestInputPastALimitIsRefused(t *testing.T) {
	enterSite(t)
	write(t, "rows.csv", "x,y,zinc\n"+strings.Repeat("1\n", 10_000_001))
	write(t, "cells.csv", "x,y,zinc"+strings.Repeat(",a", 997)+"\n"+strings.Repeat("1\n", 100_001))
	write(t, "wide.csv", "x,y,zinc"+strings.Repeat(",a", 1998)+"\n1,2,3\n")
	write(t, "vertices.csv", "WKT\n\"POLYGON(("+strings.Repeat(",", 50_000_001))
	pack(t, "escape.zip", map[string]string{"../a.shp": "x"})
	write(t, "virtual.gpkg", `<OGRVRTDataSource><OGRVRTLayer name="samples"><SrcDataSource>samples.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`)
	var many strings.Builder
	for i := range 12_001 {
		fmt.Fprintf(&many, "%d,%d,%d\n", 1000+i%100, 1000+i/100, i%7)
	}
	write(t, "many.csv", "x,y,zinc\n"+many.String())
	for options, want := range map[string]string{
		"rows.csv": "10000000 rows", "cells.csv": "100000000 cells", "wide.csv": "2000 columns",
		"samples.csv --parcels vertices.csv": "50000000 vertices", "many.csv --neighbours all": "limit is 12000 samples",
		"escape.zip": "outside the archive", "virtual.gpkg": "another format",
	} {
		refuse(t, "predict --value zinc "+options+given, want)
	}
	if o := try(t, "predict samples.csv --value zinc --cell 0.001 --out a"); !regexp.MustCompile(`\d cells.*\d [GT]B`).MatchString(o.stderr) {
		t.Errorf("no count and size on disk in %+v", o)
	}
}

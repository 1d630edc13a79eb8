package gisio_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

const agsFile = `"GROUP","PROJ"
"HEADING","PROJ_ID"
"DATA","7"

"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GREF","LOCA_LON","LOCA_LAT"
"UNIT","","m","m","","",""
"TYPE","ID","2DP","2DP","PA","DMS","DMS"
"DATA","TP1","523145.00","178456.50","OSGB","-0:07:30","51:30:00"
"DATA","TP2","523200.00","178500.00","OSGB","-0:15:00","51:15:00"

"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_BASE"
"UNIT","","m","","m"
"DATA","TP1","0.10","1","0.30"
"DATA","TP2","0.50","1","0.80"

"GROUP","ERES"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","ERES_NAME","ERES_RTXT","ERES_RUNI"
"UNIT","","m","","","",""
"DATA","TP2","0.50","1","Lead","1.250","mg/kg"
"DATA","TP1","0.10","1","Lead","<5","mg/kg"
"DATA","TP9","0.10","1","Lead","7","mg/kg"
`

func TestAGS(t *testing.T) {
	for _, group := range []string{"ERES", "ELRG"} {
		layer := points(t, save(t, "a.ags", strings.NewReplacer("ERES", group, "\n", "\r\n").Replace(agsFile)), gisio.ReadOptions{})
		prints(t, layer.Geometries, "[[523200 178500] [523145 178456.5] <nil>]")
		prints(t, got(layer.Measurements(group+"_RTXT", 0)).Values, "[1.25 5 7]")
		prints(t, []any{got(layer.Numbers("SAMP_BASE")).Values, got(layer.Field("SAMP_BASE")).Unit, layer.Label(0)}, "[[0.8 0.3 NaN] m line 21]")
		mentions(t, layer.CRS, "EPSG:27700")
		mentions(t, layer.Warnings, "no row of LOCA has the LOCA_ID of the results in line 23")
	}
	layer := points(t, save(t, "a.AGS", strings.ReplaceAll(agsFile, "523200.00", "")), gisio.ReadOptions{})
	prints(t, []any{layer.Geometries, layer.CRS}, "[[[-0.25 51.25] [-0.125 51.5] <nil>] WGS 84 (EPSG:4326)]")
	layer = points(t, save(t, "a.ags", strings.ReplaceAll(agsFile, "OSGB", "LOCAL")), gisio.ReadOptions{})
	mentions(t, []any{layer.CRS, layer.Warnings}, "no CRS", `"LOCAL" names no known CRS`)
	prints(t, points(t, save(t, "a.ags", agsFile), gisio.ReadOptions{Layer: "loca"}).Len(), "2")
}

var badAGS = map[string]string{
	"AGS3":                        "\"**PROJ\"\n",
	"not AGS4":                    survey,
	"line 23 has 5 cells":         strings.Replace(agsFile, `"7","mg/kg"`, `"7"`, 1),
	"lines 9 and 10 of LOCA":      strings.Replace(agsFile, "TP2", "TP1", 1),
	"with --where on LOCA_GREF":   strings.Replace(agsFile, "OSGB", "ITM", 1),
	"both ERES and ELRG":          agsFile + strings.ReplaceAll(agsFile, "ERES", "ELRG"),
	"no result has a place":       strings.Replace(agsFile, `"GROUP","LOCA"`, `"GROUP","HOLE"`, 1),
	"no rows in ERES, ELRG or LO": `"GROUP","ERES"`,
}

func TestBadAGSIsRefused(t *testing.T) {
	for want, text := range badAGS {
		pointsRefused(t, save(t, "a.ags", text), gisio.ReadOptions{}, want)
	}
}

func FuzzReadAGS(f *testing.F) {
	f.Add(agsFile)
	for _, text := range badAGS {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		layer, err := gisio.ReadPoints(save(t, "a.ags", text), gisio.ReadOptions{})
		if err != nil {
			if !errors.Is(err, engine.ErrInput) {
				t.Fatal(err)
			}
			return
		}
		for _, field := range layer.Fields {
			field.Text(layer.Len() - 1) // panics if a column is short
		}
	})
}

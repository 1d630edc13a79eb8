package gisio_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
)

const degreeSurvey = "x,y,zinc,soil\n5.125,52.5,1022,sand\n5.25,52.75,640.5,clay\n"

func TestExchangeFormats(t *testing.T) {
	source := save(t, "s.csv", degreeSurvey)
	for name, args := range map[string]string{
		"a.kml": "-f LIBKML", "b.kmz": "-f LIBKML", "c.gpx": "-dsco GPX_USE_EXTENSIONS=YES", "d.gml": "",
		"e.tab": "", "f.mif": "", "g.gdb": "-f OpenFileGDB",
	} {
		t.Run(name, func(t *testing.T) {
			path := convert(t, source, name, append(strings.Fields(args), "-a_srs", "EPSG:4326")...)
			before := len(got(os.ReadDir(filepath.Dir(path))))
			layers := []*gisio.Layer{points(t, path, gisio.ReadOptions{})}
			prints(t, len(got(os.ReadDir(filepath.Dir(path)))), fmt.Sprint(before))
			entries := map[string]string{}
			for _, file := range layers[0].Files {
				entries["data/g.gdb/"+filepath.Base(file)] = string(got(os.ReadFile(file)))
			}
			if want, ok := map[string]string{"e.tab": "4", "f.mif": "2", "d.gml": "1"}[name]; ok {
				prints(t, len(entries), want)
			}
			if name == "g.gdb" {
				layers = append(layers, points(t, zipped(t, entries), gisio.ReadOptions{}))
			}
			for _, layer := range layers {
				prints(t, fmt.Sprintf("%.5f", layer.Geometries), "[[5.12500 52.50000] [5.25000 52.75000]]")
				prints(t, got(layer.Measurements("zinc", 0)).Values, "[1022 640.5]")
				prints(t, got(layer.Texts("soil")), "[sand clay]")
				prints(t, layer.CRS.IsGeographic(), "true")
				if warnings := fmt.Sprint(layer.Warnings); strings.Contains(warnings, "link") || strings.Contains(warnings, "GDAL") {
					t.Error(warnings)
				}
			}
		})
	}
}

func TestDrawingLayersAndClosedLines(t *testing.T) {
	source := save(t, "s.csv", `WKT,Layer
"POINT (1 2)",borings
"LINESTRING (0 0,4 0,4 4,0 0)",lots
"LINESTRING (0 0,9 9)",lots
"LINESTRING (0 0,8 0,8 8,0 0)",frame
`)
	path := convert(t, source, "plan.dxf")
	prints(t, points(t, path, gisio.ReadOptions{}).Geometries, "[[1 2]]")
	_, err := gisio.ReadPolygons(path, gisio.ReadOptions{})
	refused(t, err, "several layers", "plan.dxf|layername=lots")
	lots := got(gisio.ReadPolygons(path+"|layername=lots", gisio.ReadOptions{}))
	prints(t, lots.Geometries, "[[[[[0 0] [4 0] [4 4] [0 0]]]]]")
	mentions(t, lots.Warnings, "not polygons were left out")
	prints(t, lots.Files, "["+path+"]")
	pointsRefused(t, path+"|layername=borings", gisio.ReadOptions{Layer: "lots"}, "leave one out")
	pointsRefused(t, path+"|layername=", gisio.ReadOptions{}, "name is missing")
}

var titledSheet = [][]string{{"Results"}, {}, {"x", "y", "zinc"}, {"1000.5", "2000", "<0.25"}, {"1010", "2020", "640.5"}}

// oldWorkbook writes BIFF2, the one kind of .xls file that needs no container.
func oldWorkbook(rows [][]string) string {
	var data bytes.Buffer
	record := func(kind uint16, parts ...any) {
		var body []byte
		for _, part := range parts {
			body = got(binary.Append(body, binary.LittleEndian, part))
		}
		succeed(binary.Write(&data, binary.LittleEndian, []uint16{kind, uint16(len(body))}))
		data.Write(body)
	}
	record(0x09, []uint16{2, 0x10})
	record(0x42, uint16(1252))
	record(0x00, []uint16{0, uint16(len(rows)), 0, 3})
	for i, row := range rows {
		for j, cell := range row {
			var value float64
			if _, err := fmt.Sscan(cell, &value); err == nil {
				record(0x03, []uint16{uint16(i), uint16(j)}, [3]byte{}, value)
			} else {
				record(0x04, []uint16{uint16(i), uint16(j)}, [3]byte{}, uint8(len(cell)), []byte(cell))
			}
		}
	}
	record(0x0a)
	return data.String()
}

func packedAs(t *testing.T, name string, entries map[string]string) string {
	return save(t, name, string(got(os.ReadFile(zipped(t, entries)))))
}

func openDocument(t *testing.T, prolog string, rows [][]string) string {
	text := `<?xml version="1.0"?>` + prolog + `<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body><office:spreadsheet><table:table table:name="Soil 1/2">`
	for _, row := range rows {
		text += "<table:table-row>"
		for _, cell := range row {
			text += `<table:table-cell office:value-type="string"><text:p>` + strings.ReplaceAll(cell, "<", "&lt;") + "</text:p></table:table-cell>"
		}
		text += "<table:table-cell/></table:table-row>"
	}
	text += "</table:table></office:spreadsheet></office:body></office:document-content>"
	return packedAs(t, "a.ods", map[string]string{"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": text})
}

func TestSpreadsheetsFollowTheRulesOfTables(t *testing.T) {
	for _, path := range []string{save(t, "a.xls", oldWorkbook(titledSheet)), openDocument(t, "", titledSheet) + "|layername=Soil 1/2"} {
		t.Run(filepath.Ext(path)[:min(4, len(filepath.Ext(path)))], func(t *testing.T) {
			if filepath.Ext(path) == ".xls" && slices.Contains(gisio.MissingDrivers(), "XLS") {
				pointsRefused(t, path, gisio.ReadOptions{}, "lacks the XLS driver", ".xlsx")
				t.Skip("this GDAL, like those of Python's wheels, reads no .xls")
			}
			layer := points(t, path, gisio.ReadOptions{})
			prints(t, layer.Geometries, "[[1000.5 2000] [1010 2020]]")
			prints(t, got(layer.Texts("zinc")), "[<0.25 640.5]")
			prints(t, layer.Label(1), "row 5")
			mentions(t, layer.Warnings, "only stored values")
		})
	}
}

func TestFormatsFollowNoLink(t *testing.T) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	none := gisio.ReadOptions{}

	const placemark = `<Placemark><styleUrl>%s#s</styleUrl><Point><coordinates>5,52</coordinates></Point></Placemark>`
	other := save(t, "other.kml", "<kml><Document>"+fmt.Sprintf(placemark, "")+"</Document></kml>")
	for _, target := range []string{server.URL + "/a.kml", "/vsicurl/" + server.URL + "/a.kml", other} {
		link := "<NetworkLink><Link><href>" + target + "</href></Link></NetworkLink>"
		kml := "<kml><Document>" + link + fmt.Sprintf(placemark, target) + "</Document></kml>"
		for _, path := range []string{save(t, "a.kml", kml), packedAs(t, "a.kmz", map[string]string{"doc.kml": kml})} {
			layer := points(t, path, none)
			prints(t, layer.Geometries, "[[5 52]]")
			mentions(t, layer.Warnings, "1 network link(s)")
		}
		pointsRefused(t, save(t, "a.kml", "<kml><Document>"+link+"</Document></kml>"), none, "not followed")
	}

	for _, srs := range []string{server.URL + "/crs", "/vsicurl/" + server.URL + "/crs", save(t, "crs.txt", got(gisio.ParseCRS("EPSG:28992")).WKT())} {
		path := save(t, "a.gml", `<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" xmlns:a="a"
xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
xsi:schemaLocation="a `+server.URL+`/?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:s"><gml:featureMember><a:s>
<a:geom><gml:Point srsName="`+srs+`"><gml:pos>1000 2000</gml:pos></gml:Point></a:geom><a:zinc>7</a:zinc><a:lab xlink:href="`+server.URL+`/b.gml#b"/>
</a:s></gml:featureMember></wfs:FeatureCollection>`)
		schema := `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:include schemaLocation="/vsicurl/` + server.URL + `/b.xsd"/></xs:schema>`
		succeed(os.WriteFile(strings.TrimSuffix(path, "gml")+"xsd", []byte(schema), 0o644))
		layer := points(t, path, none)
		prints(t, fmt.Sprint(layer.Geometries, layer.CRS), "[[1000 2000]] no CRS")
		prints(t, len(got(os.ReadDir(filepath.Dir(path)))), "2")
	}

	doctype := `<!DOCTYPE a [<!ENTITY b SYSTEM "` + server.URL + `/b">]>`
	for _, path := range []string{
		save(t, "a.kml", doctype+"<kml/>"), save(t, "a.gml", doctype+"<a/>"), save(t, "a.gpx", doctype+"<gpx/>"),
		packedAs(t, "a.kmz", map[string]string{"doc.kml": doctype + "<kml/>"}), openDocument(t, doctype, titledSheet),
	} {
		pointsRefused(t, path, none, "DOCTYPE")
	}
	pointsRefused(t, save(t, "a.tab", "!Table\rOpen Table \"b\" Hide\rCreate View a As\r"), none, "names other files")
	pointsRefused(t, save(t, "a.tab", "!table\nFields 1\n  \"\\IsSeamless\" = \"TRUE\"\n"), none, "names other files")
	prints(t, requests.Load(), "0")
}

func TestFormatsRefuseDisguisesAndGiants(t *testing.T) {
	vrt := `<OGRVRTDataSource><OGRVRTLayer name="s"><SrcDataSource>` + save(t, "s.csv", survey) + `</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`
	for _, extension := range strings.Fields("kml kmz gpx gml dxf tab mif gdb xls ods") {
		pointsRefused(t, save(t, "a."+extension, vrt), gisio.ReadOptions{})
	}
	for _, extension := range strings.Fields("kml gpx gml dxf mif xls") {
		path := save(t, "a."+extension, "<")
		succeed(os.Truncate(path, gisio.MaxTextBytes+1))
		pointsRefused(t, path, gisio.ReadOptions{}, "over the limit")
	}
}

func TestUndefinedAndUnknownCRS(t *testing.T) {
	given := gisio.ReadOptions{CRS: got(gisio.ParseCRS("EPSG:28992"))}
	path := convert(t, save(t, "s.csv", survey), "a.gpkg", "-a_srs", `LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0]]`)
	prints(t, points(t, path, gisio.ReadOptions{}).CRS, "no CRS")

	ogr(t, "ogrinfo", path, "-sql", "UPDATE gpkg_spatial_ref_sys SET organization='EPSG', organization_coordsys_id=999999, definition='undefined' WHERE srs_id IN (SELECT srs_id FROM gpkg_contents)")
	unknown := save(t, "a.geojson", onePoint(`"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::999999"}},`, "181000,333000"))
	for _, path := range []string{path, unknown} {
		mentions(t, points(t, path, given).CRS, "RD New")
	}
	pointsRefused(t, unknown, gisio.ReadOptions{}, "--crs")
}

func TestNotInLeavesOutRowsWithNoValue(t *testing.T) {
	path := save(t, "s.csv", "x,y,id,flag\n1000,1,1,dup\n2000,1,2,\n3000,1,3,ok\n4000,1,4,a NOT IN (b)\n")
	for where, want := range map[string]string{
		"flag <> 'dup'":                                        "[3 4]",
		"flag NOT IN ('dup')":                                  "[3 4]",
		`id = 1 or ("flag" not in('dup', 'ok'))`:               "[1 4]",
		"flag NOT IN ('a NOT IN (b)') AND id + 1 NOT IN (2)":   "[3]",
		"flag IS NULL OR SUBSTR(flag, 1, 1) NOT IN ('d', 'a')": "[2 3]",
	} {
		prints(t, got(points(t, path, gisio.ReadOptions{Where: where}).Texts("id")), want)
	}
}

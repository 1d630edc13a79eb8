package gisio_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestEveryFormatGivesTheSameAnswer(t *testing.T) {
	csv := save(t, "survey.csv", survey)
	rd := got(gisio.ParseCRS("EPSG:28992"))
	shp := convert(t, csv, "s.shp", "-a_srs", "EPSG:28992")
	xlsx := filepath.Join(filepath.Dir(csv), "s.xlsx")
	ogr(t, "ogr2ogr", xlsx, csv, "-oo", "AUTODETECT_TYPE=YES")
	for name, path := range map[string]string{
		"csv":     csv,
		"xlsx":    xlsx,
		"shp":     shp,
		"zip":     zipped(t, partsOf(shp, func(extension string) string { return "data/S" + strings.ToUpper(extension) })),
		"gpkg":    convert(t, csv, "s.gpkg", "-a_srs", "EPSG:28992+5709", "-dim", "XYZM", "-nlt", "MULTIPOINT"),
		"geojson": convert(t, csv, "s.geojson", "-a_srs", "EPSG:28992", "-dim", "XYZ"),
		"fgb":     convert(t, csv, "s.fgb", "-a_srs", "EPSG:28992", "-lco", "SPATIAL_INDEX=NO"),
	} {
		t.Run(name, func(t *testing.T) {
			layer := points(t, path, gisio.ReadOptions{})
			isSurvey(t, layer)
			if isTable := name == "csv" || name == "xlsx"; layer.CRS.Equal(rd) == isTable || len(layer.Warnings) > 0 {
				t.Errorf("CRS %v, warnings %q", layer.CRS, layer.Warnings)
			}
			some := points(t, path, gisio.ReadOptions{Where: "DEPTH < 0.5 AND soil ILIKE 'CL%' AND zinc IS NULL"})
			prints(t, []any{some.Geometries, some.Label(0)}, fmt.Sprint([]any{layer.Geometries[2:], layer.Label(2)}))
			pointsRefused(t, path, gisio.ReadOptions{Where: "depth > 5"}, "none of its 3 rows")
			pointsRefused(t, path, gisio.ReadOptions{Where: "deep < 1"}, "--where", "deep", `"depth"`)
			pointsRefused(t, path, gisio.ReadOptions{Where: "soil < 1"}, `"soil" holds text`)
		})
	}
}

func TestShapefileParts(t *testing.T) {
	csv := save(t, "a.csv", "x,y,concentration,replicate_a,replicate_b,soil\n1,2,<0.5,1,2,łąka\n,,3,1,2,b\n")
	shp := convert(t, csv, "a.shp", "-a_srs", "EPSG:28992", "-lco", "ENCODING=CP1250")
	layer := points(t, shp, gisio.ReadOptions{})
	prints(t, []any{layer.Geometries, got(layer.Texts("soil")), len(layer.Files)}, "[[[1 2] <nil>] [łąka b] 5]")
	mentions(t, layer.Warnings, "no coordinates in feature 1")
	v := got(layer.Measurements("Concentration", 0))
	prints(t, []any{v.Field, v.Values, v.NonDetect}, "[concentrat [0.5 3] [true false]]")
	_, err := layer.Field("replicate_b")
	refused(t, err, `any of "replicate_", "replicat_1"`)

	lay := func(rename func(string) string, without string) string {
		folder := t.TempDir()
		for name, content := range partsOf(shp, rename) {
			if filepath.Ext(name) != without {
				succeed(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
			}
		}
		return filepath.Join(folder, rename(".shp"))
	}
	plain := func(extension string) string { return "b" + extension }
	for _, rename := range []func(string) string{
		func(e string) string { return "B" + strings.ToUpper(e) },
		func(e string) string { return strings.NewReplacer("b.d", "B.D", ".p", ".P").Replace("b" + e) },
	} {
		mentions(t, points(t, lay(rename, ""), gisio.ReadOptions{}).CRS, "RD New")
	}
	prints(t, points(t, lay(plain, ".prj"), gisio.ReadOptions{}).CRS, "no CRS")
	pointsRefused(t, lay(plain, ".shx"), gisio.ReadOptions{}, "b.shx is missing")
	pointsRefused(t, lay(plain, ".dbf"), gisio.ReadOptions{}, "b.dbf is missing")
	for _, extension := range []string{".shp", ".dbf"} {
		cut := lay(plain, "")
		part := strings.TrimSuffix(cut, ".shp") + extension
		succeed(os.Truncate(part, got(os.Stat(part)).Size()-20))
		pointsRefused(t, cut, gisio.ReadOptions{}, "damaged")
	}
	short := lay(plain, "")
	other := convert(t, csv, "one.shp", "-limit", "1")
	succeed(os.Rename(strings.TrimSuffix(other, ".shp")+".dbf", strings.TrimSuffix(short, ".shp")+".dbf"))
	pointsRefused(t, short, gisio.ReadOptions{}, "2 shapes but its .dbf part has 1")

	entries := partsOf(shp, plain)
	maps.Copy(entries, partsOf(shp, func(e string) string { return "old/c" + e }))
	entries["__MACOSX/._b.shp"] = "junk"
	two := zipped(t, entries)
	pointsRefused(t, two, gisio.ReadOptions{}, "several layers", `"b"`, `"old/c"`)
	prints(t, points(t, two, gisio.ReadOptions{Layer: "c"}).Files, "["+two+"]")
}

func TestSeveralLayers(t *testing.T) {
	csv := save(t, "survey.csv", survey)
	path := convert(t, csv, "site.gpkg", "-nln", "2019")
	ogr(t, "ogr2ogr", "-update", path, save(t, "plots.csv", "WKT,id\n\"POLYGON((0 0,1 0,1 1,0 0))\",7\n"), "-oo", "AUTODETECT_TYPE=YES", "-lco", "FID=id")
	layer := points(t, path, gisio.ReadOptions{})
	isSurvey(t, layer)
	prints(t, layer.CRS, "no CRS")
	prints(t, got(got(gisio.ReadPolygons(path, gisio.ReadOptions{})).Texts("id")), "[7]")
	pointsRefused(t, path, gisio.ReadOptions{Layer: "plots"}, "feature 7 is a Polygon where points are needed")

	convert(t, csv, "site.gpkg", "-update", "-nln", "2020")
	pointsRefused(t, path, gisio.ReadOptions{}, `"2019", "2020"`)
	isSurvey(t, points(t, path, gisio.ReadOptions{Layer: "2020"}))
}

func TestPolygonsKeepTheirRows(t *testing.T) {
	cases := []struct {
		wkt  string
		area float64
	}{
		{"POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,2 1,2 2,1 2,1 1))", 15},
		{"MULTIPOLYGON Z(((0 0 1,1 0 1,1 1 1,0 0 1)),((5 5 1,6 5 1,6 6 1,5 5 1)))", 1},
		{"POLYGON((0 0,2 2,2 0,0 2,0 0))", 2},
		{"MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((1 1,3 1,3 3,1 3,1 1)))", 7},
		{"POLYGON((0 0,2 0,2 2,0 2))", 4},
		{"GEOMETRYCOLLECTION(POINT(9 9),POLYGON((0 0,2 0,2 2,0 0)))", 2},
		{"CURVEPOLYGON(CIRCULARSTRING(-1 0,1 0,-1 0))", math.Pi},
		{"POLYGON((0 0,1 1,2 2,0 0))", 0},
		{"POLYGON((0 0,1 1,0 0))", 0},
		{"POLYGON EMPTY", 0},
		{"", 0},
	}
	text := "name;shape\n"
	for i, c := range cases {
		text += fmt.Sprintf("p%d;%s\n", i, c.wkt)
	}
	csv := save(t, "plots.csv", text)
	check := func(path string) {
		layer := got(gisio.ReadPolygons(path, gisio.ReadOptions{}))
		prints(t, []any{layer.Len(), layer.Repaired}, "[11 [2 3 4 5]]")
		mentions(t, layer.Warnings, "repaired in "+layer.Label(2), "no area in "+layer.Label(7))
		for i, g := range layer.Geometries {
			if want := cases[i].area; (g == nil) != (want == 0) || g != nil && !(math.Abs(planar.Area(g)-want) <= 1e-4*want) {
				t.Errorf("%s became %v", cases[i].wkt, g)
			}
		}
	}
	check(csv)
	check(convert(t, csv, "plots.gpkg", "-oo", "GEOM_POSSIBLE_NAMES=shape"))

	_, err := gisio.ReadPolygons(save(t, "a.csv", survey), gisio.ReadOptions{})
	refused(t, err, "column of WKT")
	_, err = gisio.ReadPolygons(save(t, "a.csv", "wkt\n\"LINESTRING(0 0,1 1)\""), gisio.ReadOptions{})
	refused(t, err, "line 2 is a LineString")
}

func onePoint(members, coordinates string) string {
	return `{"type":"FeatureCollection",` + members + `"features":[{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[` + coordinates + `]}}]}`
}

func TestGeoJSONWithoutCRS(t *testing.T) {
	degrees := save(t, "a.geojson", onePoint("", "5.7,51"))
	prints(t, points(t, degrees, gisio.ReadOptions{}).CRS, "WGS 84 (EPSG:4326)")
	mentions(t, points(t, degrees, gisio.ReadOptions{CRS: got(gisio.ParseCRS("4258"))}).Warnings, "in place of the file's own WGS 84")
	layer := points(t, save(t, "a.json", onePoint("", "181072,333611")), gisio.ReadOptions{})
	mentions(t, []any{layer.CRS.IsZero(), layer.Warnings}, "true", "taken to have no CRS")
}

func TestOnlyTheFileItselfIsRead(t *testing.T) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	none := gisio.ReadOptions{}
	pointsRefused(t, server.URL+"/a.geojson", none, "only local files")
	pointsRefused(t, "/vsicurl/"+server.URL+"/a.gpkg", none, "only local files")
	linked := save(t, "a.geojson", onePoint(`"crs":{"type":"link","properties":{"href":"`+server.URL+`/crs"}},`, "1,2"))
	_, _ = gisio.ReadPoints(linked, none) // read or refused, as long as nothing is fetched
	_, err := gisio.ParseCRS(server.URL + "/crs")
	refused(t, err, "not a known form")
	prints(t, requests.Load(), "0")

	vrt := `<OGRVRTDataSource><OGRVRTLayer name="s"><SrcDataSource>` + save(t, "s.csv", survey) + `</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`
	pointsRefused(t, save(t, "a.vrt", vrt), none, `extension ".vrt"`)
	for _, name := range []string{"a.gpkg", "a.geojson", "a.fgb"} {
		pointsRefused(t, save(t, name, vrt), none, "another format")
	}
	pointsRefused(t, filepath.Join(t.TempDir(), "gone.csv"), none, "no such file")
	pointsRefused(t, t.TempDir(), none, "folder")
}

func TestLimitsOfArchivesAndText(t *testing.T) {
	none := gisio.ReadOptions{}
	for _, name := range []string{"../a.shp", `..\a.shp`, "/a.shp"} {
		pointsRefused(t, zipped(t, map[string]string{name: "x"}), none, "outside the archive")
	}
	pointsRefused(t, zipped(t, map[string]string{"a.csv": survey}), none, "no shapefile")

	declare := func(entries int, size uint64) string {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for i := range entries {
			got(w.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i), UncompressedSize64: size}))
		}
		succeed(w.Close())
		return data.String()
	}
	pointsRefused(t, save(t, "a.zip", declare(gisio.MaxArchiveEntries+1, 0)), none, "10001 entries")
	pointsRefused(t, save(t, "a.zip", declare(2, 1<<63)), none, "over the limit")
	var long bytes.Buffer
	w := zip.NewWriter(&long)
	for _, name := range []string{"a.shp", "a.shx", "a.dbf"} {
		got(w.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: 100 + 8*(gisio.MaxRows+1)}))
	}
	succeed(w.Close())
	pointsRefused(t, save(t, "a.zip", long.String()), none, "10000000 rows")
	pointsRefused(t, save(t, "a.xlsx", declare(3, gisio.MaxArchiveBytes/2)), none, "over the limit")

	sparse := save(t, "a.csv", survey)
	succeed(os.Truncate(sparse, gisio.MaxTextBytes+1))
	pointsRefused(t, sparse, none, "over the limit")
}

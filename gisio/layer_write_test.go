package gisio_test

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestFieldsSurviveWriting(t *testing.T) {
	source := save(t, "a.geojson", `{"type":"FeatureCollection","features":[
		{"type":"Feature","geometry":{"type":"Point","coordinates":[5,51]},"properties":{"FID":"a","geom":1,"Pred":2.5,"pred_in":3,
			"big":9007199254740993,"day":"2020-02-29","when":"2020-02-29T10:30:05.250+05:30","hour":"10:30:00","dug":true,"list":[1,2]}},
		{"type":"Feature","geometry":null,"properties":{"FID":"a"}}]}`)
	layer, renames := points(t, source, gisio.ReadOptions{}).WithFields(
		gisio.RealField("pred", []float64{1.0 / 3, math.NaN()}),
		gisio.IntegerField("samples", []int64{0, 4}, []bool{true, false}),
		gisio.BooleanField("above", []bool{false, true}, nil))
	prints(t, renames, "[{FID FID_in} {geom geom_in} {Pred Pred_in2}]")

	gpkg, csv := filepath.Join(t.TempDir(), "out.gpkg"), filepath.Join(t.TempDir(), "out.csv")
	succeed(layer.WriteGeoPackage(gpkg, "points"))
	prints(t, binary.BigEndian.Uint32(got(os.ReadFile(gpkg))[60:]), "10200") // version 1.2, whichever GDAL wrote it
	const want = "x,y,FID_in,geom_in,Pred_in2,pred_in,big,day,when,hour,dug,list,pred,samples,above\n" +
		`5,51,a,1,2.5,3,9007199254740993,2020-02-29,2020-02-29T10:30:05.250+05:30,10:30:00,1,"(2:1,2)",0.3333333333333333,,0` + "\n,,a,,,,,,,,,,,4,1\n"
	for _, l := range []*gisio.Layer{layer, points(t, gpkg, gisio.ReadOptions{})} {
		succeed(l.WriteCSV(csv))
		prints(t, string(got(os.ReadFile(csv))), want)
	}
	mentions(t, ogr(t, "ogrinfo", "-al", gpkg), "Geometry: Point", `ID["EPSG",4326]`, "big (Integer64) = 9007199254740993",
		"day (Date) = 2020/02/29", "when (DateTime)", "dug (Integer(Boolean)) = 1", "pred (Real) = (null)", "samples (Integer64) = (null)")
}

func TestTableColumnsAreTypedButCodesKept(t *testing.T) {
	layer := points(t, save(t, "a.csv", "x;y;code;plot;n;lab\n-1,5;2;007;1.1;3;<1\n3;4;12;1.10;NA;2\n"), gisio.ReadOptions{})
	gpkg, csv := filepath.Join(t.TempDir(), "out.gpkg"), filepath.Join(t.TempDir(), "out.csv")
	succeed(layer.WriteCSV(csv))
	prints(t, string(got(os.ReadFile(csv))), "x,y,code,plot,n,lab\n-1.5,2,007,1.1,3,<1\n3,4,12,1.10,,2\n")
	succeed(layer.WriteGeoPackage(gpkg, "points"))
	prints(t, points(t, gpkg, gisio.ReadOptions{}).CRS, "no CRS")
	mentions(t, ogr(t, "ogrinfo", "-al", gpkg), "Undefined Cartesian", "x (Real) = -1.5", "code (String) = 007", "plot (String) = 1.10", "n (Integer64) = 3")
}

func TestFormulasStayText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	succeed(gisio.WriteTable(path,
		gisio.TextField("=name", []string{"=1+1", " @SUM(A1)", "-2+3", "-2.5", `a;=1 "b"`}),
		gisio.RealField("v", []float64{-1, 1e-300, 12345678.9, math.NaN(), 0})))
	prints(t, string(got(os.ReadFile(path))), "'=name,v\n'=1+1,-1\n' @SUM(A1),1e-300\n'-2+3,12345678.9\n-2.5,\n\"a;=1 \"\"b\"\"\",0\n")
	mentions(t, gisio.WriteTable(path, gisio.RealField("a", nil), gisio.RealField("b", []float64{1})), `"b" has 1 values for 0 rows`)
}

func TestNewLayers(t *testing.T) {
	for want, g := range map[string]orb.Geometry{
		"Geometry: Line String": orb.LineString{{0, 0}, {1, 1}},
		"Geometry: Polygon":     orb.Polygon{{{0, 0}, {1, 0}, {1, 1}, {0, 0}}},
	} {
		path := filepath.Join(t.TempDir(), "out.gpkg")
		layer := gisio.Layer{Geometries: []orb.Geometry{g}, Fields: []gisio.Field{gisio.TextField("fid", []string{"é"})}}
		succeed(layer.WriteGeoPackage(path, "shapes"))
		mentions(t, ogr(t, "ogrinfo", "-al", path), want, "fid_in (String) = é", "(0 0,1 ")
	}
}

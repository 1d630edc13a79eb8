package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
)

func TestThreeCRSsAndFeet(t *testing.T) {
	enterSiteWithSpot(t)
	const options = " --value zinc --covariate slope.tif --method ked "
	succeed(t, "predict samples.csv --parcels parcels.csv --out plain"+options+given)
	gdalTool(t, "ogr2ogr s.gpkg samples.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -s_srs EPSG:32631 -t_srs EPSG:4326")
	gdalTool(t, "ogr2ogr p.gpkg parcels.csv -s_srs EPSG:32631 -t_srs EPSG:3857")
	succeed(t, "predict s.gpkg --parcels p.gpkg --out mixed"+options+given)
	near(t, "the parcel", readTable(t, "mixed/parcels.csv")[0].number("pred"), readTable(t, "plain/parcels.csv")[0].number("pred"), 0.01)

	want, _ := predictSpot(t, "samples.csv --value zinc")
	feet := "x,y,zinc\n"
	for _, s := range readTable(t, "samples.csv") {
		feet += fmt.Sprintf("%f,%f,%s\n", s.number("x")/0.3048, s.number("y")/0.3048, s["zinc"])
	}
	write(t, "feet.csv", feet)
	gdalTool(t, "ogr2ogr spot.gpkg spot.csv"+fromCSV)
	succeed(t, "predict feet.csv --value zinc --at spot.gpkg --variogram nugget(20)+exp(400,656.168) --out feet", "--crs", "+proj=utm +zone=31 +datum=WGS84 +units=ft")
	near(t, "in feet", readTable(t, "feet/points.csv")[0].number("pred"), want, 1e-3)
	mention(t, read(t, "feet/run.json"), `"foot"`)
}

func TestCovariatesInOtherLayouts(t *testing.T) {
	enterSiteWithSpot(t)
	want, _ := predictSpot(t, "samples.csv --value zinc --covariate slope.tif")
	for name, c := range map[string]struct{ options, warning string }{
		"finer.tif":   {"-outsize 200% 200%", ""},
		"wider.tif":   {"-srcwin -5 -5 70 70", ""},
		"southup.tif": {"-a_ullr 500000 5700000 501000 5700800", ""},
		"scaled.tif":  {"-ot Int16 -a_nodata -1 -scale 0 50 100 600 -a_scale 0.1 -a_offset -10", ""},
		"bands.tif":   {"-b 1 -b 1", "only the first"},
	} {
		gdalTool(t, "gdal_translate slope.tif "+name+" "+c.options)
		got, warnings := predictSpot(t, "samples.csv --value zinc --covariate "+name)
		near(t, name, got, want, 1e-6)
		mention(t, warnings, c.warning)
	}
	// Its rows are askew, while its columns lie as before.
	write(t, "askew.vrt", `<VRTDataset rasterXSize="50" rasterYSize="40"><GeoTransform>500000,20,0,5700800,2,-30</GeoTransform>
		<VRTRasterBand dataType="Float32"><SimpleSource><SourceFilename>slope.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`)
	gdalTool(t, "gdal_translate askew.vrt askew.tif")
	got, _ := predictSpot(t, "samples.csv --value zinc --covariate askew.tif")
	near(t, "askew.tif", got, want, 1e-6)
	gdalTool(t, "gdal_translate slope.tif holed.tif -a_nodata 7")
	o := succeed(t, "predict samples.csv --value zinc --covariate holed.tif --cell 40 --tile 1024 --out tiled"+given)
	mention(t, o.stderr, "--tile is lowered to 128")
	succeed(t, "predict samples.csv --value zinc --covariate holed.tif --out holed"+given)
	for i, v := range readRaster(t, "holed/prediction.tif").values {
		if math.IsNaN(v) != (i%50 == 7) {
			t.Fatalf("cell %d is %v", i, v)
		}
	}
	gdalTool(t, "gdal_translate slope.tif corner.tif -srcwin 0 0 15 15")
	refuse(t, "predict samples.csv --value zinc --covariate corner.tif"+given, "corner.tif", "no value at 55 of the 60 samples")
}

func TestRasterWithLongitudesTo360(t *testing.T) {
	enterSite(t)
	write(t, "mask.csv", "WKT,id\n"+square(0, 200, 600)+",1\n")
	// In UTM zone 14 the site is at 99 degrees west.
	for _, name := range []string{"mask", "parcels"} {
		gdalTool(t, "ogr2ogr -a_srs EPSG:32614 "+name+".gpkg "+name+".csv")
	}
	for out, left := range map[string]float64{"west": -99.0023, "east": 260.9977} {
		writeRaster(t, out+".tif", grid.Grid{Left: left, Top: 51.46, CellWidth: 0.001, CellHeight: 0.001, Cols: 20, Rows: 10}, "EPSG:4326")
		succeed(t, "predict samples.csv --crs EPSG:32614 --value zinc --parcels parcels.gpkg --mask mask.gpkg --extent 500000,5700000,500900,5700800"+given,
			"--covariate", out+".tif", "--out", out)
	}
	near(t, "the parcel", readTable(t, "east/parcels.csv")[0].number("pred"), readTable(t, "west/parcels.csv")[0].number("pred"), 1e-3)
	want, filled := readRaster(t, "west/prediction.tif").values, 0
	for i, v := range readRaster(t, "east/prediction.tif").values {
		if near(t, "a cell", v, want[i], 1e-3); !math.IsNaN(v) {
			filled++
		}
	}
	if filled < 30 {
		t.Errorf("only %d cells have a value", filled)
	}
}

func TestAwkwardParcelsKeepTheirRowsAndFields(t *testing.T) {
	enterSite(t)
	const outer, inner = "(500100 5700100,500300 5700100,500300 5700300,500100 5700300,500100 5700100)", "(500200 5700150,500280 5700150,500280 5700250,500200 5700250,500200 5700150)"
	const apart = "(500700 5700100,500900 5700100,500900 5700300,500700 5700300,500700 5700100)"
	text := "WKT;fid;pred;status\n"
	for _, wkt := range []string{
		"POLYGON(" + outer + ")", "POLYGON(" + inner + ")", "POLYGON(" + outer + "," + inner + ")",
		"POLYGON(" + apart + ")", "MULTIPOLYGON((" + outer + "),(" + apart + "))",
		"POLYGON((500100 5700100,500300 5700300,500300 5700100,500100 5700300,500100 5700100))",
		"POLYGON((500100 5700100,500200 5700200,500300 5700300,500100 5700100))", square(900, 100, 150),
	} {
		text += wkt + ";A7;=1+1;sold\n"
	}
	write(t, "parcels.csv", text)
	succeed(t, "predict samples.csv --value zinc --method ked --covariate slope.tif --parcels parcels.csv --out a"+given)
	p := readTable(t, "a/parcels.csv")
	var statuses []string
	for _, parcel := range p {
		statuses = append(statuses, parcel["status"])
	}
	mention(t, strings.Join(statuses, " "), "ok ok ok ok ok repaired no_geometry part_covered")
	// Kriging is linear, so means add up by area.
	near(t, "with a hole", p[2].number("pred"), (40*p[0].number("pred")-8*p[1].number("pred"))/32, 0.1)
	near(t, "in two parts", p[4].number("pred"), (p[0].number("pred")+p[3].number("pred"))/2, 0.1)
	mention(t, fmt.Sprint(p[0]), ":A7", ":'=1+1", ":sold")
}

func TestLargeCoordinatesOnAnOblongGrid(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, origin := range []int{0, 9_999_000} {
		text := "x,y,zinc\n"
		for i := range 12 {
			text += fmt.Sprintf("%d,%d,%d\n", origin+5+i*50, origin+5+i*i%19*10, 100+i*i%7*10)
		}
		write(t, "s.csv", text)
		succeed(t, fmt.Sprintf("predict s.csv --value zinc --trend 2 --support point --cell 10 --extent %[1]d,%[1]d,%d,%d --out o%[1]d", origin, origin+710, origin+190)+given)
	}
	for _, name := range []string{"prediction.tif", "variance.tif"} {
		want := readRaster(t, "o0/"+name).values
		for i, v := range readRaster(t, "o9999000/"+name).values {
			near(t, name, v-want[i], 0, 1e-3) // fails on an empty cell too
		}
	}
	variance := readRaster(t, "o0/variance.tif")
	if at, beside := variance.at(105, 45), variance.at(115, 45); variance.Cols != 71 || variance.Rows != 19 || at < 0 || at > 1e-6 || beside < 20 {
		t.Errorf("on %+v the variance is %v at a sample and %v beside it", variance.Grid, at, beside)
	}
}

package gisio_test

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestParseCRS(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "[ 0 true]",
		"epsg:28992":                      "[metre 1 true]",
		"7415":                            "[metre 1 true]",
		"EPSG:2222":                       "[foot 0.3048 true]",
		"EPSG:4326":                       "[degree 0 false]",
		"OGC:CRS84":                       "[degree 0 false]",
		"EPSG:3857":                       "[metre 1 false]",
		"ESRI:102100":                     "[metre 1 false]",
		"+proj=utm +zone=31 +datum=WGS84": "[metre 1 true]",
	} {
		crs := got(gisio.ParseCRS(text))
		unit, metres := crs.Unit()
		prints(t, []any{unit, metres, crs.FitForDistances()}, want)
		if !got(gisio.ParseCRS(crs.WKT())).Equal(crs) {
			t.Errorf("%s changes on the way through WKT", text)
		}
	}
	file := save(t, "a.prj", got(gisio.ParseCRS("4326")).WKT())
	for _, text := range []string{"EPSG:999999", "EPSG:4978", "EPSG:5709", "RD New", "PROJCS[", "+proj=none", file, "+init=" + file + ":1"} {
		_, err := gisio.ParseCRS(text)
		refused(t, err, "EPSG:28992")
	}
}

func TestESRIDialectEqualsEPSG(t *testing.T) {
	var earlier []gisio.CRS
	for _, code := range []string{"EPSG:28992", "EPSG:4326", "EPSG:3035", "EPSG:31467", "EPSG:2263", "EPSG:25831", "EPSG:32631", "EPSG:23031"} {
		crs := got(gisio.ParseCRS(code))
		prj := strings.TrimSpace(ogr(t, "gdalsrsinfo", "--single-line", "-o", "wkt_esri", code))
		if !crs.Equal(got(gisio.ParseCRS(prj))) {
			t.Errorf("%s differs from its .prj", code)
		}
		for _, other := range append(earlier, gisio.CRS{}) {
			if crs.Equal(other) {
				t.Errorf("%s equals %s", crs, other)
			}
		}
		earlier = append(earlier, crs)
	}
}

func TestTransformerTakesLongitudeFirst(t *testing.T) {
	transformer := got(gisio.NewTransformer(got(gisio.ParseCRS("4326")), got(gisio.ParseCRS("3857"))))
	defer transformer.Close()
	const radius, radian = 6378137, math.Pi / 180
	want := orb.Point{radius * 5 * radian, radius * math.Log(math.Tan((45+51.0/2)*radian))}
	line := orb.LineString{{5, 51}, {5, 95}}
	moved := transformer.Geometries([]orb.Geometry{nil, line})
	if out := moved[1].(orb.LineString); moved[0] != nil || !(planar.Distance(out[0], want) < 1e-6) || !math.IsNaN(out[1].X()) {
		t.Errorf("got %v, want nil, %v and NaN", moved, want)
	}
	prints(t, line, "[[5 51] [5 95]]")
}

func TestLocalProjectionKeepsLengths(t *testing.T) {
	lonLat := got(gisio.ParseCRS("4326"))
	// 0.1° along the parallel at 60°: N cos φ Δλ on WGS 84.
	want := 6378137 / math.Sqrt(1-0.00669437999014*0.75) * 0.5 * 0.1 * math.Pi / 180
	for _, line := range []orb.LineString{{{10, 60}, {10.1, 60}}, {{179.95, 60}, {-179.95, 60}}} {
		transformer := got(gisio.NewTransformer(lonLat, got(lonLat.LocalProjection(line.Bound()))))
		if length := planar.Length(transformer.Geometry(line)); !(math.Abs(length-want) < 0.01) {
			t.Errorf("%v is %v m long, want %v", line, length, want)
		}
		transformer.Close()
	}
	_, err := lonLat.LocalProjection(orb.Point{181072, 333611}.Bound())
	refused(t, err, "not on Earth")
}

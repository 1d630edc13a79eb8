package gdal

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"
)

func TestReleases(t *testing.T) {
	for release, want := range map[string]bool{
		"3.6.0": true, "3.10.3": true, "3.13.0dev-1a2b": true, "3.5.3": false, "2.10.0": false, "4.7.0": false, "": false,
	} {
		if _, err := checkRelease(release); (err == nil) != want {
			t.Errorf("%q: %v", release, err)
		}
	}
}

func TestEachGoroutineHearsItsOwnErrors(t *testing.T) {
	var group sync.WaitGroup
	folder := t.TempDir()
	for i := range 16 {
		group.Go(func() {
			for j := range 20 {
				name := fmt.Sprintf("absent-%d-%d.tif", i, j)
				err := call(func() bool {
					runtime.Gosched()
					if j == i {
						runtime.GC()
					}
					return c.GDALOpenEx(filepath.Join(folder, name), openRaster|openVerbose, cStrings("GTiff"), nil, nil) != 0
				})
				if err == nil || !strings.Contains(err.Error(), name) {
					t.Errorf("opening %s gave %v", name, err)
				}
			}
		})
	}
	group.Wait()
}

func readAll(t testing.TB, path, driver string) *Features {
	t.Helper()
	dataset, _, err := OpenVector(path, driver)
	if err != nil {
		t.Fatal(err)
	}
	defer dataset.Close()
	features, _, err := dataset.Read(0, LayerLimits{math.MaxInt32, math.MaxInt32, math.MaxInt32})
	if err != nil {
		t.Fatal(err)
	}
	return features
}

// Values are read in place, so each member of GDAL's union is tried, with
// integers that equal its markers for no value.
func TestFieldsOfEveryTypeAreRead(t *testing.T) {
	feature := func(properties, geometry string) string {
		return `{"type":"Feature","properties":{` + properties + `},"geometry":` + geometry + `}`
	}
	path := filepath.Join(t.TempDir(), "a.geojson")
	text := `{"type":"FeatureCollection","features":[` + strings.Join([]string{
		feature(`"a":-21121,"b":-5000000000,"c":0.1,"d":"löss","e":true,"f":"2024-02-29","g":"23:59:01.5","h":"1999-12-31T01:02:03+05:45","i":[1,2]`,
			`{"type":"Point","coordinates":[1.5,-2,9]}`),
		feature(`"a":null,"b":null,"c":null,"d":null,"e":null,"f":null,"g":null,"h":null,"i":null`, "null"),
		feature(``, `{"type":"LineString","coordinates":[[1,2,3],[4,5,6]]}`),
		feature(`"a":-21122,"b":-21121,"c":-3,"d":"x","e":false`, `{"type":"Point","coordinates":[3,4]}`),
	}, ",") + `]}`
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	features := readAll(t, path, "GeoJSON")
	shown := []string{fmt.Sprint(features.Geometries)}
	for _, col := range features.Columns {
		shown = append(shown, fmt.Sprintf("%s %v%v%v%q", col.Name, col.Integers, col.Null, col.Reals, col.Texts))
	}
	const want = `[[1.5 -2] <nil> [[1 2] [4 5]] [3 4]]
a [-21121 0 0 -21122][false true true false][][]
b [-5000000000 0 0 -21121][false true true false][][]
c [][][0.1 NaN NaN -3][]
d [][][]["löss" "" "" "x"]
e [1 0 0 0][false true true false][][]
f [][][]["2024-02-29" "" "" ""]
g [][][]["23:59:01.500" "" "" ""]
h [][][]["1999-12-31T01:02:03+05:45" "" "" ""]
i [][][]["(2:1,2)" "" "" ""]`
	if got := strings.Join(shown, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if g, err := ParseWKT("POINT EMPTY"); g != nil || err != nil {
		t.Errorf("an empty point gave %v, %v", g, err)
	}
}

// Rows are written through one feature, which must keep nothing of the last.
func TestRowsKeepNothingOfTheLast(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.gpkg")
	if err := WriteGeoPackage(path, "a", &Features{Geometries: []orb.Geometry{orb.Point{1, 2}, nil, orb.Point{3, 4}}, Columns: []Column{
		{Name: "a", Type: Date, Texts: []string{"2024-02-29", "soon", ""}},
		{Name: "b", Type: Binary, Texts: []string{"a\x00b", "", "c"}},
		{Name: "c", Type: Real, Reals: []float64{0.1, math.NaN(), -2}},
		{Name: "d", Texts: []string{"long text", "b", ""}},
	}}); err != nil {
		t.Fatal(err)
	}
	f := readAll(t, path, "GPKG")
	got := fmt.Sprintf("%v %v %q %q %v %q", f.IDs, f.Geometries, f.Columns[0].Texts, f.Columns[1].Texts, f.Columns[2].Reals, f.Columns[3].Texts)
	if want := `[1 2 3] [[1 2] <nil> [3 4]] ["2024-02-29" "" ""] ["a\x00b" "" "c"] [0.1 NaN -2] ["long text" "b" ""]`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func BenchmarkMillionPoints(b *testing.B) {
	const n = 1_000_000
	features := Features{Columns: []Column{{Name: "zinc", Type: Real, Reals: make([]float64, n)}, {Name: "id", Texts: make([]string, n)}}}
	for i := range n {
		features.Geometries = append(features.Geometries, orb.Point{float64(i % 1000), float64(i / 1000)})
		features.Columns[0].Reals[i], features.Columns[1].Texts[i] = math.Sqrt(float64(i)), fmt.Sprint("S", i)
	}
	path := filepath.Join(b.TempDir(), "a.gpkg")
	if err := WriteGeoPackage(path, "a", &features); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		readAll(b, path, "GPKG")
	}
}

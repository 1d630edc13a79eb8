package doctor

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

// place is the point that each test layer holds.
var place = orb.Point{3, 45}

// formats are tried through the calls that a run makes. Those that the program
// only reads are written here, byte by byte.
var formats = []struct {
	subject, driver, file, detail string
	try                           func(path string) error
}{
	{"GeoTIFF", "GTiff", "map.tif", "written and read back", tryGeoTIFF},
	{"GeoPackage", "GPKG", "layer.gpkg", "written and read back", tryGeoPackage},
	{"Shapefile", "ESRI Shapefile", "layer.shp", "read", tryShapefile},
	{"GeoJSON", "GeoJSON", "layer.geojson", "read", tryText(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[3,45]}}]}`, "")},
	{"CSV", "Memory", "table.csv", "read and filtered as by --where", tryText("x,y,depth\n1,2,9\n3,45,1\n", "depth < 5")},
}

func checkFormats() []finding {
	dir, err := os.MkdirTemp("", "geokrige-gis-doctor")
	if err != nil {
		return []finding{{subject: "Formats", fault: err, remedy: "set TMPDIR (TEMP on Windows) to a folder that you can write to"}}
	}
	defer func() { _ = os.RemoveAll(dir) }()
	var findings []finding
	for _, format := range formats {
		f := finding{subject: format.subject, detail: format.detail}
		if err := format.try(filepath.Join(dir, format.file)); err != nil {
			f.fault = errors.New(strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), ""))
			f.remedy = fmt.Sprintf("mend anything broken above, check that %s has room, and install a GDAL that has the %s driver", os.TempDir(), format.driver)
			if set := settings("GDAL_SKIP", "OGR_SKIP"); set != "" {
				f.remedy = fmt.Sprintf("unset %s, which can turn off the %s driver", set, format.driver)
			}
		}
		findings = append(findings, f)
	}
	return findings
}

func tryGeoTIFF(path string) error {
	g := grid.Grid{Left: 100, Top: 200, CellWidth: 10, CellHeight: 10, Cols: 2, Rows: 2}
	writer, err := gisio.CreateRaster(path, gisio.RasterSpec{Grid: g})
	if err != nil {
		return err
	}
	if err := errors.Join(writer.Write(g.Whole(), []float32{1, 2, 3, 4.5}), writer.Close()); err != nil {
		return err
	}
	raster, err := gisio.OpenRaster(path)
	if err != nil {
		return err
	}
	defer raster.Close()
	values, err := raster.Read(raster.Whole(), nil)
	if err == nil && !slices.Equal(values, []float64{1, 2, 3, 4.5}) {
		return fmt.Errorf("the cells came back as %v", values)
	}
	return err
}

func tryGeoPackage(path string) error {
	layer := gisio.Layer{Geometries: []orb.Geometry{place}, Fields: []gisio.Field{gisio.RealField("pred", []float64{1})}}
	if err := layer.WriteGeoPackage(path, "points"); err != nil {
		return err
	}
	return readPlace(path, "")
}

func tryText(content, where string) func(string) error {
	return func(path string) error {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			return err
		}
		return readPlace(path, where)
	}
}

func tryShapefile(path string) error {
	// Lengths and offsets are big-endian counts of 16-bit words; the rest is little-endian.
	big, little := binary.BigEndian, binary.LittleEndian
	const pointType, headerWords, pointWords = 1, 50, 10
	xy := little.AppendUint64(little.AppendUint64(nil, math.Float64bits(place.X())), math.Float64bits(place.Y()))
	file := func(body []byte) []byte {
		header := append(big.AppendUint32(nil, 9994), make([]byte, 20)...)
		header = big.AppendUint32(header, uint32(headerWords+len(body)/2))
		header = little.AppendUint32(little.AppendUint32(header, 1000), pointType)
		return slices.Concat(header, xy, xy, make([]byte, 32), body)
	}
	record := little.AppendUint32(big.AppendUint32(big.AppendUint32(nil, 1), pointWords), pointType)
	// The table has one row, and one numeric field of width 1.
	table := make([]byte, 64)
	copy(table, []byte{3, 100, 1, 1, 1, 0, 0, 0, 65, 0, 2})
	table[32], table[43], table[48] = 'v', 'N', 1
	stem := strings.TrimSuffix(path, ".shp")
	if err := errors.Join(
		os.WriteFile(path, file(append(record, xy...)), 0o600),
		os.WriteFile(stem+".shx", file(big.AppendUint32(big.AppendUint32(nil, headerWords), pointWords)), 0o600),
		os.WriteFile(stem+".dbf", append(table, "\r 7\x1a"...), 0o600),
	); err != nil {
		return err
	}
	return readPlace(path, "")
}

func readPlace(path, where string) error {
	layer, err := gisio.ReadPoints(path, gisio.ReadOptions{Where: where})
	if err == nil && (layer.Len() != 1 || layer.Geometries[0] != orb.Geometry(place)) {
		return fmt.Errorf("the point %v came back as %v", place, layer.Geometries)
	}
	return err
}

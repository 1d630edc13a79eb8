package gdal

import (
	"cmp"

	"github.com/paulmach/orb"
)

// The columns that every GeoPackage layer written here has of its own.
const (
	IDColumn       = "fid"
	GeometryColumn = "geom"
)

// noCRS is GeoPackage's name for plain coordinates. Given no CRS at all, GDAL
// would declare them to be degrees.
const noCRS = `LOCAL_CS["Undefined Cartesian SRS"]`

// WriteGeoPackage writes features, numbered from 1, as the one layer of a new file.
func WriteGeoPackage(path, name string, features *Features) error {
	return withDriver("GPKG", func(driver handle) bool {
		// From 3.11 on GDAL would write version 1.4, of which an older QGIS warns.
		dataset := createVector(driver, path, "VERSION=1.2")
		if dataset == 0 {
			return false
		}
		defer c.GDALClose(dataset) // a failure here reaches the capture too
		srs := newSRS(cmp.Or(features.WKT, noCRS))
		defer releaseSRS(srs)
		layer := createLayer(dataset, name, srs, commonType(features.Geometries), features.Columns)
		if layer == 0 || c.GDALDatasetStartTransaction(dataset, 0) != success {
			return false
		}
		w := newRowWriter(layer, features.Columns)
		defer w.close()
		for i, g := range features.Geometries {
			if !w.write(i, g) {
				return false
			}
		}
		return c.GDALDatasetCommitTransaction(dataset) == success
	})
}

// commonType returns the type that all geometries share, if there is one.
func commonType(geometries []orb.Geometry) int32 {
	shared := ""
	for _, g := range geometries {
		if g == nil {
			continue
		}
		if shared = cmp.Or(shared, g.GeoJSONType()); shared != g.GeoJSONType() {
			return wkbUnknown
		}
	}
	return map[string]int32{
		"Point": wkbPoint, "LineString": wkbLineString, "Polygon": wkbPolygon,
		"MultiPoint": wkbMultiPoint, "MultiLineString": wkbMultiLineString, "MultiPolygon": wkbMultiPolygon,
	}[shared]
}

func createVector(driver handle, path string, options ...string) handle {
	return c.GDALCreate(driver, path, 0, 0, 0, gdtUnknown, cStrings(options...))
}

func createLayer(dataset handle, name string, srs handle, kind int32, columns []Column) handle {
	layer := c.GDALDatasetCreateLayer(dataset, name, srs, kind, nil)
	for j := range columns {
		if layer == 0 || !columns[j].create(layer) {
			return 0
		}
	}
	return layer
}

// Select returns, in order, those of the rows that meet an OGR SQL condition.
// It evaluates in memory, so that the dialect is the same for every format: a
// GeoPackage would hand the text to SQLite.
func Select(columns []Column, rows int, where string) (selected []int, err error) {
	err = withDriver(memoryDriver, func(driver handle) bool {
		dataset := createVector(driver, "")
		if dataset == 0 {
			return false
		}
		defer c.GDALClose(dataset)
		layer := createLayer(dataset, "rows", 0, wkbNone, columns)
		if layer == 0 || c.OGR_L_SetAttributeFilter(layer, where) != success {
			return false
		}
		w := newRowWriter(layer, columns)
		defer w.close()
		for i := range rows {
			if !w.write(i, nil) {
				return false
			}
		}
		c.OGR_L_ResetReading(layer)
		for feature := c.OGR_L_GetNextFeature(layer); feature != 0; feature = c.OGR_L_GetNextFeature(layer) {
			selected = append(selected, int(c.OGR_F_GetFID(feature))-1)
			c.OGR_F_Destroy(feature)
		}
		return true
	})
	return selected, err
}

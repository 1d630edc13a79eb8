package gdal

/*
#include <gdal.h>
#include <ogr_api.h>
*/
import "C"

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
	return call(func() bool {
		dataset := createVector("GPKG", path)
		if dataset == nil {
			return false
		}
		defer C.GDALClose(dataset) // a failure here reaches the capture too
		srs := newSRS(cmp.Or(features.WKT, noCRS))
		defer releaseSRS(srs)
		layer := createLayer(dataset, name, srs, commonType(features.Geometries), features.Columns)
		if layer == nil || C.GDALDatasetStartTransaction(dataset, 0) != C.OGRERR_NONE {
			return false
		}
		for i, g := range features.Geometries {
			if !addFeature(layer, g, features.Columns, i) {
				return false
			}
		}
		return C.GDALDatasetCommitTransaction(dataset) == C.OGRERR_NONE
	})
}

// commonType returns the type that all geometries share, if there is one.
func commonType(geometries []orb.Geometry) C.OGRwkbGeometryType {
	shared := ""
	for _, g := range geometries {
		if g == nil {
			continue
		}
		if shared = cmp.Or(shared, g.GeoJSONType()); shared != g.GeoJSONType() {
			return C.wkbUnknown
		}
	}
	return map[string]C.OGRwkbGeometryType{
		"Point": C.wkbPoint, "LineString": C.wkbLineString, "Polygon": C.wkbPolygon,
		"MultiPoint": C.wkbMultiPoint, "MultiLineString": C.wkbMultiLineString, "MultiPolygon": C.wkbMultiPolygon,
	}[shared]
}

func createVector(driverName, path string) C.GDALDatasetH {
	name, freeName := cString(driverName)
	defer freeName()
	file, freeFile := cString(path)
	defer freeFile()
	driver := C.GDALGetDriverByName(name)
	if driver == nil {
		return nil
	}
	return C.GDALCreate(driver, file, 0, 0, 0, C.GDT_Unknown, nil)
}

func createLayer(dataset C.GDALDatasetH, name string, srs C.OGRSpatialReferenceH, kind C.OGRwkbGeometryType, columns []Column) C.OGRLayerH {
	text, free := cString(name)
	defer free()
	layer := C.GDALDatasetCreateLayer(dataset, text, srs, kind, nil)
	for j := range columns {
		if layer == nil || !columns[j].create(layer) {
			return nil
		}
	}
	return layer
}

// addFeature appends row i of the columns, with the id i+1.
func addFeature(layer C.OGRLayerH, g orb.Geometry, columns []Column, i int) bool {
	feature := C.OGR_F_Create(C.OGR_L_GetLayerDefn(layer))
	defer C.OGR_F_Destroy(feature)
	C.OGR_F_SetFID(feature, C.GIntBig(i+1))
	for j := range columns {
		columns[j].set(feature, C.int(j), i)
	}
	if g != nil {
		C.OGR_F_SetGeometryDirectly(feature, fromOrb(g))
	}
	return C.OGR_L_CreateFeature(layer, feature) == C.OGRERR_NONE
}

// Select returns, in order, those of the rows that meet an OGR SQL condition.
// It evaluates in memory, so that the dialect is the same for every format: a
// GeoPackage would hand the text to SQLite.
func Select(columns []Column, rows int, where string) (selected []int, err error) {
	condition, free := cString(where)
	defer free()
	err = call(func() bool {
		dataset := createVector("Memory", "")
		if dataset == nil {
			return false
		}
		defer C.GDALClose(dataset)
		layer := createLayer(dataset, "rows", nil, C.wkbNone, columns)
		if layer == nil || C.OGR_L_SetAttributeFilter(layer, condition) != C.OGRERR_NONE {
			return false
		}
		for i := range rows {
			if !addFeature(layer, nil, columns, i) {
				return false
			}
		}
		C.OGR_L_ResetReading(layer)
		for feature := C.OGR_L_GetNextFeature(layer); feature != nil; feature = C.OGR_L_GetNextFeature(layer) {
			selected = append(selected, int(C.OGR_F_GetFID(feature))-1)
			C.OGR_F_Destroy(feature)
		}
		return true
	})
	return selected, err
}

package gdal

/*
#include <gdal.h>
#include <ogr_api.h>
*/
import "C"

import (
	"fmt"

	"github.com/paulmach/orb"
)

// Vector is an open file of layers.
type Vector struct{ h C.GDALDatasetH }

// OpenVector opens a file for reading with one driver, and no other.
func OpenVector(path, driver string) (*Vector, []string, error) {
	name, freeName := cString(path)
	defer freeName()
	drivers, freeDrivers := cStrings(driver)
	defer freeDrivers()
	v := new(Vector)
	warnings, err := captureWith(true, func() bool {
		v.h = C.GDALOpenEx(name, C.GDAL_OF_VECTOR|C.GDAL_OF_READONLY|C.GDAL_OF_VERBOSE_ERROR, drivers, nil, nil)
		return v.h != nil
	})
	if err != nil {
		v.Close()
		return nil, nil, err
	}
	return v, warnings, nil
}

// Close closes the file.
func (v *Vector) Close() {
	if v.h != nil {
		quietly(func() { C.GDALClose(v.h) })
		v.h = nil
	}
}

// LayerInfo tells layers apart.
type LayerInfo struct {
	Name       string
	Dimensions int // 0 points, 1 lines, 2 polygons, -1 no geometry
}

// Layers lists the layers.
func (v *Vector) Layers() (layers []LayerInfo) {
	quietly(func() {
		for i := range C.GDALDatasetGetLayerCount(v.h) {
			layer := C.GDALDatasetGetLayer(v.h, i)
			layers = append(layers, LayerInfo{C.GoString(C.OGR_L_GetName(layer)), layerDimensions(layer)})
		}
	})
	return layers
}

// Holds reports whether any geometry of a layer has the given dimensions.
func (v *Vector) Holds(index, dimensions int) (found bool) {
	quietly(func() {
		layer := C.GDALDatasetGetLayer(v.h, C.int(index))
		C.OGR_L_ResetReading(layer)
		for !found {
			feature := C.OGR_L_GetNextFeature(layer)
			if feature == nil {
				return
			}
			g := C.OGR_F_GetGeometryRef(feature)
			found = g != nil && int(C.OGR_G_GetDimension(g)) == dimensions
			C.OGR_F_Destroy(feature)
		}
	})
	return found
}

// HasDriver reports whether this build of GDAL has the named driver.
func HasDriver(driver string) (found bool) {
	name, free := cString(driver)
	defer free()
	quietly(func() { found = C.GDALGetDriverByName(name) != nil })
	return found
}

// layerDimensions goes by the declared type or, failing that, the first geometry.
func layerDimensions(layer C.OGRLayerH) int {
	switch C.OGR_GT_Flatten(C.OGR_GT_GetLinear(C.OGR_L_GetGeomType(layer))) {
	case C.wkbNone:
		return -1
	case C.wkbPoint, C.wkbMultiPoint:
		return 0
	case C.wkbPolygon, C.wkbMultiPolygon:
		return 2
	}
	defer C.OGR_L_ResetReading(layer)
	const patience = 1000
	dimensions := -1
	for tried := 0; dimensions < 0 && tried < patience; tried++ {
		feature := C.OGR_L_GetNextFeature(layer)
		if feature == nil {
			break
		}
		if g := C.OGR_F_GetGeometryRef(feature); g != nil {
			dimensions = int(C.OGR_G_GetDimension(g))
		}
		C.OGR_F_Destroy(feature)
	}
	return dimensions
}

// Features is the content of a layer.
type Features struct {
	WKT        string // of the CRS, or empty
	IDColumn   string // the name of the feature ids, where the format gives them one
	IDs        []int64
	Geometries []orb.Geometry // two-dimensional, with straight edges; nil if null or empty
	Columns    []Column
}

// LayerLimits bound what is read into memory.
type LayerLimits struct{ Rows, Cells, Vertices int }

// LimitError says which limit a layer is over.
type LimitError struct {
	Limit int
	Of    string
}

func (e LimitError) Error() string {
	return fmt.Sprintf("it is over the limit of %d %s", e.Limit, e.Of)
}

// Check returns a [LimitError] if a count is over its limit.
func (l LayerLimits) Check(rows, columns, vertices int) error {
	switch {
	case rows > l.Rows:
		return LimitError{l.Rows, "rows"}
	case rows*columns > l.Cells:
		return LimitError{l.Cells, "cells"}
	case vertices > l.Vertices:
		return LimitError{l.Vertices, "vertices"}
	}
	return nil
}

// Measure checks a layer against the limits, holding one feature at a time.
func (v *Vector) Measure(index int, limits LayerLimits) (err error) {
	quietly(func() {
		layer := C.GDALDatasetGetLayer(v.h, C.int(index))
		rows, columns := int(C.OGR_L_GetFeatureCount(layer, 0)), int(C.OGR_FD_GetFieldCount(C.OGR_L_GetLayerDefn(layer)))
		C.OGR_L_ResetReading(layer)
		for vertices := 0; ; {
			if err = limits.Check(rows, columns, vertices); err != nil {
				return
			}
			feature := C.OGR_L_GetNextFeature(layer)
			if feature == nil {
				return
			}
			vertices += storedVertices(C.OGR_F_GetGeometryRef(feature))
			C.OGR_F_Destroy(feature)
		}
	})
	return err
}

func storedVertices(g C.OGRGeometryH) (n int) {
	if g == nil {
		return 0
	}
	parts := C.OGR_G_GetGeometryCount(g)
	if parts == 0 {
		return int(C.OGR_G_GetPointCount(g))
	}
	for i := range parts {
		n += storedVertices(C.OGR_G_GetGeometryRef(g, i))
	}
	return n
}

// Read reads the whole of the layer with the given index.
func (v *Vector) Read(index int, limits LayerLimits) (*Features, []string, error) {
	features := new(Features)
	var refusal error
	warnings, err := captureWith(true, func() bool {
		layer := C.GDALDatasetGetLayer(v.h, C.int(index))
		// A CRS that cannot be read is as good as none, and --crs can supply it.
		quietly(func() { features.WKT = exportWKT(C.OGR_L_GetSpatialRef(layer), "WKT2_2019") })
		features.IDColumn = C.GoString(C.OGR_L_GetFIDColumn(layer))
		refusal = features.read(layer, limits)
		return true
	})
	if refusal != nil {
		err = refusal
	}
	return features, warnings, err
}

func (f *Features) read(layer C.OGRLayerH, limits LayerLimits) error {
	definition := C.OGR_L_GetLayerDefn(layer)
	readers := make([]columnReader, C.OGR_FD_GetFieldCount(definition))
	for j := range readers {
		readers[j] = newColumnReader(definition, C.int(j))
	}
	if err := limits.Check(int(C.OGR_L_GetFeatureCount(layer, 0)), len(readers), 0); err != nil {
		return err
	}
	C.OGR_L_ResetReading(layer)
	vertices := 0
	for feature := C.OGR_L_GetNextFeature(layer); feature != nil; feature = C.OGR_L_GetNextFeature(layer) {
		id := int64(C.OGR_F_GetFID(feature))
		g, err := toOrb(C.OGR_F_GetGeometryRef(feature))
		for j := range readers {
			readers[j].read(feature)
		}
		C.OGR_F_Destroy(feature)
		if err != nil {
			return fmt.Errorf("feature %d: %w", id, err)
		}
		f.IDs, f.Geometries = append(f.IDs, id), append(f.Geometries, g)
		vertices += CountVertices(g)
		if err := limits.Check(len(f.IDs), len(readers), vertices); err != nil {
			return err
		}
	}
	for _, r := range readers {
		f.Columns = append(f.Columns, r.Column)
	}
	return nil
}

package gdal

import (
	"fmt"

	"github.com/paulmach/orb"
)

// Vector is an open file of layers.
type Vector struct{ h handle }

// OpenVector opens a file for reading with one driver, and no other.
func OpenVector(path, driver string) (*Vector, []string, error) {
	drivers := cStrings(driver)
	v := new(Vector)
	warnings, err := capture(true, func() bool {
		v.h = c.GDALOpenEx(path, openVector|openVerbose, drivers, nil, nil)
		return v.h != 0
	})
	if err != nil {
		v.Close()
		return nil, nil, err
	}
	return v, warnings, nil
}

// Close closes the file.
func (v *Vector) Close() {
	if v.h != 0 {
		quietly(func() { c.GDALClose(v.h) })
		v.h = 0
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
		for i := range c.GDALDatasetGetLayerCount(v.h) {
			layer := c.GDALDatasetGetLayer(v.h, i)
			layers = append(layers, LayerInfo{c.OGR_L_GetName(layer), layerDimensions(layer)})
		}
	})
	return layers
}

// Holds reports whether any geometry of a layer has the given dimensions.
func (v *Vector) Holds(index, dimensions int) (found bool) {
	quietly(func() {
		layer := c.GDALDatasetGetLayer(v.h, int32(index))
		c.OGR_L_ResetReading(layer)
		for !found {
			feature := c.OGR_L_GetNextFeature(layer)
			if feature == 0 {
				return
			}
			g := c.OGR_F_GetGeometryRef(feature)
			found = g != 0 && int(c.OGR_G_GetDimension(g)) == dimensions
			c.OGR_F_Destroy(feature)
		}
	})
	return found
}

// layerDimensions goes by the declared type or, failing that, the first geometry.
func layerDimensions(layer handle) int {
	switch c.OGR_GT_Flatten(c.OGR_GT_GetLinear(c.OGR_L_GetGeomType(layer))) {
	case wkbNone:
		return -1
	case wkbPoint, wkbMultiPoint:
		return 0
	case wkbPolygon, wkbMultiPolygon:
		return 2
	}
	defer c.OGR_L_ResetReading(layer)
	const patience = 1000
	dimensions := -1
	for tried := 0; dimensions < 0 && tried < patience; tried++ {
		feature := c.OGR_L_GetNextFeature(layer)
		if feature == 0 {
			break
		}
		if g := c.OGR_F_GetGeometryRef(feature); g != 0 {
			dimensions = int(c.OGR_G_GetDimension(g))
		}
		c.OGR_F_Destroy(feature)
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
		layer := c.GDALDatasetGetLayer(v.h, int32(index))
		rows, columns := int(c.OGR_L_GetFeatureCount(layer, 0)), int(c.OGR_FD_GetFieldCount(c.OGR_L_GetLayerDefn(layer)))
		c.OGR_L_ResetReading(layer)
		for vertices := 0; ; {
			if err = limits.Check(rows, columns, vertices); err != nil {
				return
			}
			feature := c.OGR_L_GetNextFeature(layer)
			if feature == 0 {
				return
			}
			vertices += storedVertices(c.OGR_F_GetGeometryRef(feature))
			c.OGR_F_Destroy(feature)
		}
	})
	return err
}

func storedVertices(g handle) (n int) {
	if g == 0 {
		return 0
	}
	parts := c.OGR_G_GetGeometryCount(g)
	if parts == 0 {
		return int(c.OGR_G_GetPointCount(g))
	}
	for i := range parts {
		n += storedVertices(c.OGR_G_GetGeometryRef(g, i))
	}
	return n
}

// Read reads the whole of the layer with the given index.
func (v *Vector) Read(index int, limits LayerLimits) (*Features, []string, error) {
	features := new(Features)
	var refusal error
	warnings, err := capture(true, func() bool {
		layer := c.GDALDatasetGetLayer(v.h, int32(index))
		// A CRS that cannot be read is as good as none, and --crs can supply it.
		quietly(func() { features.WKT = exportWKT(c.OGR_L_GetSpatialRef(layer), "WKT2_2019") })
		features.IDColumn = c.OGR_L_GetFIDColumn(layer)
		refusal = features.read(layer, limits)
		return true
	})
	if refusal != nil {
		err = refusal
	}
	return features, warnings, err
}

func (f *Features) read(layer handle, limits LayerLimits) error {
	row := newRowReader(c.OGR_L_GetLayerDefn(layer))
	if err := limits.Check(int(c.OGR_L_GetFeatureCount(layer, 0)), len(row.columns), 0); err != nil {
		return err
	}
	c.OGR_L_ResetReading(layer)
	vertices := 0
	for feature := c.OGR_L_GetNextFeature(layer); feature != 0; feature = c.OGR_L_GetNextFeature(layer) {
		id := c.OGR_F_GetFID(feature)
		g, err := toOrb(c.OGR_F_GetGeometryRef(feature))
		row.read(feature)
		c.OGR_F_Destroy(feature)
		if err != nil {
			return fmt.Errorf("feature %d: %w", id, err)
		}
		f.IDs, f.Geometries = append(f.IDs, id), append(f.Geometries, g)
		vertices += CountVertices(g)
		if err := limits.Check(len(f.IDs), len(row.columns), vertices); err != nil {
			return err
		}
	}
	for _, r := range row.columns {
		f.Columns = append(f.Columns, r.Column)
	}
	return nil
}

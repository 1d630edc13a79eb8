package gisio

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/charmap"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

const (
	shapefileDriver   = "ESRI Shapefile"
	geoJSONDriver     = "GeoJSON"
	kmlDriver         = "LIBKML" // the driver named KML reads no attributes
	gpxDriver         = "GPX"
	dxfDriver         = "DXF"
	mapInfoDriver     = "MapInfo File"
	geodatabaseDriver = "OpenFileGDB"
	geoPackageDriver  = "GPKG"
	flatGeobufDriver  = "FlatGeobuf"
	gmlDriver         = "GML"
	xlsDriver         = "XLS"
	odsDriver         = "ODS"
)

var layerDrivers = []string{
	shapefileDriver, geoJSONDriver, kmlDriver, gpxDriver, dxfDriver, mapInfoDriver, geodatabaseDriver,
	geoPackageDriver, flatGeobufDriver, gmlDriver, xlsDriver, odsDriver,
}

// placeholderCRSs are what GeoPackage and MapInfo call the lack of a CRS.
var placeholderCRSs = []string{"undefined geographic srs", "undefined cartesian srs", "undefined srs", "nonearth"}

// loadDataset reads a file through the one GDAL driver that its extension calls
// for, so that a file in disguise cannot point GDAL at other files.
func (r *layerReader) loadDataset(path, driver string) error {
	return r.loadDatasets([]datasetFile{{path: path}}, driver)
}

// datasetFile is a file to hand to GDAL.
type datasetFile struct {
	path string
	stem string // of the original, if path is a private copy
}

// openLayer is a layer of an open file.
type openLayer struct {
	gdal.LayerInfo
	dataset  *gdal.Vector
	path     string
	index    int
	warnings []string
}

func openDataset(path, driver string) (*gdal.Vector, []string, error) {
	if err := needDriver(driver); err != nil {
		return nil, nil, err
	}
	dataset, warnings, err := gdal.OpenVector(path, driver)
	if err != nil {
		return nil, nil, unreadableAs(driver, err)
	}
	return dataset, warnings, nil
}

// loadDatasets reads one of all the layers that the files hold.
func (r *layerReader) loadDatasets(files []datasetFile, driver string) error {
	var layers []openLayer
	var choices []choice
	for _, file := range files {
		dataset, warnings, err := openDataset(file.path, driver)
		if err != nil {
			return err
		}
		defer dataset.Close()
		for i, layer := range dataset.Layers() {
			if driver == dxfDriver && layer.Name != dxfEntities {
				continue // the definitions of symbols
			}
			c := choice{layer.Name, r.shape.takes(layer.Dimensions)}
			if file.stem != "" && c.name == stemOf(file.path) {
				c.name = file.stem
			}
			if driver == kmlDriver || driver == gpxDriver { // a layer's type says little of what it holds
				c.fits = slices.ContainsFunc([]int{0, 1, 2}, func(d int) bool { return r.shape.takes(d) && dataset.Holds(i, d) })
			}
			layers, choices = append(layers, openLayer{layer, dataset, file.path, i, warnings}), append(choices, c)
		}
	}
	chosen, err := r.choose(choices)
	if err != nil {
		return err
	}
	return r.loadLayer(layers[chosen], driver)
}

func (r *layerReader) loadLayer(layer openLayer, driver string) error {
	dataset, path, chosen := layer.dataset, layer.path, layer.index
	if driver != geoJSONDriver && mayExceedVertices(path) {
		if err := dataset.Measure(chosen, datasetLimits); err != nil {
			return tooLarge(err)
		}
	}
	features, reading, err := dataset.Read(chosen, datasetLimits)
	if errors.As(err, new(gdal.LimitError)) {
		return tooLarge(err)
	} else if err != nil {
		return unreadableAs(driver, err)
	}
	for _, warning := range slices.Concat(layer.warnings, reading) {
		if driver == geoJSONDriver && gdal.IsUnknownCRS(warning) {
			if r.options.CRS.IsZero() {
				return fmt.Errorf("its CRS is unknown (%s): give --crs for samples, or correct the code in the file", warning)
			}
			features.WKT = "" // GDAL has put WGS 84 in its place
		}
		r.warnf("GDAL warns: %s; open the file in a GIS to check it", warning)
	}
	r.isTable = layer.Dimensions < 0 && !slices.ContainsFunc(features.Geometries, func(g orb.Geometry) bool { return g != nil })
	r.shortNames, r.assumedCRS = driver == shapefileDriver, driver == geoJSONDriver
	r.adoptFeatures(features)
	return nil
}

func unreadableAs(driver string, err error) error {
	return fmt.Errorf("cannot read it as %s (%w): it is damaged or in another format, so export it again", driver, err)
}

func (r *layerReader) adoptFeatures(features *gdal.Features) {
	r.rowNoun, r.rowNumbers, r.Geometries = "feature", features.IDs, features.Geometries
	r.heights = features.Heights
	var err error
	if r.CRS, err = ParseCRS(features.WKT); err != nil {
		r.warnf("its CRS was ignored: %v; save the file again with its CRS", err)
	}
	if slices.Contains(placeholderCRSs, strings.ToLower(r.CRS.srs.Name)) {
		r.CRS = CRS{}
	}
	recoded := false
	for _, column := range features.Columns {
		recoded = recodeWindows1252(&column.Name) || recoded
		field := Field{Name: column.Name, column: column}
		if column.Type == gdal.Text {
			for i := range column.Texts {
				recoded = recodeWindows1252(&column.Texts[i]) || recoded
			}
			field.style.Column = number.Proven(column.Texts)
		}
		r.Fields = append(r.Fields, field)
	}
	if recoded {
		r.notef("some text is not UTF-8 and was read as Windows-1252")
	}
	// A GeoPackage's key is often the parcel's number, which the user joins on.
	if key := features.IDColumn; key != "" && len(matchNames(r.fieldNames(), key)) == 0 {
		r.Fields = slices.Insert(r.Fields, 0, IntegerField(key, features.IDs, nil))
		r.hasKeyField = true
	}
}

// dropPlainIDs removes a key field "fid" that only counts the rows, as a
// GeoPackage written from the layer will have the same.
func (r *layerReader) dropPlainIDs() {
	if !r.hasKeyField || r.Fields[0].Name != gdal.IDColumn {
		return
	}
	for i, id := range r.rowNumbers {
		if id != int64(i+1) {
			return
		}
	}
	r.Fields = r.Fields[1:]
}

// recodeWindows1252 converts text that is not UTF-8, and reports whether it did.
func recodeWindows1252(text *string) bool {
	if utf8.ValidString(*text) {
		return false
	}
	*text, _ = charmap.Windows1252.NewDecoder().String(*text) // every byte decodes
	return true
}

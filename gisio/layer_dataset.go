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
	shapefileDriver = "ESRI Shapefile"
	geoJSONDriver   = "GeoJSON"
)

// loadDataset reads a file through the one GDAL driver that its extension calls
// for, so that a file in disguise cannot point GDAL at other files.
func (r *layerReader) loadDataset(path, driver string) error {
	dataset, opening, err := gdal.OpenVector(path, driver)
	if err != nil {
		return unreadableAs(driver, err)
	}
	defer dataset.Close()
	layers := dataset.Layers()
	choices := make([]choice, len(layers))
	for i, layer := range layers {
		choices[i] = choice{layer.Name, layer.Dimensions == r.shape.dimensions}
	}
	chosen, err := r.choose(choices)
	if err != nil {
		return err
	}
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
	for _, warning := range slices.Concat(opening, reading) {
		r.warnf("GDAL warns: %s", warning)
	}
	r.isTable = layers[chosen].Dimensions < 0 && !slices.ContainsFunc(features.Geometries, func(g orb.Geometry) bool { return g != nil })
	r.shortNames, r.assumedCRS = driver == shapefileDriver, driver == geoJSONDriver
	r.adoptFeatures(features)
	return nil
}

func unreadableAs(driver string, err error) error {
	return fmt.Errorf("cannot read it as %s (%w): it is damaged or in another format, so export it again", driver, err)
}

func (r *layerReader) adoptFeatures(features *gdal.Features) {
	r.rowNoun, r.rowNumbers, r.Geometries = "feature", features.IDs, features.Geometries
	var err error
	if r.CRS, err = ParseCRS(features.WKT); err != nil {
		r.warnf("its CRS was ignored: %v", err)
	}
	// GeoPackage has two placeholders for no CRS.
	if name := strings.ToLower(r.CRS.srs.Name); name == "undefined geographic srs" || name == "undefined cartesian srs" {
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
		r.warnf("some text is not UTF-8 and was read as Windows-1252")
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

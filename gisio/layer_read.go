package gisio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// ReadOptions choose what is read from a file. All are optional.
type ReadOptions struct {
	Layer string // the layer or worksheet
	Where string // an OGR SQL condition that rows must meet
	X, Y  string // the coordinate columns
	CRS   CRS    // the CRS of the coordinates, whatever the file says
}

// ReadPoints reads a layer or table of points. The extension tells the format:
// .shp, .zip (of a shapefile), .gpkg, .geojson, .json, .fgb, .csv, .tsv, .txt,
// .dat, .xlsx, .xls, .ods, .ags, .kml, .kmz, .gpx, .dxf, .gml, .tab, .mif or .gdb (a
// folder, or in a .zip). A table has coordinate columns or a WKT column. The
// path may name a layer, as in "site.gpkg|layername=borings".
func ReadPoints(path string, options ReadOptions) (*Layer, error) {
	return readLayer(path, pointShape, options)
}

// ReadPolygons reads a layer of polygons, or a table with a WKT column, in the
// formats of [ReadPoints].
func ReadPolygons(path string, options ReadOptions) (*Layer, error) {
	options.X, options.Y = "", ""
	return readLayer(path, polygonShape, options)
}

const layerMark = "|layername="

// SplitLayer splits "FILE|layername=NAME", as QGIS writes it, before the bar.
// The suffix is empty if path names no layer, or if a file has that very name.
func SplitLayer(path string) (file, suffix string) {
	at := strings.LastIndex(path, layerMark)
	if at < 0 {
		return path, ""
	}
	if _, err := os.Lstat(path); err == nil {
		return path, ""
	}
	return path[:at], path[at:]
}

// takeLayerName moves a layer's name from the path to the options.
func (r *layerReader) takeLayerName() error {
	file, suffix := SplitLayer(r.Path)
	switch name := strings.TrimPrefix(suffix, layerMark); {
	case suffix == "":
	case name == "":
		return errors.New("the layer's name is missing: put it after layername=")
	case r.options.Layer != "" && !strings.EqualFold(r.options.Layer, name):
		return fmt.Errorf("--layer names another layer, %q: leave one out", r.options.Layer)
	default:
		r.Path, r.options.Layer = file, name
	}
	return nil
}

// shape is the kind of geometry sought.
type shape struct {
	plural     string
	dimensions int
}

var (
	pointShape   = shape{"points", 0}
	polygonShape = shape{"polygons", 2}
)

// layerReader fills a layer, step by step. Its errors do not name the file.
type layerReader struct {
	*Layer
	shape       shape
	options     ReadOptions
	isTable     bool // geometries are to come from the fields
	isAGS       bool
	lonLat      bool // the coordinate columns are named as degrees
	assumedCRS  bool // the format, not the file, gave the CRS
	hasKeyField bool // the first field holds the feature ids
}

// machineError is a failure that no change to the input would mend.
type machineError struct{ error }

func (e machineError) Unwrap() error { return e.error }

func readLayer(path string, sought shape, options ReadOptions) (*Layer, error) {
	r := layerReader{Layer: &Layer{Path: path}, shape: sought, options: options}
	return r.run(r.load, r.filter, r.locate, r.conform, r.settleCRS)
}

func (r *layerReader) run(steps ...func() error) (*Layer, error) {
	for _, step := range steps {
		if err := step(); errors.As(err, new(machineError)) || errors.Is(err, gdal.ErrUnavailable) {
			return nil, fmt.Errorf("%s: %w", r.Path, err)
		} else if err != nil {
			return nil, r.blame(err)
		}
	}
	r.dropPlainIDs()
	r.Warnings, r.Notes = r.sentences(r.Warnings), r.sentences(r.Notes)
	return r.Layer, nil
}

// blame makes err an input error that names the file.
func (l *Layer) blame(err error) error {
	if err == nil {
		return nil
	}
	return engine.InputErrorf("%s: %w", l.Path, err)
}

// sentences puts the file's name before each warning.
func (l *Layer) sentences(warnings []string) []string {
	for i, warning := range warnings {
		warnings[i] = filepath.Base(l.Path) + ": " + warning
	}
	return warnings
}

func (l *Layer) warnf(format string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, args...))
}

func (l *Layer) notef(format string, args ...any) {
	l.warnf(format, args...)
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}

func (r *layerReader) load() error {
	if err := r.takeLayerName(); err != nil {
		return err
	}
	path, size, err := statLayerFile(r.Path)
	if err != nil {
		return err
	}
	r.Files = []string{r.Path}
	extension := strings.ToLower(filepath.Ext(path))
	isText := slices.Contains([]string{".csv", ".tsv", ".txt", ".dat"}, extension)
	isJSON := extension == ".geojson" || extension == ".json"
	switch {
	case (isText || isJSON || slices.Contains([]string{".gml", ".gpx", ".dxf", ".mif"}, extension)) && size > MaxTextBytes:
		return fmt.Errorf("its %d bytes are over the limit of %d: keep only what you need, or convert it to a GeoPackage", size, MaxTextBytes)
	case isText:
		return r.loadText(path)
	case isJSON:
		if err := checkGeoJSONSize(path); err != nil {
			return err
		}
		return r.loadDataset(path, geoJSONDriver)
	}
	switch extension {
	case ".xlsx", ".xlsm":
		return r.loadWorkbook(path)
	case ".ags":
		return r.loadAGS(path, size)
	case ".gpkg":
		return r.loadDataset(path, geoPackageDriver)
	case ".fgb":
		return r.loadDataset(path, flatGeobufDriver)
	case ".shp":
		return r.loadShapefile(path)
	case ".zip":
		return r.loadZip(path)
	case ".kml", ".kmz":
		return r.loadKML(path, size)
	case ".gpx":
		return r.loadGPX(path)
	case ".gml":
		return r.loadGML(path)
	case ".dxf":
		return r.loadDXF(path)
	case ".tab", ".mif":
		return r.loadMapInfo(path)
	case ".gdb":
		return r.loadGeodatabase(path)
	case ".xls", ".ods":
		return r.loadSpreadsheet(path, size)
	case ".mid", ".map", ".id", ".ind":
		return errors.New("this is only a part of a MapInfo table: give the .tab or .mif file")
	case ".gdbtable", ".gdbtablx":
		return errors.New("this is only a part of a File Geodatabase: give the .gdb folder")
	case ".dbf", ".shx", ".prj", ".cpg":
		return errors.New("this is only a part of a shapefile: give the .shp file")
	}
	return fmt.Errorf("the extension %q is not that of a format that is read: save it as .gpkg, .shp, .zip (a shapefile), .geojson, .fgb, .kml, .gpx, .gml, .dxf, .tab, .ags, .csv, .tsv, .txt or .xlsx", extension)
}

// statLayerFile checks that path is an ordinary file or a .gdb folder, and makes
// it absolute so that GDAL cannot take it for a URL, a connection string or inline data.
func statLayerFile(path string) (absolute string, size int64, err error) {
	if absolute, err = filepath.Abs(path); err != nil {
		return "", 0, machineError{err}
	}
	if strings.HasPrefix(absolute, "/vsi") || strings.HasPrefix(path, "/vsi") || strings.Contains(path, "://") {
		return "", 0, errors.New("only local files are read, not URLs or /vsi paths: download or unpack it first")
	}
	info, err := os.Stat(absolute)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", 0, errors.New("no such file: check the name and the folder")
	case err != nil:
		return "", 0, fmt.Errorf("cannot open it (%w): check the name and the permissions", err)
	case info.IsDir() && hasExtension(absolute, ".gdb"):
	case !info.Mode().IsRegular():
		return "", 0, errors.New("it is a folder or a device: give a file")
	case info.Size() == 0:
		return "", 0, errors.New("the file is empty: export or copy it again")
	}
	return absolute, info.Size(), nil
}

// choice is a layer, a worksheet, or a shapefile in an archive.
type choice struct {
	name string
	fits bool // it has the geometry sought
}

// choose picks the layer named, or else the only one that fits.
func (r *layerReader) choose(choices []choice) (int, error) {
	var names, fitting []string
	last := 0
	for i, c := range choices {
		names = append(names, c.name)
		if c.fits {
			fitting, last = append(fitting, c.name), i
		}
	}
	switch wanted := r.options.Layer; {
	case len(choices) == 0:
		return 0, errors.New("it holds no layer: export it again")
	case wanted != "":
		if found := matchNames(names, wanted); len(found) == 1 {
			return found[0], nil
		}
		return 0, fmt.Errorf("it has no layer %q: give --layer, or FILE|layername=, one of %s", wanted, quoteNames(names))
	case len(choices) == 1:
		return 0, nil
	case r.shape == rowShape:
		return 0, fmt.Errorf("it has several sheets or layers: give --layer, or FILE|layername=, one of %s", quoteNames(names))
	case len(fitting) == 0:
		return 0, fmt.Errorf("none of its layers holds %s: it has %s", r.shape.plural, quoteNames(names))
	case len(fitting) > 1:
		return 0, fmt.Errorf("several layers hold %s: %s; name one, as in \"%s\" with the quotes (or with --layer, for samples)",
			r.shape.plural, quoteNames(fitting), filepath.Base(r.Path)+layerMark+fitting[0])
	}
	r.notef("read layer %q, the only one of %d that holds %s", names[last], len(names), r.shape.plural)
	return last, nil
}

// listRows names the first few of the rows.
func (l *Layer) listRows(rows []int) string {
	const shown = 5
	var labels []string
	for _, i := range rows[:min(shown, len(rows))] {
		labels = append(labels, l.Label(i))
	}
	if len(rows) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(labels, ", "), len(rows)-shown)
	}
	return strings.Join(labels, ", ")
}

package option

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// Values holds the options that were given, as checked text. Paths are
// absolute, which also tells a raster from a field.
type Values map[*Option][]string

// Set checks an option's values and replaces any it had. Relative paths start
// from the folder base.
func (v Values) Set(o *Option, base string, texts ...string) error {
	if len(texts) > 1 && !o.Repeats {
		return engine.InputErrorf("%v is given %d times (%s): it takes one value", o, len(texts), strings.Join(texts, ", "))
	}
	delete(v, o)
	for _, text := range texts {
		text, err := o.accept(text)
		if err != nil {
			return err
		}
		if o.namesPath(base, text) {
			file, layer := o.SplitLayer(text)
			if file, err = filepath.Abs(from(base, file)); err != nil {
				return err
			}
			text = file + layer
		}
		if slices.ContainsFunc(v[o], func(earlier string) bool { return o.same(earlier, text) }) {
			return engine.InputErrorf("%v %s is given twice: leave one out", o, text)
		}
		v[o] = append(v[o], text)
	}
	return nil
}

// SplitLayer splits a value into its path and, for a layer option, any "|layername=NAME" and "|field=NAME".
func (o *Option) SplitLayer(value string) (path, suffix string) {
	if o.Kind == PointLayer || o.Kind == PolygonLayer || o.Kind == ShapeLayer {
		return gisio.SplitLayer(value)
	}
	if layer, field, zoned := CutField(value); zoned && o.Kind == RasterOrField {
		path, suffix = gisio.SplitLayer(layer)
		return path, suffix + fieldMark + field
	}
	return value, ""
}

const fieldMark = "|field="

// CutField takes "|field=NAME" out of a layer's path, before or after any "|layername=NAME".
func CutField(value string) (layer, field string, found bool) {
	path, rest, found := strings.Cut(value, fieldMark)
	field, suffix := gisio.SplitLayer(rest)
	return path + suffix, field, found
}

func (o *Option) same(a, b string) bool {
	x, okX := ParseNumber(a)
	y, okY := ParseNumber(b)
	return a == b || o.Kind == Number && okX && okY && x == y
}

func from(base, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(base, path)
}

// namesPath does not go by slashes, which field names such as "Zn mg/kg" have too.
func (o *Option) namesPath(base, text string) bool {
	switch o.Kind {
	case PointLayer, PolygonLayer, ShapeLayer, Table, Raster, Folder:
		return true
	case RasterOrField:
		if filepath.IsAbs(text) || gisio.IsRasterName(text) || strings.Contains(text, fieldMark) {
			return true
		}
		// A bare word stays a field even beside a file of that name.
		_, err := os.Stat(from(base, text))
		return err == nil && (filepath.Ext(text) != "" || text != filepath.Base(text))
	default:
		return false
	}
}

// IsFile reports whether a value of kind [RasterOrField] names a raster.
func IsFile(value string) bool { return filepath.IsAbs(value) }

// Require returns an error that names the first required option without a value.
func (v Values) Require(options []*Option) error {
	for _, o := range options {
		if o.Required && !v.Has(o) {
			return engine.InputErrorf("%s is missing. %s", o.Usage(), o.Help)
		}
	}
	return nil
}

// Has reports whether the option was given.
func (v Values) Has(o *Option) bool { return len(v[o]) > 0 }

// Text returns the option's value as typed, or its default.
func (v Values) Text(o *Option) string {
	if v.Has(o) {
		return v[o][0]
	}
	return o.Default
}

// Bool returns the state of a switch.
func (v Values) Bool(o *Option) bool { return v.Text(o) == "true" }

// Number returns a number, or 0 if the option has neither value nor default.
func (v Values) Number(o *Option) float64 {
	number, _ := ParseNumber(v.Text(o))
	return number
}

// Int returns a whole number, or 0 if the option has neither value nor default.
func (v Values) Int(o *Option) int {
	number, _ := strconv.Atoi(v.Text(o))
	return number
}

// Extent returns XMIN, YMIN, XMAX and YMAX.
func (v Values) Extent(o *Option) [4]float64 {
	extent, _ := parseExtent(v.Text(o))
	return extent
}

// File is an input file and the option that names it.
type File struct {
	Option *Option
	Path   string
}

// Inputs returns the files that the given options name, in their order.
func (v Values) Inputs(options []*Option) []File {
	var files []File
	for _, o := range options {
		for _, text := range v[o] {
			if o.Kind != Folder && o.namesPath("", text) && IsFile(text) {
				path, _ := o.SplitLayer(text)
				files = append(files, File{o, path})
			}
		}
	}
	return files
}

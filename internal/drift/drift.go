// Package drift evaluates the terms of the trend at samples and on targets.
//
// [Sample] reads the covariates at the samples. Once the caller has chosen the
// samples to keep, [Sampled.Trend] settles the terms. Each goroutine then takes
// a [Reader] from the [Trend] to build targets for cells, parcels and points.
package drift

import (
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
)

// Source is one covariate.
type Source struct {
	// Name is the path of a raster or a layer, or the name of a field.
	Name          string
	Raster, Layer bool
	// Classes makes each distinct value a class. Without it, a layer gives the distance to its shapes.
	Classes bool
	// Field holds the classes of a layer's polygons.
	Field string

	// [Source.Index] sets one of these for a layer.
	zones  *zones
	origin *origin
}

// IsField reports whether the values come from the rows of the samples and of the targets.
func (s Source) IsField() bool { return !s.Raster && !s.Layer }

// stem returns the name of a layer in its file, or else the file's bare name.
func (s Source) stem() string {
	file, layer := gisio.SplitLayer(s.Name)
	if _, name, named := strings.Cut(layer, "="); named {
		return name
	}
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}

// Spec says what the trend is made of. The zero value is the intercept alone.
type Spec struct {
	Sources []Source
	// Degree adds a polynomial of the coordinates: 0, 1 or 2.
	Degree int
	// CRS is the working CRS: that of all points and supports that go in or out.
	CRS gisio.CRS
	// AssumedCRS is given to rasters that have none. If zero, it is the working CRS.
	AssumedCRS gisio.CRS
	// DoubtDecay adds terms with priors that allow for the error of a fitted decay.
	DoubtDecay bool
}

// Option returns the flag that the user gave the source with.
func (s Source) Option() string {
	if s.Classes {
		return "--factor"
	} else if s.Layer {
		return "--distance-to"
	}
	return "--covariate"
}

// Package drift evaluates the terms of the trend at samples and on targets.
//
// [Sample] reads the covariates at the samples. Once the caller has chosen the
// samples to keep, [Sampled.Trend] settles the terms. Each goroutine then takes
// a [Reader] from the [Trend] to build targets for cells, parcels and points.
package drift

import "github.com/geokrige/geokrige-gis/gisio"

// Source is one covariate.
type Source struct {
	// Name is the path of a raster, or the name of a field.
	Name   string
	Raster bool
	// Classes makes each distinct value a class, with a term for all but the first.
	Classes bool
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
}

// Option returns the flag that the user gave the source with.
func (s Source) Option() string {
	if s.Classes {
		return "--factor"
	}
	return "--covariate"
}

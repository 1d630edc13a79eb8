package model

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// refuseZones is for the methods that would take a term with a prior for a free one.
func (f *fitting) refuseZones() error {
	if slices.ContainsFunc(f.samples.Covariates, func(c engine.Covariate) bool { return c.Prior > 0 }) {
		return engine.InputErrorf("method %s cannot let a zone with few samples borrow from the others: use ked or ck, or give --factor as a raster of classes that all have samples", f.Method.Name)
	}
	return nil
}

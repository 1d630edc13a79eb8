package model

import "github.com/geokrige/geokrige-gis/engine"

// inUserUnits undoes the transform, if any, on a predictor's results.
func (f *fitting) inUserUnits(p engine.Predictor) engine.Predictor {
	if f.model.Transform == "none" {
		return p
	}
	return f.model.scale().Back(p, f.samples, f.Seed)
}

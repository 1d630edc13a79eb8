package model

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

// inUserUnits undoes the transform, if any, on a predictor's results.
func (f *fitting) inUserUnits(p engine.Predictor) engine.Predictor {
	if f.model.Transform == None {
		return p
	}
	return f.wayBack().Back(p, f.samples, f.Seed)
}

// givenHeadroom raises the ceiling of kriging with a variogram that is given
// whole. That model is the user's, so only what is absurd is taken from it.
const givenHeadroom = 10

// wayBack returns the transform with its ceiling at the greatest sample, since
// the samples that fix a model say little of values above their own.
func (f *fitting) wayBack() transform.BoxCox {
	scale, greatest := f.model.scale(), slices.Max(f.measured.Z)
	if f.censored != nil { // a value above a limit counts as its estimate
		greatest = max(greatest, scale.Value(slices.Max(f.censored.Expected())))
	}
	if _, given := f.givenVariogram(); given && !f.Method.ownSill {
		greatest *= givenHeadroom
	}
	scale.Ceiling = greatest
	return scale
}

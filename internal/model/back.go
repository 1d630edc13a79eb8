package model

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

// inUserUnits undoes the transform, if any, on a predictor's results. It refuses
// one whose blocks would be cruder than the method's entry admits.
func (f *fitting) inUserUnits(p engine.Predictor) (engine.Predictor, error) {
	switch {
	case f.model.Transform == None:
		return p, nil
	case f.Method.sharedError:
		f.model.sharedError = true
	case !transform.SeesInside(p):
		return nil, fmt.Errorf("method %s lacks Inside and Nugget for the way back from a transform, and its entry does not say so", f.Method.Name)
	}
	return f.wayBack().Back(p, f.samples, f.Seed), nil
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

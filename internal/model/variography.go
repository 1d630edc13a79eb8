package model

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Variography is the part of a kriging fit that ends with the variogram.
type Variography struct {
	// Model has the transform, the variogram, the choices and the warnings, and no predictor.
	*Model
	// Samples are on the transformed scale, with stand-ins for any non-detects.
	Samples engine.Samples
	// Candidates has the chosen model first, and then the others from the best
	// score down. It is empty if none could be fitted.
	Candidates []variogram.Candidate
	// TransformSetting is the one that brings another fit to the same scale.
	TransformSetting Transform
}

// FitVariogram transforms the samples and fits their variogram as [Fit] does.
// Samples too poor for a fit give a warning, since their pairs can still be looked at.
func FitVariogram(ctx context.Context, samples engine.Samples, p Settings) (*Variography, error) {
	p.named = true // so that the variogram found can be given with the transform found
	f, err := prepare(ctx, samples, p)
	if err != nil {
		return nil, err
	}
	if f.model.Transform == Flexible {
		if err := f.takeScores(); err != nil {
			return nil, err
		}
	}
	v := &Variography{Model: f.model, Samples: f.samples, TransformSetting: f.model.Transform}
	if f.zeros {
		v.TransformSetting = Auto // a named transform would shift the zeros
	}
	chosen, err := f.chooseVariogram()
	if errors.Is(err, engine.ErrInput) {
		f.model.warn("no model was fitted: %v. Add samples, or give a simpler form with --variogram", err)
		return v, nil
	}
	if err != nil {
		return nil, err
	}
	v.Variogram, v.Candidates = chosen.String(), f.variogramFit.Candidates
	if f.censored != nil {
		v.Candidates = f.censored.Fit.Candidates
	}
	v.Candidates = chosenFirst(v.Candidates, chosen)
	return v, nil
}

// takeScores replaces the samples by their typical scores under the flexible transform.
func (f *fitting) takeScores() error {
	posterior, err := f.drawFlexible()
	if err != nil {
		return err
	}
	m, err := posterior.Krige(f.samples, kriging.Options{Neighbours: localNeighbours + 4*len(f.samples.Covariates)})
	if err == nil {
		f.samples, _ = m.Typical()
	}
	return err
}

// chosenFirst puts the final model in the place of the candidate that it was refined from.
func chosenFirst(candidates []variogram.Candidate, chosen variogram.Model) []variogram.Candidate {
	ranked := slices.SortedStableFunc(slices.Values(candidates), func(a, b variogram.Candidate) int { return cmp.Compare(b.Score, a.Score) })
	first := variogram.Candidate{Model: chosen, Chosen: true}
	if i := slices.IndexFunc(ranked, func(c variogram.Candidate) bool { return c.Chosen }); i >= 0 {
		first.Score = ranked[i].Score
	}
	return append([]variogram.Candidate{first}, slices.DeleteFunc(ranked, func(c variogram.Candidate) bool { return c.Chosen })...)
}

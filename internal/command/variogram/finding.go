package variogram

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// finding is the sample variograms of one analyte, and the models that fit them.
type finding struct {
	analyte *survey.Analyte
	*model.Variography
	variogram.Description
	// pairs counts those in the bins.
	pairs int
	// usual is the setting that gives predict's scale, if the values are shown as
	// they are and predict would transform them. Otherwise it is "".
	usual model.Transform
	// noise is the mean error variance.
	noise float64
	// axes has the sample variograms along the axes of the anisotropic candidates. It is made only for a report.
	axes variogram.Description
	// profile is nil without depths.
	profile *result.Profile
}

// lead is a candidate's score less the chosen one's.
func (f *finding) lead(c variogram.Candidate) float64 { return c.Score - f.Candidates[0].Score }

func (a analysis) examine(ctx context.Context, t command.Task) (_ *finding, err error) {
	f := &finding{analyte: t.Analyte}
	if f.Variography, f.usual, err = a.fit(ctx, t); err != nil {
		return nil, err
	}
	flat, view := f.Samples, a.view
	if flat.Depths != nil {
		diagonal := geo.Diagonal(geo.BoundOf(flat.X, flat.Y))
		if diagonal == 0 {
			return nil, engine.InputErrorf("%s has only one borehole, so there are no distances across the site: check the coordinates, and any %v", t.Analyte.Source.Path, command.OptWhere)
		}
		view.Cutoff = cmp.Or(view.Cutoff, diagonal/3)
		flat = depth.SideBySide(flat, diagonal+2*view.Cutoff) // the map reaches past the cutoff
	}
	if f.Description, err = a.describe(ctx, t, flat, view); err != nil {
		return nil, err
	}
	for _, b := range f.Bins {
		f.pairs += b.Pairs
	}
	if len(f.Samples.ErrorVariance) > 0 {
		f.noise = stat.Mean(f.Samples.ErrorVariance, nil)
	}
	if f.Samples.Depths != nil {
		if f.profile, err = t.DescribeDepth(f.Samples, f.chosenDown()); err != nil {
			return nil, err
		}
	}
	if a.run.Report {
		f.axes, err = describeAxes(ctx, flat, f.Candidates, f.View)
	}
	return f, err
}

// chosenDown returns the chosen model's semivariance down a borehole, or nil without one.
func (f *finding) chosenDown() func(float64) float64 {
	if len(f.Candidates) == 0 {
		return nil
	}
	return func(apart float64) float64 { return f.Candidates[0].Model.SemivarianceDown(apart) + f.noise }
}

func (a analysis) fit(ctx context.Context, t command.Task) (v *model.Variography, usual model.Transform, err error) {
	defer t.Meter.Begin("fit", 0, 0.6)()
	if v, err = model.FitVariogram(ctx, t.Analyte.Samples, a.model); err != nil {
		return nil, "", err
	}
	t.Log.Choices = append(t.Log.Choices, v.Choices...)
	t.Log.Add(v.Warnings, v.Notes)
	if slices.Contains(t.Analyte.NonDetect, true) {
		t.Log.Notef("non-detects enter the sample variogram as single stand-in values, which vary less than the true ones, so it may lie too low")
	}
	if a.model.Transform == model.None {
		usual, err = usualTransform(ctx, t.Analyte.Samples, a.model)
	}
	return v, usual, err
}

// usualTransform returns the setting that gives the scale that predict takes
// unasked, or "" unless the values are skewed.
func usualTransform(ctx context.Context, samples engine.Samples, settings model.Settings) (model.Transform, error) {
	settings.Transform = ""
	switch best, err := model.ChooseTransform(ctx, samples, settings); {
	case errors.Is(err, engine.ErrInput):
		return "", nil // predict would choose nothing
	case err != nil || best.Transform == model.None:
		return "", err
	case model.DefaultsToFlexible(samples):
		return model.Flexible, nil
	}
	return model.Auto, nil
}

func (a analysis) describe(ctx context.Context, t command.Task, samples engine.Samples, view variogram.View) (d variogram.Description, err error) {
	defer t.Meter.Begin("pairs", 0, 0.6)()
	units := t.Analyte.Site.Units()
	// The map's cells then hold some dozens of pairs each, or more.
	view.MapCells = min(20, max(3, int(math.Sqrt(float64(samples.Len()))/2)))
	if d, err = variogram.Describe(ctx, samples, view); errors.Is(err, engine.ErrInput) {
		return d, fmt.Errorf("%v, %v and %v: %w", optLag, optCutoff, optDirection, err)
	} else if err != nil {
		return d, err
	}
	if len(d.Bins) == 0 {
		return d, engine.InputErrorf("%s has no two samples within %s of each other: raise %v, or add samples", t.Analyte.Source.Path, present.Length(d.View.Cutoff, units), optCutoff)
	}
	if a.view.Cutoff == 0 {
		t.Log.Choose("cutoff", present.Length(d.View.Cutoff, units), "a third of the diagonal of the sampled area")
	}
	if view.Lag == 0 {
		t.Log.Choose("lag", present.Length(d.View.Lag, units), "a fifteenth of the cutoff")
	}
	if d.Share < 1 {
		t.Log.Notef("there are too many pairs to take all: the sample variogram rests on one in %.0f (%.3g%%), taken at random, and counts only those; a shorter %v takes a greater share",
			1/d.Share, 100*d.Share, optCutoff)
	}
	for k, bins := range d.Directions {
		if len(bins) == 0 && a.directional {
			t.Log.Warnf("no pair of samples lies within %.4g° of the direction %v: raise %v", d.View.Tolerance, d.View.Azimuths[k], optAngleTolerance)
		}
	}
	return d, nil
}

// describeAxes returns the sample variograms along the axes of the anisotropic candidates.
func describeAxes(ctx context.Context, samples engine.Samples, candidates []variogram.Candidate, whole variogram.View) (variogram.Description, error) {
	view := variogram.View{Cutoff: whole.Cutoff, Lag: whole.Lag, Tolerance: 22.5, MaxPairs: whole.MaxPairs / 10, Seed: whole.Seed, Threads: whole.Threads}
	for _, c := range candidates {
		if t, stretched := model.StretchedTerm(c.Model); stretched {
			view.Azimuths = append(view.Azimuths, model.BothAxes(t)...)
		}
	}
	if view.Azimuths == nil {
		return variogram.Description{}, nil
	}
	return variogram.Describe(ctx, samples, view)
}

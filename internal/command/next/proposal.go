package next

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// proposal is the new samples, in the order of their choice.
type proposal struct {
	assessment
	// places are in the working CRS, and owners gives the parcel that holds each.
	places []orb.Geometry
	owners []int
	// misclassified is the area expected on the wrong side now, and then after each sample.
	misclassified []float64
}

// gain is the area that the k-th sample is expected to put right.
func (p proposal) gain(k int) float64 { return p.misclassified[k] - p.misclassified[k+1] }

// isSettled reports whether no doubt is left for samples to remove.
func (p proposal) isSettled() bool { return p.misclassified[0] < 1e-6*p.area() }

func (a analysis) propose(ctx context.Context, t command.Task, now assessment, field *model.Field) (p proposal, err error) {
	defer t.Meter.Begin("choose", 0, 0.8)()
	tried, err := now.findCandidates()
	if err != nil {
		return p, err
	}
	if len(tried.targets) == 0 {
		return p, engine.InputErrorf("there is no place for a sample: none inside the %ss is also inside %v and has all covariates. Check that they overlap", now.noun, command.OptMask)
	}
	t.Log.Choose("places tried", fmt.Sprint(len(tried.targets)), "they are spread evenly over the "+now.noun+"s, the most doubtful first")
	guide, err := planningModel(field, t.Log)
	if err != nil {
		return p, err
	}
	options := sampling.Options{Count: a.count, Spacing: a.spacing, ErrorVariance: newErrorVariance(t.Analyte, field, t.Log), Threads: a.run.Threads}
	best, err := sampling.Choose(ctx, guide, field.Samples, now.blocks, tried.targets, options)
	if err != nil {
		return p, err
	}
	if found := len(best.Chosen); found < a.count {
		return p, engine.InputErrorf("only %d of the %d samples fit, among the %d places tried, at least %v %s from each other and from the existing samples: lower %v or %v, or allow more ground",
			found, a.count, len(tried.targets), a.spacing, t.Analyte.Site.Units().Length(), optCount, optSpacing)
	}
	p = proposal{
		assessment: now, owners: list.Pick(tried.owners, best.Chosen), misclassified: best.Misclassified,
		places: list.Map(best.Chosen, func(c int) orb.Geometry { return tried.targets[c].Support.Centre() }),
	}
	if p.isSettled() {
		t.Log.Warnf("new samples are not expected to change any decision: check that %v is in the unit of the values", command.OptThreshold)
	}
	return p, nil
}

// planningModel returns the fitted kriging, unless that is a pure nugget, under
// which all places are alike. Few samples seldom rule a pattern out, so the
// middle one of the other plausible variograms then guides the choice.
func planningModel(field *model.Field, log *note.Log) (*kriging.Model, error) {
	noPattern := func(v variogram.Model) bool { return v.PracticalRange() == 0 }
	if !noPattern(field.Kriging.Variogram()) {
		return field.Kriging, nil
	}
	rivals := slices.DeleteFunc(slices.Clone(field.Rivals), noPattern)
	if len(rivals) == 0 {
		log.Warnf("the variogram is a pure nugget, so a sample says nothing of its surroundings: more samples anywhere only sharpen the mean and any trend, so take some close together to look for a pattern")
		return field.Kriging, nil
	}
	slices.SortStableFunc(rivals, func(a, b variogram.Model) int { return cmp.Compare(a.PracticalRange(), b.PracticalRange()) })
	middle := rivals[len(rivals)/2]
	log.Warnf("the samples show no spatial pattern but are too few to rule one out: the places are chosen under %s, which also fits them, and the gains are rough; run this again once the first new results are in", middle.Rounded())
	return kriging.Fit(field.Samples, middle, field.Options)
}

// newErrorVariance returns the median of the detected samples', on the model's scale.
func newErrorVariance(a *survey.Analyte, field *model.Field, log *note.Log) float64 {
	if a.ErrorVariance == nil {
		return 0
	}
	var variances []float64
	for i := range a.Len() {
		if !a.NonDetect[i] && !a.OverRange[i] {
			variances = append(variances, field.ErrorVariance(i))
		}
	}
	if len(variances) == 0 {
		return 0
	}
	slices.Sort(variances)
	median := variances[len(variances)/2]
	log.Choose("error variance of a new sample", fmt.Sprintf("%.4g", median), "it is the median of the existing samples', on the scale of the variogram")
	return median
}

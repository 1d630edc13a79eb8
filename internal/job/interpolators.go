package job

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/report"
)

var optPower = &option.Option{
	Name: "power", Group: "Local models", Kind: option.Number, Placeholder: "P", Advanced: true,
	Label: "Power of idw", Help: "How fast a sample's weight in idw falls with distance: a higher power follows the nearest samples more closely. Without it, 2.",
}

// outsideHull completes the sentence "3 of 10 cells ..." for tin and natural.
const outsideHull = "have no prediction, since they lie wholly or partly outside the outline of the samples, where tin and natural have no value; idw and ked reach beyond it"

// hasVariance reports whether the run's one method states its uncertainty.
func (r *run) hasVariance() bool { return model.HasVariance(r.Text(optMethod)) }

// chanceThresholds returns the thresholds that get a probability.
func (r *run) chanceThresholds() []level {
	if !r.hasVariance() {
		return nil
	}
	return r.levels(optThreshold)
}

// checkVarianceOptions refuses what a method without a variance cannot give.
func (r *run) checkVarianceOptions() error {
	switch method := r.Text(optMethod); {
	case r.hasVariance():
	case r.Has(optQuantile):
		return noQuantile(method)
	case r.Has(optThreshold) && !r.Has(optContours):
		return engine.InputErrorf("method %s has no variance, so it cannot give the probability of exceeding a %v: use --method ked, which has one, "+
			"or add %v to outline where the prediction is over it", method, optThreshold, optContours)
	case r.Has(optThreshold):
		r.warnf("method %s has no variance, so %v gives only the zone where the prediction is over it, with no probability and no classes: "+
			"ground outside the zone may be over the limit too, and --method ked says how likely that is", method, optThreshold)
	}
	return nil
}

func noQuantile(method string) error {
	return engine.InputErrorf("method %s has no variance, so it cannot give a %v: use --method ked, which has one", method, optQuantile)
}

func (r *run) explainNoVariance() {
	r.answer(report.Paragraph("Method " + r.Text(optMethod) + " does not say how sure its values are, so they cannot show that ground is clean. " +
		"To decide against a limit, leave --method out and give --threshold."))
}

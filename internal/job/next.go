package job

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	optCount = &option.Option{
		Name: "count", Group: "New samples", Kind: option.Integer, Placeholder: "N", Required: true, Above: new(0.0), Below: new(501.0),
		Label: "Number of new samples", Help: "How many places to propose, the most useful first.",
	}
	optSpacing = &option.Option{
		Name: "spacing", Group: "New samples", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Least spacing", Help: "The least distance from a new sample to any other, new or old, in the unit of the samples' coordinates (metres for degrees and Web Mercator).",
	}

	outNext      = Output{Name: "next_samples", Kind: "point_layer", File: "next_samples.gpkg", Styled: true, Label: "New samples", Help: "The places to sample, in order, with what each is expected to gain."}
	outNextTable = Output{Name: "next_samples_table", Kind: "table", File: "next_samples.csv", Label: "New sample table", Help: "The same, for a spreadsheet."}
	outNextGPX   = Output{Name: "next_samples_gpx", Kind: "file", File: "next_samples.gpx", Label: "Waypoints", Help: "The same, for a GPS receiver, if the samples have a CRS."}
)

var nextCommand = &Command{
	Name:    "next-samples",
	Label:   "Choose where to sample next",
	Summary: "Find the places where new samples most cut the risk of wrong decisions",
	Help: "Proposes new samples, one after another, each where it most cuts the area of parcels (or else cells)\n" +
		"that is expected on the wrong side of --threshold. They lie inside the parcels or the grid, and inside --mask.",
	Examples: []Example{
		{"Place 20 samples to settle which parcels are above 500", "next-samples samples.csv --value zinc --parcels parcels.shp --threshold 500 --count 20 --out next"},
		{"Keep them 25 m apart, on land that can be reached", "next-samples samples.csv --value zinc --parcels parcels.shp --threshold 500 --count 20 --spacing 25 --mask access.shp --out next"},
	},
	Options: slices.Concat(surveyOptions, []*option.Option{
		optLike, optCell, optExtent, optMask, optParcels, optTransform, optVariogram, optFit, optNeighbours, optThreshold, optCount, optSpacing,
	}, RunOptions),
	Outputs: append([]Output{outNext, outNextTable, outNextGPX}, recordOutputs...),
	run:     (*run).nextSamples,
}

func (r *run) nextSamples() error {
	if !r.Has(optThreshold) {
		return engine.InputErrorf("%s is missing: new samples are placed to settle what is above a limit, so give one", optThreshold.Usage())
	}
	if err := cmp.Or(r.modelSettings().Check(), r.checkGridOptions()); err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	site, survey, err := r.readSamples()
	if err != nil {
		return err
	}
	g, err := r.newGround(site, survey)
	if err != nil {
		return err
	}
	if err := r.out.Reserve(outNext.File, styleOf(outNext.File), outNextTable.File, outNextGPX.File); err != nil {
		return err
	}
	endReading()

	fitted, err := r.fit(survey)
	if err != nil {
		return err
	}
	if err := g.assess(r, fitted); err != nil {
		return err
	}
	plan, err := r.planSamples(g, fitted.Field)
	if err != nil {
		return err
	}
	r.explainPlan(g, plan)
	return r.writePlan(g, plan)
}

func (r *run) planSamples(g *ground, field *model.Field) (plan sampling.Plan, err error) {
	defer r.begin("choose", 0, 0.8)()
	if err := g.findCandidates(); err != nil {
		return plan, err
	}
	if len(g.candidates) == 0 {
		return plan, engine.InputErrorf("there is no place for a sample: none inside the %ss is also inside %v and has all covariates. Check that they overlap", g.noun, optMask)
	}
	r.choose("places tried", fmt.Sprint(len(g.candidates)), "they are spread evenly over the "+g.noun+"s, the most doubtful first")
	errors, err := r.planningModel(field)
	if err != nil {
		return plan, err
	}
	opts := sampling.Options{Count: r.Int(optCount), Spacing: r.Number(optSpacing), ErrorVariance: r.newErrorVariance(field), Threads: r.threads()}
	if plan, err = sampling.Choose(r.ctx, errors, field.Samples, g.blocks, g.candidates, opts); err != nil {
		return plan, err
	}
	if found := len(plan.Chosen); found < opts.Count {
		return plan, engine.InputErrorf("only %d of the %d samples fit, among the %d places tried, at least %v %s from each other and from the existing samples: lower %v or %v, or allow more ground",
			found, opts.Count, len(g.candidates), opts.Spacing, r.lengthUnit(), optCount, optSpacing)
	}
	return plan, nil
}

// planningModel returns the fitted kriging, unless that is a pure nugget, under
// which all places are alike. Few samples seldom rule a pattern out, so the
// middle one of the other plausible variograms then guides the choice.
func (r *run) planningModel(field *model.Field) (*kriging.Model, error) {
	noPattern := func(v variogram.Model) bool { return v.PracticalRange() == 0 }
	if !noPattern(field.Kriging.Variogram()) {
		return field.Kriging, nil
	}
	rivals := slices.DeleteFunc(slices.Clone(field.Rivals), noPattern)
	if len(rivals) == 0 {
		r.warnf("the variogram is a pure nugget, so a sample says nothing of its surroundings: more samples anywhere only sharpen the mean and any trend")
		return field.Kriging, nil
	}
	slices.SortStableFunc(rivals, func(a, b variogram.Model) int { return cmp.Compare(a.PracticalRange(), b.PracticalRange()) })
	middle := rivals[len(rivals)/2]
	r.warnf("the samples show no spatial pattern but are too few to rule one out: the places are chosen under %s, which also fits them, and the gains are rough", middle.Rounded())
	return kriging.Fit(field.Samples, middle, field.Options)
}

// newErrorVariance returns the median of the detected samples', on the model's scale.
func (r *run) newErrorVariance(field *model.Field) float64 {
	if r.survey.ErrorVariance == nil {
		return 0
	}
	var variances []float64
	for i := range r.survey.Len() {
		if !r.survey.nonDetect[i] && !r.survey.overRange[i] {
			variances = append(variances, field.ErrorVariance(i))
		}
	}
	if len(variances) == 0 {
		return 0
	}
	slices.Sort(variances)
	median := variances[len(variances)/2]
	r.choose("error variance of a new sample", fmt.Sprintf("%.4g", median), "it is the median of the existing samples', on the scale of the variogram")
	return median
}

package job

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/report"
)

var (
	optLag = &option.Option{
		Name: "lag", Group: "Sample variogram", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Lag", Help: "The width of each bin of distances, in the unit of the samples' coordinates (metres for degrees and Web Mercator). Without it, a fifteenth of the cutoff.",
	}
	optCutoff = &option.Option{
		Name: "cutoff", Group: "Sample variogram", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Cutoff", Help: "The greatest distance to look at. Without it, a third of the diagonal of the sampled area.",
	}
	optDirection = &option.Option{
		Name: "direction", Group: "Sample variogram", Kind: option.Number, Placeholder: "DEGREES", Repeats: true,
		Label: "Directions", Help: "A direction to give a variogram for, in degrees clockwise from north. Without it, variogram.csv takes all directions together.",
	}
	optAngleTolerance = &option.Option{
		Name: "angle-tolerance", Group: "Sample variogram", Kind: option.Number, Placeholder: "DEGREES", Advanced: true, Above: new(0.0),
		Label: "Angular tolerance", Help: "How far to either side of a direction a pair may lie. Without it, 90 over the number of directions.",
	}
	optTransformAsked = &option.Option{
		Name: optTransform.Name, Group: optTransform.Group, Kind: optTransform.Kind, Placeholder: optTransform.Placeholder, Default: "none",
		Label: optTransform.Label, Help: "The scale to look at the values on. Semivariances and sills are on that scale. Here auto chooses among none, log and boxcox.", Choices: optTransform.Choices,
	}

	outVariogram      = Output{Name: "variogram", Kind: "table", File: "variogram.csv", Label: "Sample variogram", Help: "The semivariance, covariance and correlation in each bin of distances."}
	outVariogramFits  = Output{Name: "variogram_fits", Kind: "table", File: "variogram_fits.csv", Label: "Candidate models", Help: "Each model that was tried, in the form that --variogram reads."}
	outVariogramMap   = Output{Name: "variogram_map", Kind: "table", File: "variogram_map.csv", Label: "Variogram map", Help: "The semivariance by separation to the east and north."}
	outVariogramCloud = Output{Name: "variogram_cloud", Kind: "table", File: "variogram_cloud.csv", Label: "Variogram cloud", Help: "Up to 5,000 single pairs of samples."}
)

var variogramCommand = &Command{
	Name:    "variogram",
	Label:   "Variogram",
	Summary: "Show how samples grow unlike with distance, and the models that fit",
	Help: "Computes the sample variogram of the values, or of their residuals from a trend, by distance and\n" +
		"direction. It sets the candidate models side by side, each in the form that --variogram reads.",
	Examples: []Example{
		{"Look at the logarithm of zinc", "variogram samples.csv --value zinc --transform log --out vario"},
		{"Look at what the river leaves unexplained, in bins of 100", "variogram samples.csv --value zinc --covariate river.tif --lag 100 --cutoff 1500 --out vario"},
		{"Compare two directions", "variogram samples.csv --value zinc --direction 45 --direction 135 --out vario"},
	},
	Options: slices.Concat(surveyOptions, []*option.Option{optLag, optCutoff, optDirection, optAngleTolerance, optTransformAsked, optVariogram, optFit}, RunOptions),
	Outputs: append([]Output{outVariogram, outVariogramFits, outVariogramMap, outVariogramCloud}, recordOutputs...),
	run:     (*run).variogram,
}

const cloudPairs = 5000

// variography is the result of the variogram command.
type variography struct {
	*model.Variography
	variogram.Description
	// hint says that predict would take another scale, or is "".
	hint string
}

func (r *run) variogram() error {
	settings := r.modelSettings()
	settings.Transform = r.Text(optTransformAsked)
	if err := settings.Check(); err != nil {
		return err
	}
	view, err := r.variogramView()
	if err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	if _, _, err := r.readSamples(); err != nil {
		return err
	}
	endReading()

	v := new(variography)
	if err := r.fitCandidates(v, settings); err != nil {
		return err
	}
	if err := r.describePairs(v, view); err != nil {
		return err
	}
	r.sayVariography(v)
	if err := r.presentVariography(v); err != nil {
		return err
	}
	return r.writeVariography(v)
}

// variogramView has four directions for the report, unless others are asked for.
func (r *run) variogramView() (variogram.View, error) {
	view := variogram.View{
		Lag: r.Number(optLag), Cutoff: r.Number(optCutoff), Tolerance: r.Number(optAngleTolerance),
		Cloud: cloudPairs, Seed: uint64(r.Int(optSeed)), Threads: r.threads(),
	}
	if view.Tolerance > 90 {
		return view, engine.InputErrorf("%v is %s: it must be at most 90, which takes every pair", optAngleTolerance, r.Text(optAngleTolerance))
	}
	for _, direction := range r.levels(optDirection) {
		if i := slices.IndexFunc(view.Azimuths, func(a float64) bool { return math.Mod(a-direction.value, 180) == 0 }); i >= 0 {
			return view, engine.InputErrorf("%v %v and %s are one line, and so take the same pairs: leave one out", optDirection, view.Azimuths[i], direction.text)
		}
		view.Azimuths = append(view.Azimuths, direction.value)
	}
	if view.Azimuths == nil {
		view.Azimuths = []float64{0, 45, 90, 135}
	}
	return view, nil
}

func (r *run) fitCandidates(v *variography, settings model.Settings) (err error) {
	defer r.begin("fit", 0, 0.6)()
	if v.Variography, err = model.FitVariogram(r.ctx, r.survey.Samples, settings); err != nil {
		return err
	}
	r.record.Variogram, r.record.Transform, r.record.Lambda, r.record.Shift = v.Variogram, v.Transform, v.Lambda, v.Shift
	for _, c := range v.Choices {
		r.choose(c.What, c.Value, c.Why)
	}
	r.warn(v.Warnings...)
	if slices.Contains(r.survey.nonDetect, true) {
		r.warn("non-detects enter the sample variogram as single stand-in values, which vary less than the true ones, so it may lie too low")
	}
	if settings.Transform != "none" {
		return nil
	}
	settings.Transform = ""
	best, err := model.ChooseTransform(r.ctx, r.survey.Samples, settings)
	if errors.Is(err, engine.ErrInput) {
		return nil // predict would choose nothing
	}
	if err == nil && best.Transform != "none" {
		usual := "auto"
		if model.DefaultsToFlexible(r.survey.Samples) {
			usual = model.Flexible
		}
		v.hint = fmt.Sprintf("These are the values as given, but they are skewed, and predict would transform them. Add %v %s to see them on its scale.", optTransform, usual)
	}
	return err
}

func (r *run) describePairs(v *variography, view variogram.View) (err error) {
	defer r.begin("pairs", 0, 0.6)()
	// The map's cells then hold some dozens of pairs each, or more.
	view.MapCells = min(20, max(3, int(math.Sqrt(float64(v.Samples.Len()))/2)))
	if v.Description, err = variogram.Describe(r.ctx, v.Samples, view); errors.Is(err, engine.ErrInput) {
		return fmt.Errorf("%v, %v and %v: %w", optLag, optCutoff, optDirection, err)
	} else if err != nil {
		return err
	}
	if len(v.Bins) == 0 {
		return engine.InputErrorf("%s has no two samples within %s of each other: raise %v, or add samples", r.site.samples.path, r.lengthText(v.View.Cutoff), optCutoff)
	}
	if !r.Has(optCutoff) {
		r.choose("cutoff", r.lengthText(v.View.Cutoff), "a third of the diagonal of the sampled area")
	}
	if !r.Has(optLag) {
		r.choose("lag", r.lengthText(v.View.Lag), "a fifteenth of the cutoff")
	}
	if v.Share < 1 {
		r.warnf("there are too many pairs to take all: the sample variogram rests on one in %.0f (%.3g%%), taken at random, and counts only those; a shorter %v takes a greater share",
			1/v.Share, 100*v.Share, optCutoff)
	}
	for k, bins := range v.Directions {
		if len(bins) == 0 && r.Has(optDirection) {
			r.warnf("no pair of samples lies within %.4g° of the direction %v: raise %v", v.View.Tolerance, v.View.Azimuths[k], optAngleTolerance)
		}
	}
	return nil
}

func (r *run) lengthText(length float64) string { return report.Number(length) + " " + r.lengthUnit() }

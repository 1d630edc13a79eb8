package variogram

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// Options steer [Fit]. The zero value asks for the default search.
type Options struct {
	// Spec is the form to fit. With the zero Spec, Fit chooses the form.
	Spec Spec
	// Mean is the known mean of simple kriging, and replaces the whole trend.
	// With nil, the trend is an intercept plus the samples' covariates.
	Mean *float64
	// Start is an earlier fit to similar values, and replaces the several
	// starts by one. With the zero Spec it also fixes the form. It is not used
	// if Spec has other shapes.
	Start *Model
	// WLS fits the sample variogram of the trend's residuals, by least squares
	// with weights N/h², instead of maximising the restricted likelihood.
	WLS bool
	// SillLimit, if above 0, bounds each fitted sill at that multiple of the
	// variance about the trend. Samples say little of a sill far above their own
	// variance, yet under a log transform it sets the mean away from them.
	SillLimit float64
	// Threads is the most goroutines to use, or 0 for all cores. It does not
	// change the result.
	Threads int
}

// Result is a fitted model, with the grounds for choosing it.
type Result struct {
	Model Model
	// LogLikelihood is Model's restricted log-likelihood, as the density of
	// orthonormal contrasts that are free of the trend. Above 2,000 samples it
	// is Vecchia's approximation, and above 32,000 it covers only part of them.
	LogLikelihood float64
	// Candidates holds the best model of each form tried.
	Candidates []Candidate
	// Reason is a sentence that says why Model was chosen.
	Reason   string
	Warnings []string
}

// Candidate is a model that [Fit] considered.
type Candidate struct {
	Model Model
	// Score ranks the candidates of one fit; higher is better. It is the
	// restricted log-likelihood, approximate above 300 samples, or under WLS
	// minus the weighted mean squared misfit over the squared residual variance.
	Score float64
	// Chosen marks the candidate that was refined into the result.
	Chosen bool
}

const (
	minSamples = 10
	// minFreedom is the fewest residuals from which three numbers are fitted.
	minFreedom = 5
	// Up to these numbers of samples the screen, and the final fit, are exact.
	exactScreenLimit, exactLimit = 300, 2000
	// Vecchia likelihoods keep about this many blocks of 16 samples.
	screenBlocks, finalBlocks = 256, 2000
	// structureGain is Akaike's price for a sill and a range. It is low on
	// purpose: a nugget averages out of a parcel, so that missing real
	// correlation makes parcels look more certain than they are.
	structureGain = 2
	// minAnisotropySamples is the fewest among which a direction is looked for.
	minAnisotropySamples = 30
)

// Fit estimates a model from samples, by restricted maximum likelihood unless
// the options ask for WLS. Known error variances are kept apart from the nugget.
//
// Without a Spec it tries a nugget plus an exponential, a spherical and a
// Matérn (ν = 1, 1.5, 2.5) term, each from several starts. It keeps anisotropy
// only where the likelihood clearly earns it, and a pure nugget where no term
// does. Faults in the samples or options match [engine.ErrInput].
//
// Samples with depths get a nugget, an exponential term with a vertical range, and
// one for whole boreholes. Secondary variables are left to package flexible.
func Fit(ctx context.Context, samples engine.Samples, options Options) (Result, error) {
	if !samples.IsPlain() {
		return fitGenerally(ctx, samples, options)
	}
	if options.Spec.HasVertical() {
		return Result{}, engine.InputErrorf("the variogram has a vertical range, but the samples have no depths: leave it out, or give --depths")
	}
	data, err := prepare(samples, options)
	if err != nil {
		return Result{}, err
	}
	f := fitter{search: search{survey: data, spacing: data.spacing(), sillLimit: options.SillLimit}, options: options}
	if err := f.setObjectives(ctx); err != nil {
		return Result{}, err
	}
	result, err := f.run(ctx)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	return result, err
}

func prepare(samples engine.Samples, options Options) (*survey, error) {
	const remedy = `give a variogram with numbers, such as "nugget(0.1)+exp(1,600)"`
	if n := samples.Len(); n < minSamples {
		return nil, engine.TooFewSamplesErrorf("fitting a variogram takes at least %d samples, and there are %d: add samples, or %s", minSamples, n, remedy)
	}
	if err := checkInputs(samples, options.Start, options.Mean); err != nil {
		return nil, err
	}
	if slices.Min(samples.Z) == slices.Max(samples.Z) {
		return nil, engine.TooFewSamplesErrorf("all %d values are equal (%v), so there is no variation to fit a variogram to: check that this is the right field, or %s",
			samples.Len(), samples.Z[0], remedy)
	}
	s := newSurvey(samples, options.Mean)
	switch {
	case s.length == 0:
		return nil, engine.TooFewSamplesErrorf("all %d samples are at one place, so no variogram can be fitted: check the coordinate fields", samples.Len())
	case s.freedom() < minFreedom:
		return nil, engine.TooFewSamplesErrorf("a trend of %d terms leaves too little of %d samples to fit a variogram: use fewer covariates or classes, or %s",
			len(s.trend), samples.Len(), remedy)
	case !s.standardise():
		return nil, engine.InputErrorf("the trend explains the values exactly, so nothing is left to fit a variogram to: remove any covariate that is computed from the values, or %s", remedy)
	case !(s.length > 1e-90 && s.length < 1e90 && s.spread > 1e-140 && s.spread < 1e140):
		return nil, engine.InputErrorf("the coordinates or values are too large or too small to compute with: look for a no-data code among them, or change their unit")
	}
	return s, nil
}

func checkInputs(samples engine.Samples, model *Model, mean *float64) error {
	if mean != nil && (math.IsNaN(*mean) || math.IsInf(*mean, 0)) {
		return engine.InputErrorf("the known mean is %v: it must be a finite number", *mean)
	}
	if model != nil {
		if err := model.Check(); err != nil {
			return err
		}
	}
	return samples.Check()
}

// fitter is one call of Fit.
type fitter struct {
	search
	options Options
	// likelihood is the closest to the restricted likelihood that is affordable,
	// and rough a cheaper one.
	likelihood, rough objective
	final             objective
	tolerance         float64
}

func (f *fitter) setObjectives(ctx context.Context) error {
	n, threads := len(f.z), f.options.Threads
	switch {
	case n <= exactScreenLimit:
		f.likelihood, f.tolerance = newExact(f.survey), 1e-8
		f.rough = f.likelihood
	case n <= exactLimit:
		f.likelihood, f.tolerance = newExact(f.survey), 1e-10*float64(n*n)
		f.rough = newVecchia(ctx, f.survey, 0, threads)
	default:
		f.likelihood, f.tolerance = newVecchia(ctx, f.survey, finalBlocks, threads), 1e-3
		f.rough = newVecchia(ctx, f.survey, screenBlocks, threads)
	}
	f.screen, f.final = f.rough, f.likelihood
	if !f.options.WLS || ctx.Err() != nil {
		return ctx.Err()
	}
	sectors := 1
	if slices.ContainsFunc(f.form().Terms, Term.isAnisotropic) {
		sectors = 8
	}
	bins := newBinned(ctx, f.survey, sectors)
	if len(bins.gamma) < 4 && ctx.Err() == nil {
		return engine.TooFewSamplesErrorf("pairs of samples fill only %d bins of the sample variogram, too few for a least-squares fit: fit by REML instead", len(bins.gamma))
	}
	f.screen, f.final, f.tolerance = bins, bins, 1e-8
	return ctx.Err()
}

// form returns the form asked for, in the user's units, or the zero Model.
func (f *fitter) form() Model {
	if f.options.Spec.IsZero() && f.options.Start != nil {
		return formOf(*f.options.Start)
	}
	return f.options.Spec.form
}

func (f *fitter) run(ctx context.Context) (Result, error) {
	var chosen summit
	var reason string
	switch form := f.form(); {
	case !(Spec{form}).IsZero():
		chosen, reason = f.fitForm(ctx, f.toStandard(form))
	case f.options.WLS:
		chosen, reason = f.chooseByMisfit(ctx)
	default:
		chosen, reason = f.chooseByLikelihood(ctx)
	}
	best := climb(ctx, f.final, chosen, f.tolerance, nil)
	if best.failed() && !chosen.failed() {
		best = climb(ctx, f.final, f.stabilised(chosen), f.tolerance, nil)
	}
	if best.failed() {
		return Result{}, engine.InputErrorf("variogram %q cannot be fitted, because its equations are singular at these samples: add a nugget to be fitted, as in \"nugget+exp\"", f.options.Spec)
	}
	result := Result{Model: f.present(best), LogLikelihood: f.logLikelihood(ctx, best), Reason: reason}
	for _, top := range f.tried {
		if !top.failed() {
			c := Candidate{f.present(top), top.value + f.unitShift(f.screen), top.form.String() == chosen.form.String()}
			if f.options.WLS {
				c.Score /= misfitScale
			}
			result.Candidates = append(result.Candidates, c)
		}
	}
	result.Warnings = f.doubts(best)
	return result, nil
}

func (f *fitter) fitForm(ctx context.Context, form Model) (summit, string) {
	var summits []summit
	for _, form := range withSmoothness(form) {
		starts := f.warmStart(form, f.options.Start)
		if starts == nil {
			starts = f.starts(form)
		}
		top := f.fit(ctx, form, starts)
		if top.blocked && form.Nugget < stabilisingNugget {
			f.tried = f.tried[:len(f.tried)-1]
			top = f.fit(ctx, f.stabilised(top).form, starts)
		}
		summits = append(summits, top)
	}
	method := "restricted maximum likelihood"
	if f.options.WLS {
		method = "weighted least squares"
	}
	return highest(summits), fmt.Sprintf("The form %s was given, and fitted by %s.", f.form(), method)
}

// stabilisingNugget is the share of the variance that stands in for a missing
// nugget, where the matrices are singular without one.
const stabilisingNugget = 1e-6

func (f *fitter) stabilised(top summit) summit {
	top.model.Nugget = max(top.model.Nugget, stabilisingNugget)
	top.form.Nugget = max(top.form.Nugget, stabilisingNugget) // stays unknown if it is
	return top
}

func (f *fitter) chooseByLikelihood(ctx context.Context) (summit, string) {
	flat := f.fit(ctx, pureNugget, f.starts(pureNugget))
	isotropic := f.isotropic(ctx)
	best := highest(isotropic)
	gain := best.value - flat.value
	if !(gain > structureGain) {
		return flat, flatReason(gain)
	}
	lead := func(top summit) string {
		return fmt.Sprintf("Of the %d shapes tried, %s has the highest restricted likelihood, %.1f log units above a pure nugget",
			len(usualShapes), top.model.Terms[0].name(), top.value-flat.value)
	}
	if len(f.z) < minAnisotropySamples {
		return best, lead(best) + "; there are too few samples to look for anisotropy."
	}
	// Schwarz's price for two more numbers, and at least that of a 1% test.
	needed := max(math.Log(float64(len(f.z))), math.Log(100))
	stretched := f.anisotropic(ctx, isotropic, needed)
	gain = stretched.value - best.value
	if gain > needed && stretched.model.Terms[0].Ratio < 1.01*leastRatio {
		return best, lead(best) + "; anisotropy is left out, as it would be extreme, which one outlier or many ties can bring about."
	}
	if gain > needed {
		return stretched, lead(stretched) + fmt.Sprintf("; anisotropy is kept, as it gains %.1f where %.1f is needed.", gain, needed)
	}
	return best, lead(best) + fmt.Sprintf("; anisotropy is left out, as it gains %.1f where %.1f is needed.", max(gain, 0), needed)
}

func flatReason(gain float64) string {
	return fmt.Sprintf("A pure nugget was chosen: spatial correlation gains %.1f units of restricted log-likelihood, where %d are needed.", max(gain, 0), structureGain)
}

// chooseByMisfit leaves it to the likelihood whether there is any correlation,
// because bins share samples and their misfit has no known distribution.
func (f *fitter) chooseByMisfit(ctx context.Context) (summit, string) {
	flat := f.fit(ctx, pureNugget, f.starts(pureNugget))
	best := highest(f.isotropic(ctx))
	test := search{survey: f.survey, spacing: f.spacing, screen: f.rough}
	form := formOf(Model{Terms: usualShapes[:1]})
	if gain := test.fit(ctx, form, test.starts(form)).value - test.fit(ctx, pureNugget, test.starts(pureNugget)).value; !(gain > structureGain) {
		return flat, flatReason(gain)
	}
	return best, fmt.Sprintf("Of the %d shapes tried, %s lies closest to the sample variogram, with bins weighted by N/h².", len(usualShapes), best.model.Terms[0].name())
}

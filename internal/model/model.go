package model

import (
	"context"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/censor"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Model is a fitted method, with the account of how it was fitted.
type Model struct {
	// Variogram is a SPEC on the transformed scale, or "" for a method without one.
	Variogram string
	Transform Transform
	// Lambda and Shift complete the transform: ((z + Shift)^Lambda − 1) / Lambda.
	Lambda, Shift float64
	// Coefficients are those of the trend, the intercept first.
	Coefficients []Coefficient
	Choices      []note.Choice
	note.Remarks
	// WhyTransform and WhyVariogram repeat the reasons of those choices, if they were made.
	WhyTransform, WhyVariogram string
	// Field is nil unless the method is kriging with one variogram.
	Field *Field
	// League is nil unless the method was chosen by cross-validation.
	League []Standing

	// cells serves cells and points.
	cells, parcels Fitted
	// sharedError is set if the parts of a block are taken to share one error on the way back from a transform.
	sharedError bool
	fallbacks   *kriging.Fallbacks
	settings    Settings
	worth       *SecondaryReview
}

// Fallbacks counts, by fast path, the targets that had to be redone the slow way
// since the fit. A target counts once for each kriging that redid it.
func (m *Model) Fallbacks() map[string]int64 {
	counts := map[string]int64{}
	if m.fallbacks != nil {
		counts = m.fallbacks.Counts()
	}
	if m.sharedError {
		counts["shared_error"] = 1
	}
	return counts
}

// Fitted is the method that serves one kind of target.
type Fitted struct {
	Method *Method
	// Predictor works in the user's units.
	Predictor engine.Predictor
	// Diagnoser gives the local quantities behind it.
	Diagnoser engine.Diagnoser
	// Smooth is set if predictions are positive, change smoothly away from the samples, and may be interpolated there.
	Smooth bool
}

func newFitted(method *Method, p engine.Predictor) Fitted {
	return Fitted{Method: method, Predictor: p, Diagnoser: engine.DiagnoserOf(p)}
}

// Coefficient is one fitted term of the trend, on the transformed scale.
type Coefficient struct {
	Name  string
	Value float64
	// StandardError is 0 where the method gives none.
	StandardError float64
}

// fitting is a fit under way.
type fitting struct {
	Settings
	ctx   context.Context
	model *Model
	// measured are the samples as given.
	measured engine.Samples
	// variogramFit is shared by the copies of a fitting, and empty until one needs it.
	variogramFit *variogram.Result
	// samples are transformed once the transform is chosen.
	samples engine.Samples
	// censored is the estimate of the non-detects, if there are any.
	censored *censor.Result
	// zeros is set if zeros are treated as non-detects.
	zeros bool
}

// Fit fits the method of the settings to samples at distinct places.
func Fit(ctx context.Context, samples engine.Samples, p Settings) (*Model, error) {
	limits := samples.Plain()
	limits.Censored = nil
	if err := limits.Check(); err != nil {
		return nil, err
	}
	p.fallbacks = new(kriging.Fallbacks)
	f, err := prepare(ctx, samples, p)
	if err != nil {
		return nil, err
	}
	if len(p.unused) > 0 {
		f.model.warn("method %s makes no use of %s: leave that out, or choose another method", p.Method.Name, strings.Join(p.unused, " or "))
	}
	if err := p.Method.fit(f); err != nil {
		return nil, err
	}
	if f.model.Field == nil {
		f.checkInflation()
	}
	f.keepAboveZero()
	// The trials of the fit are no targets of the result.
	*p.fallbacks = kriging.Fallbacks{}
	f.model.fallbacks, f.model.settings = p.fallbacks, p
	return f.model, ctx.Err()
}

// prepare brings the samples to the scale and form that the method is fitted on.
func prepare(ctx context.Context, samples engine.Samples, p Settings) (*fitting, error) {
	if err := p.checkSupports(samples); err != nil {
		return nil, err
	}
	samples = p.withProfile(samples)
	f := &fitting{Settings: p, ctx: ctx, model: new(Model), measured: samples, samples: samples, variogramFit: new(variogram.Result)}
	if p.Method.noTrend && len(samples.Covariates) > 0 {
		say := f.model.warn
		if p.Compared {
			say = f.model.note
		}
		say("method %s makes no use of covariates or a trend: ked does", p.Method.Name)
		f.samples.Covariates = nil
	}
	if err := f.checkVariation(); err != nil {
		return nil, err
	}
	if p.Method.NoVariance {
		f.doWithoutModel()
	}
	if taken, err := f.takesFlexible(); taken || err != nil {
		f.model.Transform = Flexible
		return f, err
	}
	if err := f.checkNamed(); err != nil {
		return nil, err
	}
	if err := f.transform(); err != nil {
		return nil, err
	}
	return f, f.estimateNonDetects()
}

// checkVariation refuses equal values, unless the variogram stands in for what
// they cannot tell.
func (f *fitting) checkVariation() error {
	z := f.samples.Z
	switch below, above := countCensored(f.samples); {
	case above > 0 && below+above == len(z):
		return engine.TooFewSamplesErrorf("all %d values lie beyond a limit, so there is nothing to map: measure some of them, or use --nondetect limit", len(z))
	case below == len(z):
		return engine.TooFewSamplesErrorf("all %d values are non-detects, so there is nothing to map: every sample is below its detection limit, the highest of which is %v", len(z), slices.Max(z))
	}
	if len(z) < 2 || slices.Min(z) < slices.Max(z) {
		return nil
	}
	if _, given := f.givenVariogram(); !given {
		return engine.TooFewSamplesErrorf("all %d values are equal to %v, so there is nothing to map: check that --value names the right field", len(z), z[0])
	}
	f.model.warn("all %d values are equal to %v, so the map is flat: check that --value names the right field", len(z), z[0])
	return nil
}

func (m *Model) warn(format string, args ...any) {
	m.Warnings = append(m.Warnings, note.Sprintf(format, args...))
}

func (m *Model) note(format string, args ...any) {
	m.Notes = append(m.Notes, note.Sprintf(format, args...))
}

func (m *Model) chose(what, value, why string) {
	m.Choices = append(m.Choices, note.Choice{What: what, Value: value, Why: why})
}

func (m *Model) choseTransform(value, why string) {
	m.chose("transform", value, why)
	m.WhyTransform = why
}

func (m *Model) choseVariogram(value, why string) {
	m.chose("variogram", value, why)
	m.WhyVariogram, m.Choices[len(m.Choices)-1].Shown = why, true
}

// setCoefficients names the intercept and the covariates' slopes.
func (f *fitting) setCoefficients(values, standardErrors []float64) {
	for j, v := range values {
		c := Coefficient{Name: "intercept", Value: v}
		if j > 0 {
			c.Name = f.samples.Covariates[j-1].Name
		}
		if standardErrors != nil {
			c.StandardError = standardErrors[j]
		}
		f.model.Coefficients = append(f.model.Coefficients, c)
	}
}

// use makes a predictor on the transformed scale the model's for all targets.
func (f *fitting) use(p engine.Predictor) error {
	p, err := f.inUserUnits(p)
	if err != nil {
		return err
	}
	f.model.cells = newFitted(f.Method, p)
	f.model.parcels = f.model.cells
	return nil
}

// For returns what serves parcels, or else cells and points.
func (m *Model) For(parcels bool) Fitted {
	if parcels {
		return m.parcels
	}
	return m.cells
}

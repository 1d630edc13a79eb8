package variogram

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	whitening "github.com/geokrige/geokrige-gis/engine/internal/vecchia"
)

// generalSamples is enough, in whole boreholes, to fix the few numbers of a model.
const generalSamples = 800

// general is the restricted likelihood of samples with depths or of composites.
type general struct {
	data   *datum.Data
	factor *whitening.Factor
	level  float64
	// variance is that of the values, span the survey's diagonal, and deep its reach in depth.
	variance, span, deep float64
	row                  []float64
}

func newGeneral(samples engine.Samples, mean *float64) *general {
	d := datum.New(samples)
	g := &general{data: d, factor: whitening.New(d, mean != nil).NewFactor(), variance: stat.Variance(d.Z, nil), level: d.Z[0]}
	if mean != nil {
		g.level = *mean
	}
	g.span = math.Hypot(slices.Max(d.X)-slices.Min(d.X), slices.Max(d.Y)-slices.Min(d.Y))
	for _, depth := range samples.Depths {
		g.deep = max(g.deep, depth.Bottom-samples.Depths[0].Top, samples.Depths[0].Bottom-depth.Top)
	}
	return g
}

func (g *general) set(m Model) bool {
	return g.factor.Set(datum.NewCovariance(m.Nugget, covar.Terms(m.Terms), m.Secondary, (*datum.Swell)(m.Swell)), 1, false)
}

// squares returns those of the whitened residuals of z, which it overwrites.
func (g *general) squares(z []float64) float64 {
	g.factor.Whiten(z, 1)
	g.factor.Detrend(z)
	return floats.Dot(z, z)
}

func (g *general) logLikelihood(m Model) float64 {
	if !g.set(m) {
		return math.Inf(-1)
	}
	g.row = append(g.row[:0], g.data.Z...)
	floats.AddConst(-g.level, g.row)
	return -(g.factor.Freedom()*math.Log(2*math.Pi) + g.factor.LogDet + g.squares(g.row)) / 2
}

// open is a number that is to be fitted, between bounds on the log scale.
type open struct {
	at                 *float64
	least, start, most float64
}

func (o open) set(x float64) { *o.at = o.least * math.Pow(o.most/o.least, 1/(1+math.Exp(-x))) }

func (o open) coordinate(value float64) float64 {
	share := max(0.02, min(math.Log(value/o.least)/math.Log(o.most/o.least), 0.98))
	return math.Log(share / (1 - share))
}

// numbers lists all of a model's, in an order that depends on its form alone.
func (g *general) numbers(m *Model, sillLimit float64) []open {
	sill := func(at *float64) open {
		return open{at, 1e-4 * g.variance, g.variance / float64(2+len(m.Terms)), cmp.Or(sillLimit, 10) * g.variance}
	}
	numbers, deep := []open{sill(&m.Nugget)}, cmp.Or(g.deep, 1)
	for i := range m.Terms {
		t := &m.Terms[i]
		numbers = append(numbers, sill(&t.Sill), open{&t.Range, g.span / 300, g.span / 10, g.span}, open{&t.Nu, 0.3, 1, 3},
			open{&t.Azimuth, 360, 450, 560}, open{&t.Ratio, 0.1, 0.7, 1}, open{&t.Vertical, max(deep/100, g.data.Thickness/6), deep / 3, 10 * deep})
	}
	return numbers
}

func fitGenerally(ctx context.Context, samples engine.Samples, options Options) (Result, error) {
	if err := checkGenerally(samples, options); err != nil {
		return Result{}, err
	}
	samples, _ = datum.Thin(samples, generalSamples)
	g, m, reason := newGeneral(samples, options.Mean), options.Spec.form.clone(), "it is the likeliest of the form given"
	if options.Spec.IsZero() {
		term := Term{Shape: Exponential, Sill: unknown, Range: unknown}
		if m, reason = (Model{Nugget: unknown, Terms: []Term{term}}), "it is the likeliest nugget and exponential term"; g.deep > 0 {
			m.Terms, reason = append(m.Terms, term), "it is the likeliest with a term that changes with depth, and one for whole boreholes"
			m.Terms[0].Vertical = unknown
		}
	}
	var free []open
	var start []float64
	for k, o := range g.numbers(&m, options.SillLimit) {
		if !isUnknown(*o.at) {
			continue
		}
		if earlier := options.Start; earlier != nil && len(earlier.Terms) == len(m.Terms) && o.least != 360 {
			o.start = cmp.Or(*g.numbers(earlier, 0)[k].at, o.start)
		}
		free, start = append(free, o), append(start, o.coordinate(o.start))
	}
	misfit := func(x []float64) float64 {
		for k, o := range free {
			o.set(x[k])
		}
		if ctx.Err() != nil {
			return 0
		}
		return min(-g.logLikelihood(m), math.MaxFloat64)
	}
	if len(free) > 0 {
		settings := &optimize.Settings{FuncEvaluations: 150 * len(free), Converger: &optimize.FunctionConverge{Absolute: 2e-3, Iterations: 8 * len(free)}}
		found, err := optimize.Minimize(optimize.Problem{Func: misfit}, start, settings, &optimize.NelderMead{SimplexSize: 0.6})
		if err != nil {
			return Result{}, err
		}
		start = found.X
	}
	likelihood := -misfit(start)
	if ctx.Err() == nil && likelihood == -math.MaxFloat64 {
		return Result{}, engine.InputErrorf("variogram %q is singular at these samples: give it a nugget", options.Spec)
	}
	for i := range m.Terms {
		m.Terms[i].Azimuth = math.Mod(m.Terms[i].Azimuth, 180)
	}
	return Result{Model: m, LogLikelihood: likelihood, Candidates: []Candidate{{m, likelihood, true}}, Reason: reason}, ctx.Err()
}

func checkGenerally(samples engine.Samples, options Options) error {
	if err := datum.Check(samples); err != nil {
		return err
	}
	const remedy = `add samples, or give a variogram with numbers, such as "nugget(0.1)+exp(1,600,vertical=0.5)"`
	switch spots := len(datum.SpotsOf(samples.X, samples.Y).X); {
	case samples.Secondary != nil:
		return engine.InputErrorf("secondary variables are fitted only under the flexible transform")
	case options.WLS:
		return engine.InputErrorf("samples with depths, and composites, are fitted by likelihood: leave out --fit wls")
	case samples.Len() < minSamples+len(samples.Covariates) || spots < minFreedom:
		return engine.TooFewSamplesErrorf("%d samples at %d spots are too few to fit a variogram: %s", samples.Len(), spots, remedy)
	case slices.Min(samples.Z) == slices.Max(samples.Z):
		return engine.TooFewSamplesErrorf("all %d values are equal (%v), so there is no variation to fit a variogram to: %s", samples.Len(), samples.Z[0], remedy)
	}
	return nil
}

// newGeneralLikelihood is [NewLikelihood] for samples that are not plain.
func newGeneralLikelihood(samples engine.Samples, model Model) (*Likelihood, error) {
	if err := cmp.Or(datum.Check(samples), model.Check()); err != nil {
		return nil, err
	}
	if samples.Secondary != nil {
		return nil, engine.InputErrorf("a likelihood takes no secondary variables")
	}
	g := newGeneral(samples, nil)
	if !g.set(model) || g.factor.Freedom() < 1 {
		return nil, engine.InputErrorf("variogram %q is singular at these samples, or they are too few: give it a nugget", model)
	}
	var inUse sync.Mutex
	return &Likelihood{logDet: g.factor.LogDet, degrees: int(g.factor.Freedom()), squares: func(z []float64) float64 {
		inUse.Lock()
		defer inUse.Unlock()
		g.row = append(g.row[:0], z...)
		floats.AddConst(-z[0], g.row)
		return g.squares(g.row)
	}}, nil
}

// AtDepth returns the model without a swell that has the same sills over an interval.
func (m Model) AtDepth(d engine.Depth) Model {
	level := m.clone()
	for i := range level.Terms {
		factor := (*datum.Swell)(m.Swell).At(i, d)
		level.Terms[i].Sill *= factor * factor
	}
	level.Swell = nil
	return level
}

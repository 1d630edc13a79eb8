// Package kriging predicts points and block means under a known variogram.
//
// One solver serves simple kriging (a known mean), ordinary kriging (no
// covariates), kriging with an external drift, the generalised least squares
// trend, and constrained kriging with or without covariance matching. Samples
// may have depths, be composites, and come with secondary variables.
package kriging

import (
	"cmp"
	"fmt"
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// maxGlobal bounds the samples in one system, whose factor takes 8n² bytes.
const maxGlobal = 12000

// Options vary the kriging equations. The zero value estimates the trend and
// uses every sample for every target.
type Options struct {
	// Mean is the known mean of simple kriging, which takes no covariates.
	Mean *float64
	// Neighbours, if above 0, limits each target to so many nearest samples,
	// for the trend too. A parcel also takes the samples inside it. Samples that are
	// not plain share the number among their variables, and lean on the site's trend.
	Neighbours int
	// SteadyTrend lets neighbourhoods lean on the whole site's slopes, if they
	// would otherwise extrapolate the covariates wildly.
	SteadyTrend bool
	// Rough integrates over blocks to about 1e-3 of the sill, and lets a batch move its
	// targets by 1e-4 of it. That is several times as fast.
	Rough bool
	// KeepSpot makes [Model.LeaveOneOut] keep the other samples at a sample's spot.
	KeepSpot bool
	// Threads bounds the goroutines of [Model.LeaveOneOut]; 0 means all cores.
	Threads int
	// Fallbacks, if not nil, is where the model's workers count theirs.
	Fallbacks *Fallbacks
}

// Model is a fitted kriging model. As an [engine.Predictor] it gives the best
// linear unbiased prediction.
type Model struct {
	design
	variogram variogram.Model
	kernel    *covar.Kernel
	tree      *neighbour.Tree
	// covariance and squares are nil for plain samples. extra is the nugget that
	// was added since covariance was made.
	covariance *datum.Covariance
	squares    *squares
	extra      float64
	keepSpot   bool
	accuracy   block.Accuracy
	// neighbours is 0 where all samples are in every system.
	neighbours int
	// whole is the system of all samples; with local neighbourhoods, of as
	// many as the reported coefficients need.
	whole *system
	// slopes, if not nil, is added to each neighbourhood's [X z]'Σ⁻¹[X z].
	slopes    []float64
	steadied  bool
	threads   int
	warnings  []string
	fallbacks *Fallbacks
}

// Fit prepares kriging from samples at distinct places. It keeps their slices,
// which must not change afterwards.
func Fit(samples engine.Samples, v variogram.Model, opts Options) (*Model, error) {
	if err := cmp.Or(datum.Check(samples), v.Check(), opts.Check(samples)); err != nil {
		return nil, err
	}
	if len(v.Secondary) != len(samples.Secondary) {
		return nil, engine.InputErrorf("the variogram has %d secondary variables, and the samples %d", len(v.Secondary), len(samples.Secondary))
	}
	data := datum.New(samples)
	m := &Model{design: newDesign(data, opts.Mean), variogram: v, threads: opts.Threads, keepSpot: opts.KeepSpot, tree: neighbour.New(data.X, data.Y)}
	m.fallbacks, m.kernel, m.slopes = cmp.Or(opts.Fallbacks, new(Fallbacks)), covar.New(covar.Terms(v.Terms)), m.priors(v.Sill())
	if opts.Neighbours < data.Len() {
		m.neighbours = opts.Neighbours
	}
	if opts.Rough {
		m.accuracy = block.Rough
	}
	if data.Items != nil {
		m.accuracy = max(m.accuracy, block.Fair)
		m.covariance, m.squares = datum.NewCovariance(v.Nugget, covar.Terms(v.Terms), v.Secondary, (*datum.Swell)(v.Swell)), newSquares(data, v, m.neighbours)
	}
	if err := m.checkDistinct(); err != nil {
		return nil, err
	}
	if err := m.factorise(); err != nil {
		return nil, err
	}
	switch {
	case m.neighbours > 0 && data.Items != nil:
		m.slopes = m.whole.gram
	case m.neighbours > 0 && opts.SteadyTrend && m.terms > 1:
		m.steady()
	}
	for j, c := range samples.Covariates {
		if m.neighbours == 0 && m.whole.trend.dropped(j+1) {
			m.warnings = append(m.warnings, fmt.Sprintf("covariate %s is constant or follows from the others at the samples, and was left out: check that it is the right one", c.Name))
		}
	}
	return m, nil
}

// Check returns the error that [Fit] would give for these options and so many
// samples, so that a caller can learn of it before fitting a variogram.
func (opts Options) Check(samples engine.Samples) error {
	size, free := samples.Len(), 0
	for _, other := range samples.Secondary {
		size += other.Len()
	}
	for _, c := range samples.Covariates {
		if c.Prior == 0 {
			free++
		}
	}
	if opts.Neighbours > 0 {
		size = min(size, opts.Neighbours)
	}
	switch {
	case opts.Neighbours < 0:
		return engine.InputErrorf("the number of neighbours is %d: it must be 1 or more", opts.Neighbours)
	case opts.Mean != nil && (math.IsNaN(*opts.Mean) || math.IsInf(*opts.Mean, 0)):
		return engine.InputErrorf("the known mean is %v: it must be a finite number", *opts.Mean)
	case opts.Mean != nil && len(samples.Covariates)+len(samples.Profile)+len(samples.Secondary) > 0:
		return engine.InputErrorf("simple kriging has a known mean and takes no covariates: leave out one or the other")
	case size > maxGlobal:
		return engine.InputErrorf("%d samples in one system need %.1f GB of memory, and the limit is %d samples: use fewer neighbours, such as --neighbours 48",
			size, 8e-9*float64(size)*float64(size), maxGlobal)
	case opts.Neighbours > 0 && opts.Neighbours <= free:
		return engine.InputErrorf("%d neighbours cannot fix a trend of %d terms: use more neighbours, or fewer covariates", opts.Neighbours, free+1)
	case min(size, samples.Len()) <= free:
		return engine.TooFewSamplesErrorf("%d samples cannot fix a trend of %d terms: use more samples, or fewer covariates", size, free+1)
	}
	return nil
}

func (m *Model) checkDistinct() error {
	var found []neighbour.Neighbour
	for i, x := range m.x {
		found = m.tree.Within(x, m.y[i], 4*m.sameSpot, found)
		for _, other := range found {
			if other.Index != i && m.areAlike(i, other.Index) {
				return engine.InputErrorf("samples %d and %d lie at one spot: merge them first", i+1, other.Index+1)
			}
		}
	}
	return nil
}

// areAlike reports whether two samples at one spot would measure the very same.
func (m *Model) areAlike(i, j int) bool {
	if m.data.Items == nil {
		return true
	}
	a, b := m.data.Items[i], m.data.Items[j]
	return a.Mix == nil && b.Mix == nil && a.Depth == b.Depth && a.Variable == b.Variable
}

// NewWorker returns a worker for kriging proper.
func (m *Model) NewWorker() engine.Worker { return predictor{m, unbiased}.NewWorker() }

// Constrained returns constrained kriging (Cressie 1993), whose predictions
// vary as much as the true block means do. They exceed a threshold as often as
// those, at the price of a larger error. The distribution stays kriging's.
func (m *Model) Constrained() engine.Predictor { return predictor{m, constrained} }

// Trend returns the predictor whose value is the generalised least squares
// trend alone. The distribution stays kriging's.
func (m *Model) Trend() engine.Predictor { return predictor{m, trendOnly} }

// Variogram returns the model in use: the one given, plus any nugget that was
// needed to keep the equations solvable.
func (m *Model) Variogram() variogram.Model { return m.variogram }

// Warnings returns a sentence for each rescue that the fit needed.
func (m *Model) Warnings() []string { return m.warnings }

// Coefficients returns the trend's intercept and then a slope per covariate,
// with their standard errors. With local neighbourhoods they are a summary,
// from about 1,000 evenly picked samples. Under a profile the intercept is that
// at its first depth.
func (m *Model) Coefficients() (values, standardErrors []float64) {
	if m.terms == 0 {
		return []float64{m.level}, []float64{0}
	}
	x := make([]float64, m.terms)
	for j := range 1 + m.data.Own {
		// Each coefficient is a contrast x'β of the standardised ones.
		if j == 0 {
			m.row(x, make([]float64, m.data.Own), engine.Depth{Top: -1e9, Bottom: -1e9})
		} else {
			clear(x)
			x[j] = m.scale[j-1]
		}
		value, variance := m.whole.trend.contrast(x)
		values, standardErrors = append(values, value), append(standardErrors, math.Sqrt(variance))
	}
	values[0] += m.level
	return values, standardErrors
}

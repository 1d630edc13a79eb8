package model

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Up to globalSamples every sample is in every system; above, the nearest
// localNeighbours are, or sharedNeighbours where several share a spot.
const (
	globalSamples    = 2000
	localNeighbours  = 48
	sharedNeighbours = 64
)

// estimator picks one of a kriging model's predictors. Nil stands for the model itself.
type estimator func(*kriging.Model) engine.Predictor

// krige returns the fit of an estimator.
func krige(pick estimator) func(*fitting) error {
	return func(f *fitting) error { return f.krige(pick, pick, f.Method) }
}

// krigeByTarget gives cells and points the most accurate values, and parcels
// those that exceed a limit as often as the true means do.
func krigeByTarget(f *fitting) error { return f.krige(nil, (*kriging.Model).Constrained, &constrained) }

func (f *fitting) krige(onCells, onParcels estimator, parcelMethod *Method) error {
	if f.model.Transform == Flexible {
		m, err := f.fitFlexible()
		if err == nil {
			f.model.cells, f.model.parcels = newFitted(f.Method, onCells.ofFlexible(m)), newFitted(parcelMethod, onParcels.ofFlexible(m))
			// Local neighbourhoods have seams.
			f.model.cells.Smooth = !f.exact && f.model.Field.Options.Neighbours == 0
		}
		return err
	}
	m, err := f.fitKriging()
	if err != nil {
		return err
	}
	cells, err := f.inUserUnits(onCells.of(m))
	if err != nil {
		return err
	}
	parcels, err := f.inUserUnits(onParcels.of(m))
	if err != nil {
		return err
	}
	f.model.cells, f.model.parcels = newFitted(f.Method, cells), newFitted(parcelMethod, parcels)
	return f.doubt(func(m *kriging.Model) (engine.Predictor, error) { return m, nil })
}

func (e estimator) of(m *kriging.Model) engine.Predictor {
	if e == nil {
		return m
	}
	return e(m)
}

func (e estimator) ofFlexible(m *flexible.Model) engine.Predictor {
	if e == nil {
		return m
	}
	return m.Constrained(e)
}

func (f *fitting) krigingOptions() kriging.Options {
	return kriging.Options{Mean: f.Mean, Neighbours: f.chooseNeighbours(), SteadyTrend: f.neighbours == 0, Threads: f.Threads, Fallbacks: f.fallbacks}
}

func (f *fitting) fitKriging() (*kriging.Model, error) {
	opts := f.krigingOptions()
	if err := checkMean(f.samples, f.Mean, f.model.Transform); err != nil {
		return nil, err
	}
	if err := opts.Check(f.samples); err != nil {
		return nil, err
	}
	v, err := f.chooseVariogram()
	if err != nil {
		return nil, err
	}
	if f.autoNeighbours {
		if opts.Neighbours, err = f.crossValidateNeighbours(v, opts); err != nil {
			return nil, err
		}
	}
	if f.censored != nil && opts.Neighbours > 0 && opts.Neighbours < f.samples.Len() {
		f.samples = f.censored.Local()
	}
	m, err := kriging.Fit(f.samples, v, opts)
	if err == nil && f.Method.KnownMean && opts.Mean == nil {
		mean, _ := m.Coefficients()
		f.model.chose("mean", fmt.Sprintf("%.6g", mean[0]), "no --mean was given, so the samples' generalised least squares mean is taken as known")
		opts.Mean = &mean[0]
		m, err = kriging.Fit(f.samples, v, opts)
	}
	if err != nil {
		return nil, err
	}
	if f.recordKriging(m, opts); f.model.Transform != None {
		f.model.Field.Transform = new(f.wayBack())
	}
	return m, nil
}

// recordKriging makes the kriging of f.samples the model's field.
func (f *fitting) recordKriging(m *kriging.Model, opts kriging.Options) {
	if m.SteadyTrend() {
		f.model.chose("slopes of the trend", "those of the whole site", "the covariates vary too little among neighbouring samples to fix them; --neighbours makes them local all the same")
	}
	f.model.Field = &Field{Samples: f.samples, Options: opts, Kriging: m}
	f.model.Variogram = m.Variogram().String()
	f.model.Warnings = append(f.model.Warnings, m.Warnings()...)
	f.setCoefficients(m.Coefficients())
}

func (f *fitting) chooseNeighbours() int {
	if f.neighbours != 0 || allVariables(f.samples) <= globalSamples {
		return f.neighbours
	}
	// A trend of many terms needs more samples than that to stay steady.
	n := max(localNeighbours, 4*len(f.samples.Covariates))
	if f.samples.Depths != nil || f.samples.Secondary != nil {
		n = max(n, sharedNeighbours)
	}
	if !f.autoNeighbours {
		f.model.chose("neighbours", strconv.Itoa(n), fmt.Sprintf("with more than %d samples, each place is predicted from the nearest ones", globalSamples))
	}
	return n
}

// checkMean catches a mean that was given in the user's units.
func checkMean(samples engine.Samples, mean *float64, scale Transform) error {
	lo, hi := slices.Min(samples.Z), slices.Max(samples.Z)
	if mean != nil && scale != None && (*mean < lo || *mean > hi) {
		return engine.InputErrorf("--mean is %v, but the transformed values run from %.4g to %.4g: give the mean on that scale, or use --transform none", *mean, lo, hi)
	}
	return nil
}

// givenVariogram returns the user's variogram, if it is whole and is used.
func (p Settings) givenVariogram() (variogram.Model, bool) { return p.spec.Model() }

// siteVariogram fits the variogram of all samples, once.
func (f *fitting) siteVariogram() (fit variogram.Result, err error) {
	if f.censored != nil {
		return f.censored.Fit, nil
	}
	if f.variogramFit.Model.Sill() == 0 {
		search := func() (variogram.Result, error) { return variogram.Fit(f.ctx, f.samples, f.variogramOptions()) }
		if fit, err = remember(f, "variogram", search); err != nil {
			return fit, err
		}
		*f.variogramFit = fit
	}
	return *f.variogramFit, nil
}

func (f *fitting) chooseVariogram() (variogram.Model, error) {
	if v, given := f.givenVariogram(); given {
		return v, nil
	}
	fit, err := f.siteVariogram()
	if err != nil {
		return variogram.Model{}, err
	}
	f.model.choseVariogram(fit.Model.Rounded(), fit.Reason)
	f.model.Warnings = append(f.model.Warnings, fit.Warnings...)
	return fit.Model, nil
}

// transformedSillLimit keeps the back-transformed mean sane far from the samples.
const transformedSillLimit = 2

func (f *fitting) variogramOptions() variogram.Options {
	opts := variogram.Options{Spec: f.spec, Mean: f.Mean, WLS: f.wls, Threads: f.Threads}
	if f.model.Transform != None {
		opts.SillLimit = transformedSillLimit
	}
	return opts
}

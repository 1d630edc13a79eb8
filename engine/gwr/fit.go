package gwr

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

const (
	// settled is the relative change of the weights at which iteration ends.
	settled = 1e-8
	// Weights that still move after dampFrom rounds may be swinging between two
	// states, so from then on they go only half the way.
	dampFrom  = 60
	maxRounds = 300
)

// Fit fits a regression to the samples. Errors that the user can mend match
// [engine.ErrInput].
func Fit(ctx context.Context, samples engine.Samples, options Options) (*Model, error) {
	options, err := options.checked()
	if err != nil {
		return nil, err
	}
	if err := checkSamples(samples); err != nil {
		return nil, err
	}
	m := &Model{method: options.Method, covariates: len(samples.Covariates)}
	m.design, m.threads = newDesign(samples), options.Threads
	m.dropCollinear(samples.Covariates)
	if n := samples.Len(); n < m.rank()+2 {
		return nil, engine.TooFewSamplesErrorf("%d samples are too few for a regression with %d coefficients: "+
			"it needs at least %d, or fewer covariates", n, m.rank(), m.rank()+2)
	}
	f := newFitter(m)
	// A local fit starts from the global one's weights for measurement error.
	if m.method == Global || m.hasError {
		if err := f.iterate(ctx); err != nil {
			return nil, err
		}
	}
	if m.method != Global {
		m.kernel, m.global = options.Kernel, nil
		if err := f.fitLocal(ctx, options.Bandwidth); err != nil {
			return nil, err
		}
	}
	f.report(samples.Covariates)
	m.correlation.spacing = m.spacing()
	return m, nil
}

func checkSamples(s engine.Samples) error {
	if err := s.Check(); err != nil {
		return err
	}
	if slices.Min(s.Z) == slices.Max(s.Z) {
		return engine.InputErrorf("all %d samples have the same value, so there is nothing to regress: "+
			"check that the right field was chosen", s.Len())
	}
	return nil
}

// dropCollinear removes the covariates that add nothing anywhere.
func (m *Model) dropCollinear(covariates []engine.Covariate) {
	w := newWindow(m.design, Boxcar, nil)
	w.loadAll()
	w.regress()
	var kept []term
	for j, t := range m.terms {
		if w.normal.inverse[j+1] != 0 {
			kept = append(kept, t)
		}
	}
	m.terms = kept
	for j, c := range covariates {
		if !slices.ContainsFunc(kept, func(t term) bool { return t.covariate == j }) {
			m.warnf("covariate %s is constant at the samples, or follows from the covariates before it: it was left out; check that it is the right one", c.Name)
		}
	}
}

// fitter holds what a fit needs and its model does not.
type fitter struct {
	*Model
	// samples visits all samples; it is nil while the fit is global.
	samples *sweep
	// parameters holds each sample's part of ENP; betas its coefficients; and
	// dropped whether its window left each term out.
	parameters, betas []float64
	dropped           []bool
	change            float64
}

func newFitter(m *Model) *fitter {
	n, p := len(m.z), m.rank()
	m.residuals, m.signal = make([]float64, n), make([]float64, n)
	m.scatter = &scatter{site: simd.Dot(m.z, m.z) / float64(n)}
	return &fitter{Model: m, parameters: make([]float64, n), betas: make([]float64, n*p), dropped: make([]bool, n*p)}
}

func (f *fitter) fitLocal(ctx context.Context, b Bandwidth) (err error) {
	n := len(f.z)
	switch {
	case b.Percent > 0:
		b = Bandwidth{Neighbours: neighbour.Count(b.Percent, n)}
	case b.Neighbours > n:
		f.warnf("the bandwidth %s is more than the %d samples: %dnn was used; give a narrower one", b, n, n)
		b.Neighbours = n
	case b == Bandwidth{}:
		s := newSearch(f.smoother, f.precision)
		if f.method == Heteroscedastic {
			// A local variance from fewer residuals is mostly chance.
			s.lo = min(max(s.lo, 20), s.hi)
		}
		if err := s.run(ctx); err != nil {
			return err
		}
		b.Neighbours, f.crossValidated = s.best, true
		switch s.best {
		case s.hi:
			f.warnf("cross-validation chose the widest bandwidth that it tries, %s: "+
				"the coefficients hardly vary, and mlr may do as well", b)
		case s.lo:
			f.warnf("cross-validation chose the narrowest bandwidth that it tries, %s: "+
				"the values vary over short distances, which kriging may follow better", b)
		}
	}
	f.bandwidth = b
	if f.samples, err = f.plan(ctx, indices(n), false); err != nil {
		return err
	}
	return f.iterate(ctx)
}

// iterate alternates between the regression and the weights that its residuals
// imply, until those settle. Equal weights settle at once.
func (f *fitter) iterate(ctx context.Context) error {
	for round := 1; ; round++ {
		if err := f.regress(ctx); err != nil {
			return err
		}
		if err := f.estimateSignal(ctx); err != nil {
			return err
		}
		if f.method != Heteroscedastic && !f.hasError {
			return nil
		}
		next := make([]float64, len(f.z))
		f.change = 0
		for i := range next {
			last := 1.0
			if f.precision != nil {
				last = f.precision[i]
			}
			next[i] = f.scatter.site / (f.signal[i] + f.errors[i])
			f.change = max(f.change, math.Abs(next[i]/last-1))
			if round > dampFrom {
				next[i] = math.Sqrt(next[i] * last)
			}
		}
		if f.change <= settled || round == maxRounds {
			return nil
		}
		f.precision = next
	}
}

// regress sets the residuals and ENP under the present weights.
func (f *fitter) regress(ctx context.Context) error {
	if f.samples == nil {
		f.global = newGlobal(f.design, f.precision)
		row, gamma := make([]float64, f.rank()), make([]float64, f.rank())
		for i := range f.z {
			f.sampleRow(row, i)
			s := f.global.spreadAt(row, gamma)
			f.record(f.global.window, i, row, gamma, s.signal)
		}
	} else if err := f.samples.regress(ctx, f.precision, func(w *window, i int, row []float64) {
		l := w.hat(row)
		f.record(w, i, row, w.gamma, simd.Dot(l, l))
	}); err != nil {
		return err
	}
	if f.enp = sum(f.parameters); f.samples != nil && float64(len(f.z))-f.enp < 1 {
		return engine.InputErrorf("the bandwidth %s is so narrow that the regression passes through every sample, "+
			"and its error cannot be estimated: give a wider one, or auto", f.bandwidth)
	}
	return ctx.Err()
}

// record keeps the regression at sample i, where gamma = (X'WX)⁻¹x.
func (f *fitter) record(w *window, i int, row, gamma []float64, ll float64) {
	leverage := inner(row, gamma) // every kernel is 1 at its centre
	if f.precision != nil {
		leverage *= f.precision[i]
	}
	f.residuals[i], f.parameters[i] = f.z[i]-inner(row, w.beta), 2*leverage-ll
	for j, b := range w.beta {
		f.betas[i*len(row)+j], f.dropped[i*len(row)+j] = b, w.normal.inverse[j] == 0
	}
}

func (f *fitter) estimateSignal(ctx context.Context) error {
	f.scatter = newScatter(f.design, f.residuals, f.enp, f.scatter.site)
	if f.method == Heteroscedastic && f.samples != nil {
		return f.scatter.smooth(ctx, f.samples, f.signal)
	}
	for i := range f.signal {
		f.signal[i] = f.scatter.site
	}
	return nil
}

// Package window is moving-window kriging: every place gets its own variogram,
// so that the uncertainty follows how rough the values are around it.
//
// The variogram comes from the nearest samples, or from all pairs weighted by
// their distance from the place (Harris, Charlton and Fotheringham 2010). The
// robust forms also trim outliers (Harris, Brunsdon and Charlton 2013).
// Covariates make one trend for the whole site, whose residuals are kriged.
package window

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Method is the way to a local variogram.
type Method int

const (
	// Classic uses the pairs among the nearest samples.
	Classic Method = iota
	// Weighted uses all pairs, each weighted by 1/(dᵢdⱼ)^q.
	Weighted
	// Robust is Classic on values that were winsorised in each window.
	Robust
	// Hybrid is Robust in windows that hold an outlier, and Classic elsewhere.
	Hybrid
)

// LeastSize is the fewest samples that give a usable variogram.
const LeastSize = 35

// Options vary the method. The zero value is Classic with a chosen window.
type Options struct {
	Method Method
	// Size is the number of samples in a window. At 0, cross-validation chooses.
	Size int
	// Power is the q of Weighted. Without it, cross-validation chooses.
	Power *float64
	// LocalTransform gives each robust window its own Box-Cox power, of the
	// values plus Shift, which must be positive. Results are taken back.
	LocalTransform bool
	Shift          float64
	// Azimuth and Ratio are the site's anisotropy, as in a [variogram.Term]. A
	// local variogram takes it where the nearest samples bear it out.
	Azimuth, Ratio float64
	// SillLimit is as in [variogram.Options], for every local variogram.
	SillLimit float64
	// Exact fits a variogram at every target, and kriges from its whole window.
	// Otherwise points and small cells blend the fits on a lattice, and distant
	// samples, which the near ones screen off, are left out of the equations.
	Exact bool
	// Threads bounds the goroutines of cross-validation; 0 means all cores.
	Threads int
}

// setting is how local a model is.
type setting struct {
	size  int
	power float64
}

// Model is a fitted moving-window model. It is an [engine.Predictor].
type Model struct {
	samples engine.Samples
	opts    Options
	setting
	tree *neighbour.Tree
	spacing
	plain *layer
	// powers holds the layer of each step of the Box-Cox power.
	powers []func() *layer
	// frames holds the ground's, and then that of the site's anisotropy, if any.
	frames  []*frame
	lattice *lattice
	// everywhere is the one fit of a model that is not local.
	everywhere func() *local
	warnings   []string
}

// Fit prepares the method for samples at distinct places. It keeps their
// slices, which must not change afterwards.
func Fit(ctx context.Context, samples engine.Samples, opts Options) (*Model, error) {
	if err := cmp.Or(samples.Check(), opts.Check(samples)); err != nil {
		return nil, err
	}
	m := &Model{samples: samples, opts: opts, tree: neighbour.New(samples.X, samples.Y)}
	var err error
	m.spacing, err = measureSpacing(samples, m.tree)
	if err = cmp.Or(err, m.prepareLayers()); err != nil {
		return nil, err
	}
	m.frames = []*frame{newFrame(samples, axes{})}
	if opts.Ratio != 0 && opts.Ratio != 1 {
		m.frames = append(m.frames, newFrame(samples, axes{opts.Azimuth, opts.Ratio}))
	}
	if m.candidates()[0].power > 0 && samples.Len() <= maxPool {
		for _, f := range m.frames {
			f.pairs = newPairTable(m.plain, f, m.shares)
		}
	}
	if m.setting, err = m.choose(ctx); err != nil {
		return nil, err
	}
	m.lattice = newLattice(samples)
	m.everywhere = sync.OnceValue(func() *local {
		l := m.newFitter().fit(place{x: samples.X[0], y: samples.Y[0], heldOut: none, whole: true}, m.setting)
		l.unseen = 0 // as in global kriging
		return l
	})
	if m.plain.trend().dropped > 0 {
		m.warnings = append(m.warnings, "some covariates are constant or follow from the others at the samples, and add nothing to the trend: leave them out")
	}
	if opts.Method == Weighted && m.power > 0 && samples.Len() > maxPool {
		m.warnings = append(m.warnings, fmt.Sprintf("with more than %d samples, each weighted variogram uses the nearest %d; map parts of the site separately to use all", maxPool, nearPool))
	}
	return m, nil
}

// Check returns the error that [Fit] would give for these options and samples.
func (opts Options) Check(samples engine.Samples) error {
	switch n := samples.Len(); {
	case opts.Method < Classic || opts.Method > Hybrid:
		return engine.InputErrorf("there is no moving-window method %d", opts.Method)
	case n < LeastSize+len(samples.Covariates):
		return engine.TooFewSamplesErrorf("%d samples are too few for local variograms, which need %d and one more for each covariate: use ked", n, LeastSize)
	case opts.Size != 0 && opts.Size < LeastSize:
		return engine.InputErrorf("a window of %d samples is too small for a variogram: give it %d or more", opts.Size, LeastSize)
	case opts.Power != nil && !(*opts.Power >= 0 && *opts.Power <= maxPower):
		return engine.InputErrorf("the power of the weights is %v: it must be from 0 to %d", *opts.Power, maxPower)
	case !(opts.Ratio >= 0 && opts.Ratio <= 1 && math.Abs(opts.Azimuth) <= 360):
		return engine.InputErrorf("the anisotropy has ratio %v and azimuth %v: they must be from 0 to 1, and from -360 to 360", opts.Ratio, opts.Azimuth)
	case opts.LocalTransform && opts.Method != Robust && opts.Method != Hybrid:
		return engine.InputErrorf("only the robust methods can transform each window")
	case opts.LocalTransform && !(slices.Min(samples.Z)+opts.Shift > 0):
		return engine.InputErrorf("local transforms need positive values, but the least is %v", slices.Min(samples.Z)+opts.Shift)
	}
	return nil
}

// evenly returns at most count evenly spaced indices below n.
func evenly(n, count int) []int {
	indices := make([]int, min(n, count))
	for k := range indices {
		indices[k] = k * n / len(indices)
	}
	return indices
}

func everySample(n int) []int { return evenly(n, n) }

// Size returns the number of samples in a window: for Weighted, all.
func (m *Model) Size() int { return m.size }

// Power returns the q of Weighted, and otherwise 0.
func (m *Model) Power() float64 { return m.power }

// Warnings returns a sentence for each rescue or shortcut that the fit needed.
func (m *Model) Warnings() []string { return m.warnings }

// Coefficients returns the trend's intercept and then a slope per covariate.
// Each window corrects the intercept. Under local transforms there is no one
// trend, and the result is nil.
func (m *Model) Coefficients() []float64 {
	if m.opts.LocalTransform {
		return nil
	}
	return m.plain.coefficients()
}

// Variogram returns the variogram of a model that has the same one everywhere,
// since its window holds all samples or its power is 0.
func (m *Model) Variogram() (v variogram.Model, global bool) {
	if !m.isGlobal() {
		return v, false
	}
	return m.everywhere().variogram(), true
}

func (m *Model) isGlobal() bool { return m.spans(m.setting) }

// spans reports whether a setting gives one variogram for the whole site.
func (m *Model) spans(s setting) bool { return s.size == m.samples.Len() && s.power == 0 }

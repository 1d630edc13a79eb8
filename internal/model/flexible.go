package model

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
)

// checkFlexible refuses the options that the flexible transform cannot honour.
func (p Settings) checkFlexible() error {
	_, whole := p.givenVariogram()
	switch {
	case p.Transform != Flexible:
	case !p.Method.flexes:
		return engine.InputErrorf("--transform flexible does not work with --method %s: use ked, ok, ck or cmck, or leave --transform out", p.Method.Name)
	case p.wls:
		return engine.InputErrorf("--transform flexible draws its variograms by likelihood: leave out --fit wls, or use --transform log")
	case !p.spec.IsZero() && !whole:
		return engine.InputErrorf("--transform flexible chooses the variogram's form itself: give a --variogram with all its numbers or none at all, or use --transform log")
	}
	return nil
}

// takesFlexible reports whether the transform is flexible. Unasked, it is wherever
// the samples allow, unless the user has had a say in the variogram.
func (f *fitting) takesFlexible() (bool, error) {
	if f.Transform == Flexible {
		return true, flexible.Check(f.samples)
	}
	if f.Transform != "" && f.Transform != Auto || f.named || !f.Method.flexes || !f.spec.IsZero() || f.wls || flexible.Check(f.samples) != nil {
		return false, nil //nolint:nilerr // a named transform takes such samples
	}
	if f.Memory != nil && f.Memory.IsWhole() {
		// Shards that were fitted under a named transform go on under it.
		if drawn, err := f.Memory.Get(memoryKey(f.samples.Len(), "posterior", Flexible)); drawn == nil {
			return false, err
		}
	}
	f.model.choseTransform(string(Flexible), "it follows the samples' own distribution, and allows for being unsure of it")
	return true, nil
}

func (f *fitting) drawFlexible() (*flexible.Posterior, error) {
	return remember(f, "posterior", func() (*flexible.Posterior, error) {
		opts := flexible.Options{Threads: f.Threads}
		if v, given := f.givenVariogram(); given {
			opts.Variogram = &v
		}
		return flexible.Draw(f.ctx, f.samples, opts)
	})
}

// fitFlexible is fitKriging under the flexible transform.
func (f *fitting) fitFlexible() (*flexible.Model, error) {
	opts := f.krigingOptions()
	opts.Rough = !f.exact
	if err := opts.Check(f.samples); err != nil {
		return nil, err
	}
	posterior, err := f.drawFlexible()
	if err != nil {
		return nil, err
	}
	m, err := posterior.Krige(f.samples, opts)
	if err != nil {
		return nil, err
	}
	f.explainCensored()
	measured := f.samples
	scores, typical := m.Typical()
	if f.samples = scores; f.autoNeighbours {
		if opts.Neighbours, err = f.crossValidateNeighbours(typical.Variogram(), opts); err != nil {
			return nil, err
		}
		if m, err = posterior.Krige(measured, opts); err != nil {
			return nil, err
		}
		_, typical = m.Typical()
	}
	if _, given := f.givenVariogram(); !given {
		f.model.choseVariogram(typical.Variogram().Rounded(), "it is typical of those that fit the samples; the results allow for the others too")
	}
	f.recordKriging(typical, opts)
	if f.model.Field.Flexible = m; len(m.Spikes()) > 0 {
		f.model.chose("spikes", fmt.Sprint(len(m.Spikes())), "so many samples are far above ordinary neighbours, as from scattered debris, so ground without such a sample may hold them too")
	}
	return m, nil
}

// explainCensored records how the flexible transform takes what was not measured.
func (f *fitting) explainCensored() {
	const why = "each is known only to lie %s, so it is estimated from the samples around it, and its uncertainty is carried into the results"
	below, above := countCensored(f.samples)
	if below > 0 {
		f.model.chose("non-detects", "modelled", fmt.Sprintf(why, "between zero and its limit"))
	}
	if above > 0 {
		f.model.chose("values above a limit", "modelled", fmt.Sprintf(why, "above its limit"))
	}
	if slices.Contains(f.samples.Z, 0) {
		f.model.chose("zeros", "modelled", "zero has no logarithm, so each is taken to lie below half the least other value")
	}
}

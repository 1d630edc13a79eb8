package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
)

// checkSupports refuses a method that cannot take the samples as they are.
func (p Settings) checkSupports(s engine.Samples) error {
	const those = "ked, ck, ok or sk"
	switch {
	case s.Depths == nil && p.spec.HasVertical():
		return engine.InputErrorf("--variogram has a vertical range, which needs --depths: give the layers, or leave vertical= out")
	case p.Method.TakesDepth:
	case s.Depths != nil:
		return engine.InputErrorf("method %s works on one layer: leave out --depths and pick the layer with --where, or use %s", p.Method.Name, those)
	case s.Composites != nil:
		return engine.InputErrorf("method %s takes every sample for a point, and these are composites: use %s", p.Method.Name, those)
	case s.Secondary != nil:
		return engine.InputErrorf("method %s cannot use --secondary: use ked, ck or ok", p.Method.Name)
	}
	return nil
}

// checkNamed refuses, now that the transform is not the flexible one, what only that can do.
func (f *fitting) checkNamed() error {
	s := f.samples
	if s.Secondary != nil {
		if err := flexible.Check(s); err != nil {
			return fmt.Errorf("--secondary needs the default model, but %w", err)
		}
		return engine.InputErrorf("--secondary needs the default model, which fits each variable's scale and their variograms together: " +
			"leave out --transform, --variogram and --fit, and use --method ked, ck or ok")
	}
	switch {
	case s.Composites == nil || f.Transform == None:
	case f.Transform == Log || f.Transform == BoxCox:
		return engine.InputErrorf("a composite is a mean of values, not of their logarithms or powers, so --transform %s cannot take it: leave --transform out, or use none", f.Transform)
	default:
		f.Transform = None
		f.model.choseTransform("none", "composites are means of values, which only the flexible transform can otherwise allow for")
	}
	return nil
}

// withProfile lets each variable's mean change with depth, unless the mean or the variogram is the user's.
func (p Settings) withProfile(s engine.Samples) engine.Samples {
	if _, given := p.givenVariogram(); given || p.Method.KnownMean || s.Depths == nil {
		return s
	}
	s.Profile, s.Secondary = profileOf(s.Depths), slices.Clone(s.Secondary)
	for k, other := range s.Secondary {
		s.Secondary[k].Profile = profileOf(other.Depths)
	}
	return s
}

// profileOf returns the depths at which the mean may bend: from the shallowest
// samples to the deepest, with like numbers of samples between them.
func profileOf(depths []engine.Depth) (knots []float64) {
	const perStep, mostSteps = 25, 14
	if len(depths) == 0 {
		return nil
	}
	depths = slices.SortedFunc(slices.Values(depths), func(a, b engine.Depth) int {
		return cmp.Or(cmp.Compare(a.Middle(), b.Middle()), cmp.Compare(a.Top, b.Top))
	})
	// The few deepest samples do not stretch the last step.
	last, steps := (len(depths)-1)*99/100, max(1, min(len(depths)/perStep, mostSteps))
	for k := range steps + 1 {
		// Samples cannot tell apart two depths that lie within half their thickness.
		at := depths[k*last/steps]
		if knots == nil || at.Middle()-knots[len(knots)-1] > max(0.45*at.Thickness(), (depths[last].Middle()-knots[0])/100) {
			knots = append(knots, at.Middle())
		}
	}
	if len(knots) < 2 {
		return nil
	}
	return knots
}

// allVariables counts the samples of all of them.
func allVariables(s engine.Samples) int {
	n := s.Len()
	for _, other := range s.Secondary {
		n += other.Len()
	}
	return n
}

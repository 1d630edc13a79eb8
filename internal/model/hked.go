package model

import (
	"fmt"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/hked"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// krigeWithLocalVariance calibrates the variance of points on their errors.
// How much of it averages out of a block is still the variogram's to say, so
// that has its rivals as under ked.
func krigeWithLocalVariance(f *fitting) error {
	k, err := f.fitKriging()
	if err != nil {
		return err
	}
	_, given := f.givenVariogram()
	opts := hked.Options{Way: f.hked, NearOnly: !given, Threads: f.Threads}
	m, err := hked.Fit(f.ctx, f.samples, k, opts)
	if err != nil {
		return err
	}
	if err := f.use(m); err != nil {
		return err
	}
	opts.Way = m.Way()
	err = f.doubt(func(rival *kriging.Model) (engine.Predictor, error) {
		return hked.Fit(f.ctx, f.samples, rival, opts)
	})
	if err != nil {
		return err
	}
	if m.Strength() == 0 {
		f.model.chose("local variance", "constant", "no local variance predicts the size of the errors clearly better")
		f.model.note("the samples show no clear change of variance across the site, so hked uses one variance, as ked does")
		return nil
	}
	way := string(m.Way())
	if m.Neighbours() > 0 {
		way += fmt.Sprintf(" from %d neighbours", m.Neighbours())
	}
	f.model.chose("local variance", fmt.Sprintf("%s, strength %v", way, m.Strength()), "it best predicts the size of each sample's error from the others")
	return nil
}

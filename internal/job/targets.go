package job

import (
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// targetSet is the cells, the parcels or the points of a run.
type targetSet interface {
	// files names every output that predict may stage.
	files() []string
	// predict stages the outputs, taking the given share of the run's remaining time.
	predict(r *run, fitted *model.Model, share float64) error
}

// prepareTargets does everything about the targets that can fail on bad input,
// so that nobody waits for a fit to hear of it.
func (r *run) prepareTargets(s *site, v *survey) ([]targetSet, error) {
	var sets []targetSet
	for _, layer := range []*source{s.parcels, s.points} {
		if layer == nil {
			continue
		}
		features, err := r.newFeatures(s, v, layer)
		if err != nil {
			return nil, err
		}
		sets = append(sets, features)
	}
	cells, err := r.chooseGrid(s)
	if err != nil {
		return nil, err
	}
	if cells != nil {
		sets = append(sets, r.newRasters(v, *cells))
	}
	for _, set := range sets {
		if err := r.out.Reserve(set.files()...); err != nil {
			return nil, err
		}
	}
	return sets, r.planContours(cells != nil)
}

// level is a threshold or a quantile. Its text, as typed, names its outputs.
type level struct {
	text  string
	value float64
}

func (r *run) levels(o *option.Option) []level {
	var levels []level
	for _, text := range r.Values[o] {
		value, _ := option.ParseNumber(text)
		levels = append(levels, level{text, value})
	}
	return levels
}

func (r *run) readSamplesAndTargets() (*survey, []targetSet, error) {
	site, survey, err := r.readSamples()
	if err != nil {
		return nil, nil, err
	}
	targets, err := r.prepareTargets(site, survey)
	return survey, targets, err
}

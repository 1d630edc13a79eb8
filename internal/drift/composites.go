package drift

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// Over gives the rows that are composites their areas. The list may be nil.
func (s *Sampled) Over(composites []engine.Composite) { s.composites = composites }

// support returns a row's area, or else its point.
func (s *Sampled) support(row int) engine.Support {
	if s.composites != nil && s.composites[row].Aliquots > 0 {
		return s.composites[row].Area
	}
	return engine.Point(s.points[row][0], s.points[row][1])
}

// KeepComplete leaves out the sources that lack a value at any of the rows.
func (s *Sampled) KeepComplete(rows []int) {
	s.sources = slices.DeleteFunc(s.sources, func(source sampledSource) bool { return slices.ContainsFunc(rows, source.missing) })
}

// averageComposites replaces the terms at the centres of composites by their areas' means.
// It comes before the terms of layers, which are means from the start.
func (d *design) averageComposites(s *Sampled, rows []int) error {
	if s.composites == nil || len(d.Covariates) == 0 {
		return nil
	}
	fields, err := d.Fields(s.layer)
	if err != nil {
		return err
	}
	reader, err := d.NewReader()
	if err != nil {
		return err
	}
	defer reader.Close()
	centred := 0
	for i, row := range rows {
		area := s.support(row)
		if area.IsPoint() {
			continue
		}
		batch, err := reader.Features([]engine.Support{area}, fields, rows[i:i+1])
		if err != nil {
			return err
		} else if batch.Status[0]&Empty != 0 {
			centred++
			continue
		}
		for term, mean := range batch.Targets[0].Covariates {
			d.Covariates[term].Values[i] = mean
		}
	}
	if centred > 0 {
		d.warn("%d of the composites lie mostly in classes that no sample has, and are given the covariates at their centres: take a sample in those classes", centred)
	}
	return nil
}

package simulate

import (
	"errors"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// set is one kind of target in one folder: "" for the top, or a layer's.
type set struct {
	// features is nil for the cells.
	features *target.Features
	folder   string
}

// setsOf lists the sets that are predicted.
func setsOf(targets *target.Targets) (sets []set) {
	folders := []string{""}
	if layers := targets.Layers(); layers != nil {
		folders = list.Map(layers, func(l depth.Layer) string { return l.Folder })
	}
	for _, f := range targets.Features {
		if !f.Parcels {
			sets = append(sets, set{f, ""})
		}
		for i := 0; f.Parcels && i < len(folders); i++ {
			sets = append(sets, set{f, folders[i]})
		}
	}
	for i := 0; targets.Cells != nil && i < len(folders); i++ {
		sets = append(sets, set{nil, folders[i]})
	}
	return sets
}

func (s set) in(out output.Folder) output.Folder {
	if s.folder == "" {
		return out
	}
	return out.Sub(s.folder)
}

// sinks take the realisations as they stream past.
type sinks struct {
	tables map[set]*table
	sums   map[set]*areas
	// stacks are by the features, if there are layers.
	stacks map[*target.Features]*stack
	// byFolder has the parcels' sums, and then the cells'.
	byFolder     map[string][]*areas
	squareMetres float64
}

// openSinks returns some to close, even with an error.
func (a analysis) openSinks(targets *target.Targets, out output.Folder, squareMetres float64) (s *sinks, err error) {
	s = &sinks{map[set]*table{}, map[set]*areas{}, map[*target.Features]*stack{}, map[string][]*areas{}, squareMetres}
	for _, own := range setsOf(targets) {
		f, sum := own.features, &areas{targets: "cells", thresholds: a.targets.Question.Thresholds, realisations: a.realisations}
		if f != nil {
			sum.targets = f.Noun + "s"
			if s.tables[own], err = openTable(own.in(out), realisationsFile(f), a.stored(a.realisations)); err != nil {
				return s, err
			}
		}
		if sum.over, s.sums[own] = sum.zeros(), sum; f != nil && !f.Parcels {
			continue
		}
		if s.byFolder[own.folder] = append(s.byFolder[own.folder], sum); own.folder == "" || s.stacks[f] != nil {
			continue
		}
		stack, err := newStack(*sum, out)
		if err != nil {
			return s, err
		}
		s.stacks[f], s.byFolder[""] = stack, append(s.byFolder[""], &stack.areas)
	}
	return s, nil
}

func (s *sinks) close() (err error) {
	for _, t := range s.tables {
		err = errors.Join(err, t.close())
	}
	for _, stack := range s.stacks {
		err = errors.Join(err, stack.close())
	}
	return err
}

// of starts on a set.
func (s *sinks) of(f *target.Features, layer *depth.Layer) target.Sink {
	own, stack := set{features: f}, s.stacks[f]
	if layer != nil {
		own.folder = layer.Folder
		stack.rewind()
	}
	sum, table := s.sums[own], s.tables[own]
	return func(rows []int, sizes []float64, predictions []engine.Prediction) func() error {
		part, lines := sum.part(predictions, sizes, s.squareMetres), table.lines(rows, predictions)
		if layer == nil {
			return func() error { sum.add(part); return table.write(lines) }
		}
		marks := stack.mark(predictions)
		return func() error {
			sum.add(part)
			stack.whole = max(stack.whole, sum.whole)
			return errors.Join(table.write(lines), stack.add(layer, part, marks, sizes, s.squareMetres))
		}
	}
}

// conclude works out the totals.
func (s *sinks) conclude(layers []depth.Layer, dugTo, unitCost level.Level) {
	for _, layer := range layers {
		for _, sum := range s.byFolder[layer.Folder] {
			sum.conclude(layer.Thickness(), level.Level{})
		}
	}
	for _, stack := range s.stacks {
		stack.conclude(depth.Whole(layers), unitCost)
	}
	for i := 0; layers == nil && i < len(s.byFolder[""]); i++ {
		s.byFolder[""][i].conclude(dugTo.Value, unitCost)
	}
}

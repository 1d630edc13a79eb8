package inspect

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// suggestLayers gives an analyte the option --depths if it was sampled at several
// depths in one spot, and warns of what a run with that would.
func (r *Report) suggestLayers(a *Analyte, settings survey.Settings, table *lab.Table) error {
	if len(a.Depths) < 2 && table.Layer.Heights() == nil || a.Used+len(a.Skipped) >= a.Count {
		return nil
	}
	_, request, err := command.Alone(a.options, table, a.Name)
	if err != nil {
		return err
	}
	settings.InDepth = true
	log := new(note.Log)
	site, err := survey.Open(settings, log)
	var s *survey.Survey
	if err == nil {
		s, err = survey.Read(site, []survey.Request{request}, log)
	}
	if errors.Is(err, engine.ErrInput) {
		r.Warnings = append(r.Warnings, "--depths would be refused: "+err.Error())
		return nil
	} else if err != nil {
		return err
	}
	if samples := s.Analytes[0]; samples.Counts.Boreholes < samples.Len() && samples.Len() >= enoughToFit {
		a.options[command.OptDepths] = []string{strings.Join(list.Map(boundaries(samples.Depths), func(d float64) string { return strconv.FormatFloat(d, 'f', -1, 64) }), ",")}
		r.Notes = append(r.Notes, slices.DeleteFunc(log.Notes, func(n string) bool { return slices.Contains(r.Notes, n) || slices.Contains(r.LeftOut, n) })...)
		r.Warnings = append(r.Warnings, slices.DeleteFunc(log.Warnings, func(w string) bool { return slices.Contains(r.Warnings, w) || slices.Contains(r.LeftOut, w) })...)
	}
	return nil
}

// boundaries are the samples' own if they are few, and otherwise round ones, from the surface to the deepest sample.
func boundaries(depths []engine.Depth) []float64 {
	const few = 7
	own, deepest := []float64{0}, depth.Span(depths).Bottom
	for _, d := range depths {
		own = append(own, d.Bottom)
	}
	if slices.Sort(own); len(slices.Compact(slices.Clone(own))) <= few {
		return slices.Compact(own)
	}
	return append(slices.DeleteFunc([]float64{0, 0.3, 0.6, 1, 2, 3, 5, 10, 20}, func(d float64) bool { return d > 0.85*deepest }), deepest)
}

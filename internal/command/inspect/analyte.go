package inspect

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Analyte describes one analyte's results as they are before any is merged.
type Analyte struct {
	Name string `json:"name"`
	// Known is false for a column of numbers whose heading names no chemical and no unit.
	Known bool   `json:"known"`
	Unit  string `json:"unit"`
	// Count includes the non-detects and the results over range.
	Count      int `json:"count"`
	NonDetects int `json:"nondetects"`
	OverRange  int `json:"over_range"`
	// Detected spans the measured values, and Limits those of the non-detects. Either may be nil.
	Detected *Range  `json:"detected"`
	Limits   *Range  `json:"detection_limits"`
	Depths   []Depth `json:"depths"`
	// Used counts the samples that predict would map, one to a spot.
	Used     int              `json:"samples_used"`
	Skipped  []survey.Skipped `json:"skipped"`
	Warnings []string         `json:"warnings"`
	Notes    []string         `json:"notes"`
	// Error is why predict would refuse it, with the remedy.
	Error string `json:"error,omitempty"`

	// options are those of a run of it alone.
	options option.Values
	// measured counts the used samples that are not censored. It is 0 if all used ones are equal.
	measured int
}

// Range is the least and the greatest of some values.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

func (r *Range) with(value float64) *Range {
	if r == nil {
		return &Range{value, value}
	}
	r.Min, r.Max = min(r.Min, value), max(r.Max, value)
	return r
}

// Depth counts the results of one interval, which is spelt as in the file.
type Depth struct {
	Top    string `json:"top"`
	Bottom string `json:"bottom"`
	Count  int    `json:"count"`
}

// read goes as far as predict does before it fits. Without a site it stops at the results.
func (a *Analyte) read(site *survey.Site, table *lab.Table, request survey.Request) error {
	results, err := table.Read(request.Name, request.Reading)
	if err != nil {
		return err
	}
	log := note.New(func(kind note.Kind, text string) {
		if kind == note.Note {
			a.Notes = append(a.Notes, text)
		} else if site == nil || !strings.HasPrefix(text, fmt.Sprintf("%v: skipped ", site.Samples)) { // Skipped has those
			a.Warnings = append(a.Warnings, text)
		}
	})
	err = results.FillLimits(request.DetectionLimit)
	if a.count(table, results); err != nil || site == nil {
		log.Add(results.Warnings, results.Notes)
		return err
	}
	s, err := survey.Read(site, []survey.Request{request}, log)
	if err != nil {
		return err
	}
	samples := s.Analytes[0]
	a.Used, a.Skipped = samples.Len(), append(a.Skipped, samples.Counts.Skipped...)
	varies := slices.Min(samples.Z) < slices.Max(samples.Z)
	for i := range samples.Z {
		if varies && !samples.NonDetect[i] && !samples.OverRange[i] {
			a.measured++
		}
	}
	return nil
}

func (a *Analyte) count(table *lab.Table, results *lab.Results) {
	a.Unit = results.Unit
	tops, bottoms := cellsOf(results.Layer, table.Columns(lab.Top)), cellsOf(results.Layer, table.Columns(lab.Bottom))
	indices := map[Depth]int{}
	for i, value := range results.Values {
		switch {
		case results.NonDetect[i]:
			if a.NonDetects++; !math.IsNaN(value) {
				a.Limits = a.Limits.with(value)
			}
		case math.IsNaN(value):
			continue
		case results.OverRange[i]:
			a.OverRange++
		default:
			a.Detected = a.Detected.with(value)
		}
		a.Count++
		if depth := (Depth{Top: tops[i], Bottom: bottoms[i]}); depth != (Depth{}) {
			if _, seen := indices[depth]; !seen {
				indices[depth], a.Depths = len(a.Depths), append(a.Depths, depth)
			}
			a.Depths[indices[depth]].Count++
		}
	}
}

// cellsOf returns each row's first cell among some columns.
func cellsOf(layer *gisio.Layer, columns []string) []string {
	cells := make([]string, layer.Len())
	for _, name := range columns {
		texts, _ := layer.Texts(name) // a heading that comes twice gives none
		for i, text := range texts {
			cells[i] = cmp.Or(cells[i], text)
		}
	}
	return cells
}

// Package result is what a run found, as plain data. run.json, the summary and
// the report are all read off it.
package result

import (
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Result is that of one analyte.
type Result struct {
	Site *survey.Site
	// Analyte is nil for a command that reads none.
	Analyte *survey.Analyte
	Counts  survey.Counts
	// Files were read besides the survey's.
	Files    []string
	Question Question

	Model Model
	// RivalLeague is that of --method auto, where it is only compared with the model.
	RivalLeague []model.Standing
	// Fallbacks counts, by fast path, the targets that were redone the slow way.
	Fallbacks map[string]int64
	// Review and Check are made only for a report.
	Review model.Review
	Check  *model.Check

	// Features has the parcels, then the points. Cells is nil without maps.
	Features []*Features
	Cells    *Cells
	// Tallies has an entry for each of "cells", "parcels" and "points" that was predicted.
	Tallies map[string]*Tally
	// Layers has, from the top down, the results on the cells and parcels of a run in
	// depth. Each of them has its Layer. Digs has an entry for each limit.
	Layers []*Result
	Layer  *Layer
	Digs   []*Dig
	// Simulation is set by the simulate command.
	Simulation *Simulation
}

// Of starts the result of an analyte.
func Of(a *survey.Analyte, q Question) *Result {
	return &Result{Site: a.Site, Analyte: a, Counts: a.Counts, Question: q, Tallies: map[string]*Tally{}}
}

// Question is what the user asks of every target.
type Question struct {
	Thresholds, Quantiles []level.Level
	Confidence            float64
	// NoVariance is set if the method gives no probabilities.
	NoVariance bool
}

// Rule returns what targets are classed by. It has the thresholds that get a probability.
func (q Question) Rule(units geo.Units) verdict.Rule {
	rule := verdict.Rule{Confidence: q.Confidence, LengthUnit: units.Length()}
	if !q.NoVariance {
		rule.Limits = q.Thresholds
	}
	return rule
}

// Simulation is the part of a result that realisations give.
type Simulation struct {
	Realisations int     `json:"realisations"`
	Seed         uint64  `json:"seed"`
	Totals       []Total `json:"totals"`
}

// Total is the distribution of an area, a volume or a cost over one limit.
type Total struct {
	Targets   string  `json:"targets"`
	Threshold string  `json:"threshold"`
	Quantity  string  `json:"quantity"`
	Mean      float64 `json:"mean"`
	Median    float64 `json:"median"`
	Q05       float64 `json:"q05"`
	Q95       float64 `json:"q95"`
	// Whole is the quantity if every target were over the limit.
	Whole float64 `json:"whole"`
}

// Package inspect is the command that shows how a file of samples is read. It writes no file.
package inspect

import (
	"errors"
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

var (
	optFile = &option.Option{
		Name: "samples", Group: "Samples", Kind: option.PointLayer, Placeholder: "FILE", Positional: true, Required: true,
		Label: "Samples", Help: "The point layer or table to look at.",
	}
	// OptJSON asks for [Report.WriteJSON].
	OptJSON = &option.Option{Name: "json", Group: "Output", Kind: option.Switch, Label: "JSON", Help: "Write JSON, for programs."}

	readingOptions = slices.Concat([]*option.Option{command.OptLayer, command.OptWhere, command.OptX, command.OptY, command.OptCRS, command.OptDetectionLimit}, command.LabOptions, []*option.Option{command.OptDepthUnit})
	// Options are the file, and those of predict that say how it is read.
	Options = slices.Concat([]*option.Option{optFile}, readingOptions, []*option.Option{OptJSON})
)

// Examples are for the help and the man page.
var Examples = []command.Example{
	{Purpose: "See how a laboratory's file is read", Arguments: "inspect lab.xlsx"},
	{Purpose: "With the coordinates in another table", Arguments: "inspect results.csv --locations boreholes.csv"},
	{Purpose: "Name a column whose heading is not recognised", Arguments: "inspect lab.csv --column analyte=Test --json"},
}

// Report says how a file is read. Later versions of its JSON only add keys.
type Report struct {
	Version int    `json:"version"`
	File    string `json:"file"`
	// Layout is "long" with a row for each result, and "wide" with a column for each analyte.
	Layout string `json:"layout"`
	// Rows counts those that are samples, and Located those of them with a place.
	Rows    int    `json:"rows"`
	Located int    `json:"located"`
	CRS     string `json:"crs"`
	// Error is why predict would refuse the whole file.
	Error    string     `json:"error,omitempty"`
	Columns  []Column   `json:"columns"`
	Analytes []*Analyte `json:"analytes"`
	LeftOut  []string   `json:"left_out"`
	Warnings []string   `json:"warnings"`
	Notes    []string   `json:"notes"`
	// Predict is a line for this system's shell, or "" if nothing can be mapped.
	Predict string `json:"predict"`
}

// Examine returns an error only for a wrong option, or a file that cannot be read even as a table.
func Examine(given option.Values) (*Report, error) {
	if err := given.Require(Options); err != nil {
		return nil, err
	}
	v := maps.Clone(given)
	v[command.OptSamples] = v[optFile]
	settings, err := command.SiteSettings(v)
	if err != nil {
		return nil, err
	}
	r := &Report{Version: 1, File: settings.Samples, Layout: "wide", Analytes: []*Analyte{}}
	site, table, err := r.open(settings)
	if err != nil {
		return nil, err
	}
	var names []string
	r.Columns, names = describeColumns(table)
	known := table.Analytes()
	for _, name := range names {
		own, request, err := command.Alone(v, table, name)
		if err != nil {
			return nil, err
		}
		a := &Analyte{Name: name, Known: slices.Contains(known, name), Depths: []Depth{}, Skipped: []survey.Skipped{}, Warnings: []string{}, Notes: []string{}, options: own}
		if err := a.read(site, table, request); errors.Is(err, engine.ErrInput) || errors.Is(err, engine.ErrTooFewSamples) {
			a.Error = err.Error()
		} else if err != nil {
			return nil, err
		}
		r.Analytes = append(r.Analytes, a)
	}
	if best := bestToMap(r.Analytes); best != nil {
		if err := r.suggestLayers(best, settings, table); err != nil {
			return nil, err
		}
		r.Predict = predictLine(best)
	}
	return r, nil
}

// open returns no site if predict would refuse the file.
func (r *Report) open(settings survey.Settings) (site *survey.Site, table *lab.Table, err error) {
	log := &note.Log{}
	switch site, err = survey.Open(settings, log); {
	case err == nil:
		table = site.Table
	case !errors.Is(err, engine.ErrInput):
		return nil, nil, err
	default:
		r.Error = err.Error()
		if table, err = survey.OpenTable(settings, log); err != nil {
			return nil, nil, err
		}
	}
	if r.Rows = table.Layer.Len(); table.IsLong() {
		r.Layout = "long"
	}
	for _, g := range table.Layer.Geometries {
		if g != nil {
			r.Located++
		}
	}
	if r.Located == 0 && settings.Locations == "" {
		r.Error += ". If the coordinates are in another table, add --locations FILE"
	}
	if crs := table.Layer.CRS; !crs.IsZero() && !settings.Planar {
		r.CRS = crs.String()
	}
	r.LeftOut = append([]string{}, table.Warnings...)
	r.Notes = append([]string{}, slices.DeleteFunc(log.Notes, func(text string) bool { return slices.Contains(r.LeftOut, text) })...)
	r.Warnings = append([]string{}, slices.DeleteFunc(log.Warnings, func(warning string) bool { return slices.Contains(r.LeftOut, warning) })...)
	return site, table, nil
}

package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// readAnalyte reads the samples, and the readings of their secondary variables.
func readAnalyte(site *Site, request Request, log *note.Log) (*Analyte, error) {
	all, err := site.readAllRows(request, log)
	if err != nil {
		return all, err
	}
	readings, err := all.readSecondaryRows()
	if err != nil {
		return nil, err
	}
	v, err := all.settle(readings)
	if err != nil {
		return v, err
	}
	v.pointOutExtremes()
	for _, rows := range readings {
		if err := v.addSecondary(rows); err != nil {
			return nil, err
		}
	}
	return v, nil
}

// settle makes samples of rows: it reads their covariates, leaves out the rows
// that lack any or the value, and merges duplicates.
func (v *Analyte) settle(readings []*Analyte) (*Analyte, error) {
	all, site := v, v.Site
	points := make([]orb.Point, all.Len())
	for i := range points {
		points[i] = orb.Point{all.X[i], all.Y[i]}
	}
	spec := drift.Spec{Sources: site.settings.Covariates, Degree: site.settings.Degree, CRS: site.CRS, AssumedCRS: site.Samples.CRS, DoubtDecay: v.request.TakesPriors}
	sampled, err := drift.Sample(spec, all.Source.Layer, points)
	if err != nil {
		return nil, err
	}
	sampled.Over(all.Composites)
	rows, err := all.usableRows(sampled, readings)
	if errors.Is(err, engine.ErrTooFewSamples) {
		return all.Part(nil), err
	} else if err != nil {
		return nil, err
	}
	v = all.Part(rows)
	v.substituteNonDetects()
	v.countOverRange()
	if err := v.settleTrend(sampled); err != nil {
		return nil, err
	}
	if err := v.mergeDuplicates(); err != nil {
		return nil, err
	}
	if v.Counts.Merged > 0 && v.request.Duplicates == Max {
		// A class may have gone with the samples that were left out.
		if err := v.settleTrend(sampled); err != nil {
			return nil, err
		}
	}
	v.Counts.Read, v.Counts.Used = all.Len(), v.Len()
	v.countComposites()
	if err := v.censorNonDetects(); err != nil {
		return v, err
	}
	v.censorOverRange()
	v.fitDecay()
	v.Log.Warn(v.Trend.Warnings...)
	v.Log.Choices = append(v.Log.Choices, v.Trend.Choices()...)
	return v, nil
}

func (v *Analyte) settleTrend(sampled *drift.Sampled) (err error) {
	if v.Trend, err = sampled.Trend(v.Rows); err != nil {
		return err
	}
	// Merging duplicates writes to the values, so they are copied.
	v.Covariates = nil
	for _, c := range v.Trend.Covariates {
		v.Covariates = append(v.Covariates, engine.Covariate{Name: c.Name, Values: slices.Clone(c.Values), Prior: c.Prior})
	}
	return nil
}

// readRows returns every row of a source, with NaN for what is missing.
func readRows(site *Site, file *Source, table *lab.Table, request Request, log *note.Log) (*Analyte, error) {
	results, err := table.Read(request.Name, request.Reading)
	if err != nil {
		return nil, err
	}
	if err := results.FillLimits(request.DetectionLimit); err != nil {
		if request.MayBeTooFew {
			// Nothing was detected, and nothing says below what.
			return &Analyte{Name: results.Field, Unit: results.Unit, Site: site, Source: file, Log: log}, engine.TooFewSamplesErrorf("%v", err)
		}
		return nil, err
	}
	log.Add(results.Warnings, results.Notes)
	source := new(*file)
	source.Layer = results.Layer
	all := &Analyte{
		Name: results.Field, Unit: results.Unit, Site: site, Source: source, Log: log, request: request, rejected: results.Rejected,
		Reported: results.Values, NonDetect: results.NonDetect, OverRange: results.OverRange,
	}
	all.Z, all.Depths = results.Values, depthsOf(file, results)
	source.Depths = all.Depths
	if all.ErrorVariance, err = all.readErrorVariance(results.Factors); err != nil {
		return nil, err
	}
	geometries, err := source.In(site.CRS)
	if err != nil {
		return nil, err
	}
	all.X, all.Y = geo.Coordinates(geometries)
	all.Rows = list.Indices(len(geometries))
	return all, all.readAreas(geometries)
}

// readErrorVariance converts a field as its row's value was converted.
func (v *Analyte) readErrorVariance(factors []float64) ([]float64, error) {
	layer := v.Source.Layer
	if v.request.ErrorVariance != nil {
		return slices.Repeat([]float64{*v.request.ErrorVariance}, layer.Len()), nil
	} else if v.request.ErrorField == "" {
		return nil, nil
	}
	field, err := layer.Numbers(v.request.ErrorField)
	if err != nil {
		return nil, fmt.Errorf("--error-variance is neither a number nor a field of numbers: %w", err)
	}
	if row := slices.IndexFunc(field.Values, func(v float64) bool { return v < 0 }); row >= 0 {
		return nil, v.Source.errorf("%s, %s: the error variance %s is %v: it must be 0 or more", layer.Path, layer.Label(row), field.Field, field.Values[row])
	}
	v.Log.Warn(field.Warnings...)
	for i, factor := range factors {
		field.Values[i] *= factor * factor
	}
	return field.Values, nil
}

// lack says what a row lacks, covariates aside, or returns "".
func (v *Analyte) lack(row int) string {
	switch {
	case math.IsNaN(v.X[row]):
		return "no location"
	case v.rejected[row]:
		return "a result of " + v.Name + " that the laboratory has rejected"
	case math.IsNaN(v.Z[row]):
		return "no value of " + v.Name
	case v.request.isSecondary && v.IsComposite(row):
		return "a polygon, where a reading needs a point"
	case v.Depths != nil && math.IsNaN(v.Depths[row].Top):
		return "no depth"
	case v.ErrorVariance != nil && math.IsNaN(v.ErrorVariance[row]):
		return "no error variance"
	}
	return ""
}

// usableRows lists the other rows as skipped, and warns once for each reason.
func (v *Analyte) usableRows(sampled *drift.Sampled, readings []*Analyte) ([]int, error) {
	var measured, usable []int
	var reasons []string
	skipped, onlyRead := map[string][]string{}, v.secondaryOnly(readings)
	if v.request.isSecondary {
		sampled.KeepComplete(slices.DeleteFunc(slices.Clone(v.Rows), func(row int) bool { return v.lack(row) != "" }))
	}
	for row := range v.Rows {
		if onlyRead(row) {
			v.Counts.SecondaryOnly++
			continue
		} else if v.isUnread(row) {
			continue
		}
		reason := v.lack(row)
		if reason == "" {
			measured = append(measured, row)
			if name := sampled.Missing(row); name != "" {
				reason = "no value of the covariate " + name
			}
		}
		if reason == "" {
			usable = append(usable, row)
			continue
		}
		if skipped[reason] == nil {
			reasons = append(reasons, reason)
		}
		label := v.Label(row)
		skipped[reason] = append(skipped[reason], label)
		v.Counts.Skipped = append(v.Counts.Skipped, Skipped{label, reason})
	}
	if len(measured) > 0 {
		if err := sampled.CheckOverlap(measured); err != nil {
			return nil, err
		}
	}
	if len(usable) == 0 && reasons == nil {
		return nil, engine.TooFewSamplesErrorf("no row of %v has a value of %s: check the fields that the options name", v.Source, v.Name)
	}
	if len(usable) == 0 && v.request.MayBeTooFew {
		return nil, engine.TooFewSamplesErrorf("it has no usable sample, since its rows have %s", strings.Join(reasons, " or "))
	} else if len(usable) == 0 {
		return nil, v.Source.errorf("%s has no usable sample, since its rows have %s: check the fields that the options name", v.Source.Path, strings.Join(reasons, " or "))
	}
	for _, reason := range reasons {
		v.Log.Warnf("%v: skipped %s with %s: %s; fill that in to use them", v.Source, note.Count(len(skipped[reason]), "row"), reason, note.FirstFew(skipped[reason]))
	}
	return usable, nil
}

package job

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// survey is the usable samples of one analyte, in the working CRS, one to a spot.
type survey struct {
	engine.Samples
	// rows gives each sample's row in the samples' layer.
	rows []int
	// reported is the value as the laboratory gave it: for a non-detect the
	// limit, whereas Z holds any substitute.
	reported  []float64
	nonDetect []bool
	// overRange marks results such as >750, of which Z is the lower limit.
	overRange []bool
	trend     *drift.Trend
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}

func (v *survey) subset(indices []int) survey {
	return survey{v.Subset(indices), pick(v.rows, indices), pick(v.reported, indices), pick(v.nonDetect, indices), pick(v.overRange, indices), v.trend}
}

// readSurvey reads the value and the covariates at the samples, leaves out the
// rows that lack any, and merges duplicates.
func (r *run) readSurvey(s *site) (*survey, error) {
	all, err := r.readColumns(s)
	if err != nil {
		return nil, err
	}
	points := make([]orb.Point, all.Len())
	for i := range points {
		points[i] = orb.Point{all.X[i], all.Y[i]}
	}
	sampled, err := drift.Sample(r.driftSpec(s), s.samples.layer, points)
	if err != nil {
		return nil, err
	}
	rows, err := r.usableRows(s, all, sampled)
	if err != nil {
		return nil, err
	}
	v := new(all.subset(rows))
	r.substituteNonDetects(v)
	r.countOverRange(v)
	if err := v.settleTrend(sampled); err != nil {
		return nil, err
	}
	if err := r.mergeDuplicates(v, s); err != nil {
		return nil, err
	}
	if r.record.SamplesMerged > 0 && r.Text(optDuplicates) == "max" {
		// A class may have gone with the samples that were left out.
		if err := v.settleTrend(sampled); err != nil {
			return nil, err
		}
	}
	if err := r.censorNonDetects(v); err != nil {
		return nil, err
	}
	r.censorOverRange(v)
	r.warn(v.trend.Warnings...)
	r.pointOutExtremes(v, s)
	r.record.SamplesRead, r.record.SamplesUsed = all.Len(), v.Len()
	r.say("Samples", "%d of %s used; %s from %s to %s", v.Len(), count(all.Len(), "row"), r.record.Value, v.show(slices.Min(v.Z)), v.show(slices.Max(v.Z)))
	if r.record.OverRange > 0 {
		r.say("", "%s over the measuring range", count(r.record.OverRange, "result"))
	}
	return v, nil
}

// show writes one of the values in Z, with "<" or ">" if it is only a limit.
func (v *survey) show(z float64) string {
	for i, over := range v.overRange {
		if over && v.Z[i] == z {
			return fmt.Sprintf(">%.6g", z)
		}
	}
	if v.Censored != nil && v.Censored[slices.Index(v.Z, z)] {
		return fmt.Sprintf("<%.6g", z)
	}
	return fmt.Sprintf("%.6g", z)
}

func (v *survey) settleTrend(sampled *drift.Sampled) (err error) {
	if v.trend, err = sampled.Trend(v.rows); err != nil {
		return err
	}
	// Merging duplicates writes to the values, so they are copied.
	v.Covariates = nil
	for _, c := range v.trend.Covariates {
		v.Covariates = append(v.Covariates, engine.Covariate{Name: c.Name, Values: slices.Clone(c.Values)})
	}
	return nil
}

func (r *run) driftSpec(s *site) drift.Spec {
	spec := drift.Spec{Degree: r.Int(optTrend), CRS: s.working, AssumedCRS: s.samples.crs}
	for _, o := range []*option.Option{optCovariate, optFactor} {
		for _, name := range r.Values[o] {
			spec.Sources = append(spec.Sources, drift.Source{Name: name, Raster: option.IsFile(name), Classes: o == optFactor})
		}
	}
	return spec
}

// readColumns returns every row of the samples, with NaN for what is missing.
func (r *run) readColumns(s *site) (*survey, error) {
	layer := s.samples.layer
	values, err := layer.Measurements(r.Text(optValue), r.Number(optDetectionLimit))
	if err != nil {
		return nil, err
	}
	r.warn(values.Warnings...)
	r.record.Value = values.Field
	all := &survey{reported: values.Values, nonDetect: make([]bool, layer.Len()), overRange: values.OverRange}
	copy(all.nonDetect, values.NonDetect)
	all.Z = values.Values
	if all.ErrorVariance, err = r.readErrorVariance(layer); err != nil {
		return nil, err
	}
	geometries, err := s.samples.geometriesIn(s.working)
	if err != nil {
		return nil, err
	}
	for row, g := range geometries {
		p, ok := g.(orb.Point)
		if !ok {
			p = orb.Point{math.NaN(), math.NaN()}
		}
		all.X, all.Y, all.rows = append(all.X, p[0]), append(all.Y, p[1]), append(all.rows, row)
	}
	return all, nil
}

func (r *run) readErrorVariance(layer *gisio.Layer) ([]float64, error) {
	if !r.Has(optErrorVariance) {
		return nil, nil
	}
	text := r.Text(optErrorVariance)
	if variance, ok := option.ParseNumber(strings.TrimSpace(text)); ok {
		if variance < 0 {
			return nil, engine.InputErrorf("%v is %s: it must be 0 or more", optErrorVariance, text)
		}
		return slices.Repeat([]float64{variance}, layer.Len()), nil
	}
	field, err := layer.Numbers(text)
	if err != nil {
		return nil, fmt.Errorf("%v is neither a number nor a field of numbers: %w", optErrorVariance, err)
	}
	if row := slices.IndexFunc(field.Values, func(v float64) bool { return v < 0 }); row >= 0 {
		return nil, engine.InputErrorf("%s, %s: the error variance %s is %v: it must be 0 or more", layer.Path, layer.Label(row), field.Field, field.Values[row])
	}
	r.warn(field.Warnings...)
	return field.Values, nil
}

// lack says what a row lacks, covariates aside, or returns "".
func (v *survey) lack(row int, value string) string {
	switch {
	case math.IsNaN(v.X[row]):
		return "no location"
	case math.IsNaN(v.Z[row]):
		return "no value of " + value
	case v.ErrorVariance != nil && math.IsNaN(v.ErrorVariance[row]):
		return "no error variance"
	}
	return ""
}

// usableRows lists the other rows in the record, and warns once for each reason.
func (r *run) usableRows(s *site, all *survey, sampled *drift.Sampled) ([]int, error) {
	var measured, usable []int
	var reasons []string
	skipped := map[string][]string{}
	for row := range all.rows {
		reason := all.lack(row, r.record.Value)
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
		label := s.samples.layer.Label(row)
		skipped[reason] = append(skipped[reason], label)
		r.record.Skipped = append(r.record.Skipped, skippedRow{label, reason})
	}
	if len(measured) > 0 {
		if err := sampled.CheckOverlap(measured); err != nil {
			return nil, err
		}
	}
	if len(usable) == 0 {
		return nil, engine.InputErrorf("%s has no usable sample, since its rows have %s: check the fields that the options name", s.samples.path, strings.Join(reasons, " or "))
	}
	for _, reason := range reasons {
		r.warnf("%v: skipped %s with %s: %s", s.samples, count(len(skipped[reason]), "row"), reason, firstFew(skipped[reason]))
	}
	return usable, nil
}

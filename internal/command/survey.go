package command

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// SiteSettings reads the options that name the input files.
func SiteSettings(v option.Values) (s survey.Settings, err error) {
	s = survey.Settings{
		Samples: v.Text(OptSamples), Parcels: v.Text(OptParcels), Points: v.Text(OptAt), Mask: v.Text(OptMask),
		Read:   gisio.ReadOptions{Layer: v.Text(OptLayer), Where: v.Text(OptWhere), X: v.Text(OptX), Y: v.Text(OptY)},
		Planar: strings.EqualFold(v.Text(OptCRS), "none"), Degree: v.Int(OptTrend), Like: v.Text(OptLike), OwnCells: v.Has(OptCell),
		Locations: v.Text(OptLocations), KeepFar: v.Bool(OptKeepFar), InDepth: v.Has(OptDepths), DepthUnit: v.Text(OptDepthUnit),
		Composites: v.Text(OptComposites), Aliquots: v.Text(OptAliquots),
	}
	if !v.Bool(OptNoReport) {
		s.Backdrop = v.Text(OptBackdrop)
	}
	if s.Covariates, err = covariateSources(v); err != nil {
		return s, err
	}
	if err := checkAliquots(v); err != nil {
		return s, err
	}
	if !s.Planar {
		if s.Read.CRS, err = gisio.ParseCRS(v.Text(OptCRS)); err != nil {
			return s, engine.InputErrorf("%v: %w", OptCRS, err)
		}
	}
	s.Columns, err = columnRoles(v)
	return s, err
}

// ReadSurvey reads the command's inputs. It also returns, for each analyte, the
// options of a run of it alone.
func (c *Command) ReadSurvey(v option.Values, log *note.Log) (*survey.Survey, []option.Values, error) {
	settings, err := SiteSettings(v)
	if err != nil {
		return nil, nil, err
	}
	site, err := survey.Open(settings, log)
	if err != nil {
		return nil, nil, err
	}
	var limits *limitTable
	if v.Has(OptLimits) {
		if limits, err = readLimits(v.Text(OptLimits), site, log); err != nil {
			return nil, nil, err
		}
		if site.Files, v = append(site.Files, limits.files...), maps.Clone(v); !v.Has(OptValue) {
			v[OptValue] = limits.names
		}
	}
	each, err := c.valuesByAnalyte(v, site)
	if err != nil {
		return nil, nil, err
	}
	requests := make([]survey.Request, len(each))
	for i, own := range each {
		if limits != nil {
			if err := limits.apply(own, site, log); err != nil {
				return nil, nil, err
			}
		}
		if requests[i], err = request(own); err != nil {
			return nil, nil, err
		}
		requests[i].MayBeTooFew, requests[i].TakesPriors = limits != nil, c.takesPriors(v)
		if requests[i].Secondary, err = secondaries(own, site, len(each) == 1); err != nil {
			return nil, nil, err
		}
	}
	s, err := survey.Read(site, requests, log)
	if err != nil {
		return nil, nil, err
	}
	for _, a := range s.Analytes {
		// A map of stand-ins for non-detects could call ground clean under a detection limit that is too high.
		if limits != nil && a.TooFew == nil && !slices.Contains(a.NonDetect, false) {
			a.TooFew = engine.TooFewSamplesErrorf("%s", onlyLimits)
		}
	}
	return s, each, nil
}

// request reads the options of one analyte.
func request(v option.Values) (survey.Request, error) {
	r := survey.Request{
		Name: v.Text(OptValue), DetectionLimit: v.Number(OptDetectionLimit), Thresholds: v.Levels(OptThreshold),
		Reading:  lab.Reading{Unit: v.Text(OptUnit), Negatives: lab.Negatives(v.Text(OptNegative))},
		Censored: survey.Treatment(v.Text(OptNonDetect)), Duplicates: survey.Merge(v.Text(OptDuplicates)),
		Untransformed: model.Transform(v.Text(OptTransform)) == model.None,
	}
	if r.Censored == survey.Modelled && !hasVariance(v) {
		r.Censored = survey.Half // such a method has no model
	}
	text := v.Text(OptErrorVariance)
	switch variance, isNumber := option.ParseNumber(strings.TrimSpace(text)); {
	case !isNumber:
		r.ErrorField = text
	case variance < 0:
		return r, engine.InputErrorf("%v is %s: it must be 0 or more", OptErrorVariance, text)
	default:
		r.ErrorVariance = &variance
	}
	return r, nil
}

// valuesByAnalyte returns, for each --value, the options of a run of it alone.
func (c *Command) valuesByAnalyte(v option.Values, site *survey.Site) ([]option.Values, error) {
	var fields []string
	var values []option.Values
	for _, name := range v[OptValue] {
		field, err := site.Resolve(name)
		if err != nil {
			return nil, err
		}
		if i := slices.Index(fields, field); i >= 0 {
			return nil, engine.InputErrorf("%v %q and %q are the same field: leave one out", OptValue, v[OptValue][i], name)
		}
		own := maps.Clone(v)
		own[OptValue] = []string{name}
		fields, values = append(fields, field), append(values, own)
	}
	for _, o := range c.Options {
		if o.PerAnalyte == "" {
			continue
		}
		given, err := assign(v, o, site, fields)
		if err != nil {
			return nil, err
		}
		for i, own := range values {
			if own[o], err = o.ForAnalyte(given, i); err != nil {
				return nil, fmt.Errorf("%s: %w", own.Text(OptValue), err)
			}
		}
	}
	return values, nil
}

// assign finds the analyte, among fields, that each of an option's values is for.
func assign(v option.Values, o *option.Option, site *survey.Site, fields []string) ([]option.Assignment, error) {
	var given []option.Assignment
	for _, text := range v[o] {
		name, value, named := option.CutAnalyte(text)
		// A field's own name may hold an equals sign.
		if _, err := site.Resolve(text); !named || err == nil && (o.Kind == option.NumberOrField || o.Kind == option.Field) {
			given = append(given, option.Assignment{Analyte: option.EveryAnalyte, Text: text})
			continue
		}
		field, err := site.Resolve(name)
		i := slices.Index(fields, field)
		if err != nil || i < 0 {
			return nil, engine.InputErrorf("%v %s is for %q, which is not a %v of this run (%s): correct the name, or add it as a %[4]v",
				o, text, name, OptValue, strings.Join(v[OptValue], ", "))
		}
		given = append(given, option.Assignment{Analyte: i, Text: value})
	}
	return given, nil
}

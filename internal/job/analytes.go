package job

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// readSamples returns the site and the survey of the run's one analyte. Every
// command that takes --value starts with it, and reads no per-analyte option
// before. With several analytes the command is run once for each, and finds
// both already read.
func (r *run) readSamples() (*site, *survey, error) {
	if r.survey != nil {
		return r.site, r.survey, nil
	}
	s, err := r.readSite()
	if err != nil {
		return nil, nil, err
	}
	values, err := r.valuesByAnalyte(s.samples.layer)
	if err != nil {
		return nil, nil, err
	}
	r.Values, r.site = values[0], s
	r.survey, err = r.readSurvey(s)
	return s, r.survey, err
}

// stageAnalytes stages a whole result for each analyte, in its own subfolder.
func (r *run) stageAnalytes() error {
	if err := r.readAnalytes(); err != nil {
		return err
	}
	for _, a := range r.analytes {
		a.record.Started = time.Now()
		if err := a.stageResult(); err != nil {
			return fmt.Errorf("%s: %w", a.analyte, err)
		}
		a.site, a.survey = nil, nil
	}
	return nil
}

// readAnalytes reads every survey, so that a fault in the last is heard of
// before the first is fitted.
func (r *run) readAnalytes() error {
	defer r.begin("read", 0, 0.05)()
	s, err := r.readSite()
	if err != nil {
		return err
	}
	values, err := r.valuesByAnalyte(s.samples.layer)
	if err != nil {
		return err
	}
	names := r.Values[optValue]
	for i, subfolder := range subfolderNames(names) {
		if err := r.checkSubfolder(subfolder); err != nil {
			return err
		}
		a := &run{
			Values: values[i], command: r.command, division: r.division, ctx: r.ctx, progress: r.progress, out: folder{r.out.whole, subfolder + "/"},
			record: r.record.fork(), analyte: names[i], later: len(names) - 1 - i, site: s,
		}
		if err := a.out.Reserve(jobName, stage.ManifestName); err != nil {
			return err
		}
		if a.survey, err = a.readSurvey(s); err != nil {
			return fmt.Errorf("%s: %w", a.analyte, err)
		}
		r.analytes = append(r.analytes, a)
	}
	return nil
}

// valuesByAnalyte returns, for each --value, the options of a run of it alone.
func (r *run) valuesByAnalyte(layer *gisio.Layer) ([]option.Values, error) {
	var fields []string
	var values []option.Values
	for _, name := range r.Values[optValue] {
		field, err := layer.Field(name)
		if err != nil {
			return nil, err
		}
		if i := slices.Index(fields, field.Name); i >= 0 {
			return nil, engine.InputErrorf("%v %q and %q are the same field: leave one out", optValue, r.Values[optValue][i], name)
		}
		own := maps.Clone(r.Values)
		own[optValue] = []string{name}
		fields, values = append(fields, field.Name), append(values, own)
	}
	for _, o := range r.command.Options {
		if o.PerAnalyte == "" {
			continue
		}
		given, err := r.assign(o, layer, fields)
		if err != nil {
			return nil, err
		}
		for i, own := range values {
			if own[o], err = o.ForAnalyte(given, i); err != nil {
				return nil, fmt.Errorf("%s: %w", own.Text(optValue), err)
			}
		}
	}
	return values, nil
}

// assign finds the analyte, among fields, that each of an option's values is for.
func (r *run) assign(o *option.Option, layer *gisio.Layer, fields []string) ([]option.Assignment, error) {
	var given []option.Assignment
	for _, text := range r.Values[o] {
		name, value, named := option.CutAnalyte(text)
		// A field's own name may hold an equals sign.
		if _, err := layer.Field(text); !named || err == nil && o.Kind == option.NumberOrField {
			given = append(given, option.Assignment{Analyte: option.EveryAnalyte, Text: text})
			continue
		}
		field, err := layer.Field(name)
		i := slices.Index(fields, field.Name)
		if err != nil || i < 0 {
			return nil, engine.InputErrorf("%v %s is for %q, which is not a %v of this run (%s): correct the name, or add it as a %[4]v",
				o, text, name, optValue, strings.Join(r.Values[optValue], ", "))
		}
		given = append(given, option.Assignment{Analyte: i, Text: value})
	}
	return given, nil
}

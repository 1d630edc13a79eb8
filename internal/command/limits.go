package command

import (
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// limitTable is a table of limits, by the samples' own names for the analytes.
type limitTable struct {
	names  []string
	limits map[string]lab.Threshold
	files  []string
}

// readLimits names the limits that have no results, and the results that have no limit.
func readLimits(path string, site *survey.Site, log *note.Log) (*limitTable, error) {
	layer, err := gisio.ReadTable(path, gisio.ReadOptions{})
	if err != nil {
		return nil, note.Blame(path, err)
	}
	limits, warnings, err := lab.ReadLimits(layer)
	if err != nil {
		return nil, err
	}
	log.Add(slices.Concat(layer.Warnings, warnings), layer.Notes)
	t := &limitTable{limits: map[string]lab.Threshold{}, files: layer.Files}
	var unmeasured []string
	for _, limit := range limits {
		name, err := site.Resolve(limit.Analyte)
		switch earlier, twice := t.limits[name]; {
		case errors.Is(err, lab.ErrNoAnalyte):
			unmeasured = append(unmeasured, limit.Analyte)
		case err != nil:
			return nil, err
		case twice:
			return nil, note.Blame(path, engine.InputErrorf("%s: %q and %q are both limits of %s: keep one", path, earlier.Analyte, limit.Analyte, name))
		default:
			t.names, t.limits[name] = append(t.names, name), limit
		}
	}
	unlimited := slices.DeleteFunc(site.AnalyteNames(), func(name string) bool { return slices.Contains(t.names, name) })
	if len(t.names) == 0 {
		return nil, engine.InputErrorf("none of the analytes of %s (%s) is among those of %v (%s): spell them alike, or give their CAS numbers",
			path, note.FirstFew(unmeasured), site.Samples, note.FirstFew(unlimited))
	}
	if len(unmeasured) > 0 {
		log.Warnf("%v has no results for these analytes of %s, so nothing shows that they are under their limits: %s. Have them measured, or check their spelling", site.Samples, filepath.Base(path), strings.Join(unmeasured, ", "))
	}
	if len(unlimited) > 0 {
		log.Warnf("%s has no limit for these analytes, so they take no part in the verdict: %s. Add a limit for any that matters", filepath.Base(path), strings.Join(unlimited, ", "))
	}
	return t, nil
}

// apply puts an analyte's limit first among its thresholds, in the unit of its results.
func (t *limitTable) apply(own option.Values, site *survey.Site, log *note.Log) error {
	delete(own, OptLimits)
	name, _ := site.Resolve(own.Text(OptValue)) // it has been resolved before
	limit, has := t.limits[name]
	if !has {
		return nil
	}
	files, err := site.Results(name, lab.Reading{Unit: own.Text(OptUnit), Preferred: limit.Unit, Negatives: lab.Negatives(own.Text(OptNegative))})
	if err != nil {
		return err
	}
	results := files[0]
	value, converts := lab.Convert(limit.Value, limit.Unit, results.Unit)
	switch {
	case limit.Unit == "" && results.Unit != "":
		value = limit.Value
		log.Warnf("the limit of %s has no unit, and is taken to be in %s as its results are: if it is not, add its unit", name, results.Unit)
	case limit.Unit != "" && results.Unit == "":
		value, results.Unit = limit.Value, limit.Unit
		log.Warnf("the results of %s have no unit, and are taken to be in %s as its limit is: if they are not, give theirs with %v", name, limit.Unit, OptUnit)
	case !converts:
		return engine.InputErrorf("the limit of %s is in %s, and its results are in %s, which cannot be converted: give a limit for that kind of sample", name, limit.Unit, results.Unit)
	}
	if results.Unit != "" {
		own[OptUnit] = []string{results.Unit}
	}
	others := slices.DeleteFunc(slices.Clone(own[OptThreshold]), func(text string) bool { number, _ := option.ParseNumber(text); return number == value })
	own[OptThreshold] = append([]string{strconv.FormatFloat(value, 'f', -1, 64)}, others...)
	return nil
}

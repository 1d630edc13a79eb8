package survey

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// resultFile is the samples' file, or that of the composites.
type resultFile struct {
	*Source
	table *lab.Table
}

// filesWith returns the files that have an analyte, or else the samples' own.
func (s *Site) filesWith(name string) []resultFile {
	files := []resultFile{{s.Samples, s.Table}}
	if s.Composites == nil {
		return files
	}
	having := slices.DeleteFunc([]resultFile{files[0], {s.Composites, s.compositeTable}}, func(f resultFile) bool {
		_, err := f.table.Resolve(name)
		return errors.Is(err, lab.ErrNoAnalyte)
	})
	if len(having) == 0 {
		return files
	}
	return having
}

// Resolve returns the name that the first file with an analyte has for it.
func (s *Site) Resolve(name string) (string, error) { return s.filesWith(name)[0].table.Resolve(name) }

// AnalyteNames lists those of all files, each once.
func (s *Site) AnalyteNames() []string {
	names := s.Table.Analytes()
	if s.Composites != nil {
		names = append(names, slices.DeleteFunc(s.compositeTable.Analytes(), func(name string) bool { return s.filesWith(name)[0].Source == s.Samples })...)
	}
	return names
}

// Results returns an analyte's from each file that has it, in the unit of the first.
func (s *Site) Results(name string, reading lab.Reading) (all []*lab.Results, err error) {
	for _, file := range s.filesWith(name) {
		results, err := file.table.Read(name, reading)
		if err != nil {
			return nil, err
		}
		all, reading.Unit = append(all, results), cmp.Or(reading.Unit, results.Unit)
	}
	return all, nil
}

// readAllRows is readRows on each file that has the analyte.
func (s *Site) readAllRows(request Request, log *note.Log) (*Analyte, error) {
	files := s.filesWith(request.Name)
	all, err := readRows(s, files[0].Source, files[0].table, request, log)
	switch {
	case err != nil || s.Composites == nil:
		return all, err
	case len(files) == 1 && files[0].Source == s.Samples:
		log.Warnf("%v has no results of %q, so no composite is used: give its field the name that it has in %v", s.Composites, request.Name, s.Samples)
		return all, nil
	case len(files) == 1:
		if request.Secondary == nil {
			log.Warnf("%v has no results of %q, so only the composites are used: if it has some, give their field that name", s.Samples, request.Name)
		}
		return all, nil
	}
	if request.Unit = cmp.Or(request.Unit, all.Unit); request.ErrorField != "" && !has(s.Composites.Layer, request.ErrorField) {
		return nil, s.Composites.errorf("%s has no field %q, which --error-variance names: add it, with 0 for an exact result", s.Composites.Path, request.ErrorField)
	}
	composites, err := readRows(s, files[1].Source, files[1].table, request, log)
	if err != nil {
		return composites, err
	}
	if all.Unit == "" && composites.Unit != "" {
		all.Unit = composites.Unit
		log.Warnf("the results of %s in %v have no unit, and are taken to be in %s as the composites are: if they are not, add their unit", all.Name, s.Samples, all.Unit)
	}
	return all, all.appendRows(composites)
}

// appendRows takes in all rows of another file.
func (v *Analyte) appendRows(other *Analyte) (err error) {
	n, whole := v.Len(), []*Analyte{v, other}
	var composites []engine.Composite
	for _, part := range whole {
		composites = append(composites, part.Composites...)
		composites = append(composites, make([]engine.Composite, part.Len()-len(part.Composites))...)
	}
	if v.Source, err = joinSources(v.Site.settings, v.Source, other.Source, v.Log); err != nil {
		return err
	}
	v.X, v.Y, v.Z = slices.Concat(v.X, other.X), slices.Concat(v.Y, other.Y), slices.Concat(v.Z, other.Z)
	v.ErrorVariance, v.Depths = slices.Concat(v.ErrorVariance, other.ErrorVariance), slices.Concat(v.Depths, other.Depths)
	v.NonDetect, v.OverRange = slices.Concat(v.NonDetect, other.NonDetect), slices.Concat(v.OverRange, other.OverRange)
	v.Composites, v.Reported, v.Rows, v.rejected, v.Source.Depths = composites, v.Z, list.Indices(v.Len()), maps.Clone(v.rejected), v.Depths
	for row, rejected := range other.rejected {
		v.rejected[n+row] = rejected
	}
	return nil
}

// joinSources returns the rows of two layers as one, in the first's CRS.
func joinSources(settings Settings, first, second *Source, log *note.Log) (*Source, error) {
	places, err := geo.Convert(second.Layer.Geometries, second.CRS, first.CRS)
	if err != nil {
		return nil, err
	}
	joined := *first
	joined.Layer = &gisio.Layer{CRS: first.CRS, Geometries: slices.Concat(first.Layer.Geometries, places), Path: first.Path, Files: first.Layer.Files}
	joined.labels = list.Map(list.Indices(first.Layer.Len()), first.Layer.Label)
	for row := range places {
		joined.labels = append(joined.labels, fmt.Sprintf("%s of %v", second.Layer.Label(row), second))
	}
	batches := []*Batch{{Layer: first.Layer, Name: first.String()}, {Layer: second.Layer, Name: second.String()}}
	columns := Joining{Settings: settings}.columns(nil)
	for _, c := range slices.Concat(columns, otherColumns(batches, columns)) {
		var cells []string
		for _, b := range batches {
			more, warnings, err := b.cells(c)
			if err != nil {
				return nil, note.Blame(b.Path, err)
			}
			cells = append(cells, more...)
			log.Warn(warnings...)
		}
		joined.Layer.Fields = append(joined.Layer.Fields, gisio.TextField(c.name, cells))
	}
	return &joined, nil
}

// label names a row's place in its file.
func (s *Source) label(row int) string {
	if s.labels != nil {
		return s.labels[row]
	}
	return s.Layer.Label(row)
}

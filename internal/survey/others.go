package survey

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// ReadTest reads the same analyte from a file of other samples. They are as the
// laboratory gave them: none is merged, and non-detects have their limit.
func (v *Analyte) ReadTest(path string, log *note.Log) (*Analyte, error) {
	source, err := v.Site.readTestLayer(path, log)
	if err != nil {
		return nil, err
	}
	table, err := v.Site.settings.openTable(source.Layer)
	if err != nil {
		return nil, err
	}
	log.Add(table.Warnings, table.Notes)
	source.Layer = table.Layer
	if err := v.Site.settings.readDepths(source, v.Site.settings.Columns, log); err != nil {
		return nil, err
	}
	request := v.request
	request.Unit, request.MayBeTooFew = v.Unit, false
	all, err := readRows(v.Site, source, table, request, log)
	if err != nil {
		return nil, err
	}
	var rows []int
	var skipped []string
	var repeats int
	samples, reach := geo.NewIndex(v.X, v.Y), v.SameSpot()
	for row := range all.Rows {
		if reason := all.lack(row); reason != "" {
			skipped = append(skipped, all.Label(row)+" ("+reason+")")
			all.Counts.Skipped = append(all.Counts.Skipped, Skipped{fmt.Sprintf("%s of %v", all.Label(row), source), reason})
			continue
		}
		if rows = append(rows, row); samples.Inside(orb.Point{all.X[row], all.Y[row]}, reach) != nil {
			repeats++
		}
	}
	if len(rows) == 0 {
		return nil, source.errorf("%s has no usable sample: %s. Check the file given for --test", source.Path, note.FirstFew(skipped))
	}
	if len(skipped) > 0 {
		log.Warnf("%v: skipped %s: %s; complete them to use them", source, note.Count(len(skipped), "row"), note.FirstFew(skipped))
	}
	if repeats > 0 && v.Depths != nil {
		log.Warnf("%v has %s in a fitted borehole, which is an easier test than a new borehole: leave those rows out", source, note.Count(repeats, "row"))
	} else if repeats > 0 {
		log.Warnf("%v has %s at the spot of a fitted sample, which is no fair test: kriging repeats that sample with no uncertainty, so leave those rows out", source, note.Count(repeats, "row"))
	}
	return all.Part(rows), nil
}

func (s *Site) readTestLayer(path string, log *note.Log) (*Source, error) {
	test, err := readLayer("--test", path, gisio.ReadPoints, gisio.ReadOptions{}, log)
	if s.settings.Read.X != "" {
		// A table is read by the samples' coordinate columns, if it has them.
		if named, again := readLayer("--test", path, gisio.ReadPoints, s.namedAxes(), log); again == nil && (err != nil || named.CRS.Equal(test.CRS) || test.CRS.IsZero()) {
			test, err = named, nil
		}
	}
	switch {
	case err != nil:
		return nil, err
	case s.settings.Planar:
		test.CRS = s.Samples.CRS
	case s.Samples.CRS.IsZero() && !test.CRS.IsZero():
		return nil, engine.InputErrorf("%v is in %v, but %v has no CRS: give that of the samples with --crs", test, test.CRS, s.Samples)
	case test.CRS.IsZero() && !s.Samples.CRS.IsZero():
		test.CRS = s.Samples.CRS
		log.Warnf("%v has no CRS and is taken to have that of %v, %v: if that is wrong, give it its own", test, s.Samples, test.CRS)
	}
	return test, s.CheckOverlap(test, log)
}

package comap

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

type analysis struct {
	run  command.Run
	site survey.Settings
	// fields are as typed, since only the layer tells whether a comma is part of a name.
	fields  []string
	ranges  int
	overlap float64
	density bool
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{run: command.RunSettings(v), fields: v[optFields], ranges: v.Int(optRanges), overlap: v.Number(optOverlap), density: v.Text(optDraw) == "density"}
	if a.overlap < 0 {
		return nil, engine.InputErrorf("%v is %s: it must be 0 or more", optOverlap, v.Text(optOverlap))
	}
	if a.site, err = command.SiteSettings(v); err != nil {
		return nil, err
	}
	a.site.Samples, a.site.Mask = v.Text(optPoints), v.Text(optOutline)
	return a.analyse, nil
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	endReading := t.Meter.Begin("read", 0, 0.3)
	p, err := a.read(t.Log)
	if err != nil {
		return nil, err
	}
	endReading()

	defer t.Meter.Begin("comap", 0, 0.6)()
	c, err := a.divide(p)
	if err != nil {
		return nil, err
	}
	r := &result.Result{Site: p.site, Files: p.site.Files, Counts: p.count(c.Missing, t.Log)}
	a.noteTies(c, t.Log)
	warnOfMethods(p.site.Samples, t.Log)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := errors.Join(t.Out.WriteTable(outPanels.Path, panelFields(c)), writeMembers(t.Out, p.site.Samples, c, t.Log)); err != nil {
		return nil, err
	}
	return a.tell(r, c), nil
}

func (a analysis) divide(p points) (result.Comap, error) {
	panels, err := explore.NewComap(p.values[0], p.values[1], a.ranges, a.overlap)
	if err != nil {
		return result.Comap{}, fmt.Errorf("%s, %v %s and %s: %w", p.site.Samples.Path, optFields, p.fields[0], p.fields[1], err)
	}
	c := result.Comap{Comap: panels, X: p.x, Y: p.y, Fields: p.fields, Outline: p.outline}
	if a.density && a.run.Report {
		c.Density = result.DensityOf(c)
	}
	return c, nil
}

// sides returns the ranges of each field.
func sides(c result.Comap) [2][]explore.ComapRange { return [2][]explore.ComapRange{c.Columns, c.Rows} }

// noteTies logs the ranges that equal values changed.
func (a analysis) noteTies(c result.Comap, log *note.Log) {
	for k, ranges := range sides(c) {
		if len(ranges) < a.ranges {
			log.Notef("%s has so many equal values that it gives %s, not %d", c.Fields[k], note.Count(len(ranges), "range"), a.ranges)
		}
		if tied := slices.Max(list.Map(ranges, func(g explore.ComapRange) int { return g.Tied })); tied > 0 {
			log.Choose("ties of "+c.Fields[k], "kept together", fmt.Sprintf("equal values are never parted, so a range holds up to %s more than its share", note.Count(tied, "point")))
		}
	}
}

// warnOfMethods is for the points of a validation, which has each sample once for each method.
func warnOfMethods(source *survey.Source, log *note.Log) {
	if methods, err := source.Layer.Texts("method"); err == nil && len(slices.Compact(methods)) > 1 {
		log.Warnf(`%v has several values of method, which are drawn together: to see one, add such as %v "method = '%s'"`, source, command.OptWhere, methods[0])
	}
}

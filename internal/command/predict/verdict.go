package predict

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// combiner gives the parcels one verdict for all analytes, and in depth one dig.
type combiner struct {
	result.Verdict
	task      command.Task
	reporting bool
	layers    []depth.Layer
	// digger is nil in a flat run.
	digger *digger
}

var _ command.Combiner = (*combiner)(nil)

func combine(v option.Values, site *survey.Site, t command.Task) (command.Combiner, error) {
	settings, err := command.TargetSettings(v)
	if err != nil {
		return nil, err
	}
	c := &combiner{task: t, reporting: command.RunSettings(v).Report, layers: settings.Layers, Verdict: result.Verdict{Site: site, Confidence: v.Number(command.OptConfidence)}}
	if site.Parcels != nil {
		if c.Geometries, err = site.Parcels.In(site.CRS); err != nil {
			return nil, err
		}
		c.Parcels = make([]verdict.Overall, len(c.Geometries))
	}
	if c.layers != nil {
		if c.digger, err = newDigger(site, settings, c.Geometries, t.Destination()); err != nil {
			return nil, err
		}
	}
	if site.Parcels == nil && (c.digger == nil || c.digger.Cells == nil) {
		return nil, nil
	}
	return c, t.Out.Reserve(target.DigFiles(level.Level{}, site.Parcels != nil, false)...)
}

// add takes in an analyte that has a limit.
func (c *combiner) add(a *survey.Analyte, limit string, findingOn func(row int) verdict.Finding) {
	part := result.VerdictPart{Name: a.Name, Limit: a.WithUnit(limit), Standings: make([]verdict.Standing, len(c.Parcels)), Chances: make([]float32, len(c.Parcels))}
	for row := range c.Parcels {
		f := verdict.Finding{Standing: verdict.Unclassed, Chance: math.NaN()}
		if c.Geometries[row] != nil {
			f = findingOn(row)
		}
		f.Analyte, part.Standings[row], part.Chances[row] = a.Name, f.Standing, float32(f.Chance)
		c.Parcels[row].Add(f)
	}
	c.Parts = append(c.Parts, part)
}

func (c *combiner) Add(r *result.Result) {
	name := r.Analyte.Name
	if len(r.Question.Thresholds) == 0 {
		c.Unlimited = append(c.Unlimited, name)
		return
	}
	if c.digger != nil {
		c.digger.add(r.Digs, c.Parts == nil)
	}
	limit := r.Question.Thresholds[0]
	c.add(r.Analyte, limit.Text, func(row int) verdict.Finding {
		if r.Question.NoVariance {
			return verdict.Finding{Standing: verdict.Unclassed, Chance: math.NaN(), Ratio: r.Parcels().Pred[row] / limit.Value, Reason: name + " has no class, since its method gives no probability."}
		}
		f := r.Finding(0, row)
		if r.Digs != nil && r.Digs[0].Parcels[row].Deeper {
			f.Reason, f.Urgent = strings.TrimSpace("A sample under the deepest layer is over the limit. "+f.Reason), true
		}
		switch {
		case f.Standing == verdict.Unclassed:
			f.Reason = fmt.Sprintf("%s has no class here (status %v).", name, r.Parcels().Status[row])
		case f.Reason != "":
			f.Reason = name + ": " + f.Reason
		}
		return f
	})
}

func (c *combiner) AddUnmapped(a *survey.Analyte, u result.Unmapped) {
	if u.Limit == nil {
		c.Unlimited = append(c.Unlimited, a.Name)
		return
	}
	if c.digger != nil {
		c.digger.addUnmapped(a, u.Under)
	}
	limit := strconv.FormatFloat(*u.Limit, 'f', -1, 64)
	open := verdict.Finding{Standing: verdict.Open, Chance: math.NaN(), Ratio: u.Highest / *u.Limit, Reason: u.Statement, Urgent: u.Over > 0}
	if !u.Under {
		c.add(a, limit, func(int) verdict.Finding { return open })
		return
	}
	ground, unit := target.GroundOf(a), c.Site.Units().Length()
	gauges, depths := []*footprint.Gauge{ground.At(engine.Depth{}).NewGauge()}, []string{""}
	if c.layers != nil {
		gauges = list.Map(c.layers, func(l depth.Layer) *footprint.Gauge { return ground.At(l.Depth).NewGauge() })
		depths = list.Map(c.layers, func(l depth.Layer) string { return depth.Text(l.Depth) })
	}
	c.add(a, limit, func(row int) verdict.Finding {
		f := open
		polygons, _ := c.Geometries[row].(orb.MultiPolygon)
		for i, gauge := range gauges {
			if share, distance := gauge.Measure(engine.Parcel(polygons)); verdict.IsFar(share) {
				f.Reason = fmt.Sprintf("%s: Not shown to be under %s: %s.", a.Name, limit, verdict.FarDoubt(share, distance, unit, depths[i]))
				return f
			}
		}
		f.Standing, f.Reason = verdict.Under, ""
		return f
	})
}

func (c *combiner) Conclude(ctx context.Context, record *result.Overview) (_ *present.Story, err error) {
	var digs []*result.Dig
	var deepest *result.Dig
	if c.digger != nil && len(c.Parts) > 0 {
		if digs, err = c.digger.conclude(ctx); err != nil {
			return nil, err
		}
		record.Digs, deepest = result.DigTallies(digs, c.Site.Units()), digs[0]
	}
	if c.Site.Parcels != nil && len(c.Parts) > 0 {
		fields := slices.Concat(c.Fields(), slices.Concat(list.Map(digs, (*result.Dig).Fields)...))
		if err := target.WriteParcels(c.task.Out, c.Site.Parcels, fields, qml.Class("verdict"), c.task.Log); err != nil {
			return nil, err
		}
		record.Verdict = c.Tally()
	}
	return present.TellOverall(&c.Verdict, record.Unmapped, deepest, c.layers, c.reporting), nil
}

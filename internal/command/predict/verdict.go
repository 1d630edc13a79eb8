package predict

import (
	"fmt"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// combiner gives the parcels one verdict for all analytes.
type combiner struct {
	result.Verdict
	task      command.Task
	reporting bool
}

var _ command.Combiner = (*combiner)(nil)

func combine(v option.Values, site *survey.Site, t command.Task) (command.Combiner, error) {
	if site.Parcels == nil {
		return nil, nil
	}
	geometries, err := site.Parcels.In(site.CRS)
	if err != nil {
		return nil, err
	}
	c := &combiner{task: t, reporting: command.RunSettings(v).Report, Verdict: result.Verdict{
		Site: site, Geometries: geometries, Confidence: v.Number(command.OptConfidence), Parcels: make([]verdict.Overall, len(geometries)),
	}}
	return c, t.Out.Reserve(output.Parcels.Path, output.StyleOf(output.Parcels.Path), output.ParcelsTable.Path)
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
	limit, parcels := r.Question.Thresholds[0], r.Features[0]
	c.add(r.Analyte, limit.Text, func(row int) verdict.Finding {
		f := verdict.Finding{Standing: verdict.Unclassed, Chance: math.NaN(), Ratio: parcels.Pred[row] / limit.Value}
		if r.Question.NoVariance {
			f.Reason = name + " has no class, since its method gives no probability."
			return f
		}
		f.Chance = parcels.Exceedance[0][row]
		switch f.Standing = parcels.Rule.Standing(parcels.Classes[0][row], f.Chance); {
		case f.Standing == verdict.Unclassed:
			f.Reason = fmt.Sprintf("%s has no class here (status %v).", name, parcels.Status[row])
		case f.Standing != verdict.Under && parcels.Notes[row] != "":
			f.Reason, f.Urgent = name+": "+parcels.Notes[row], f.Standing == verdict.LikelyOver
		}
		return f
	})
}

func (c *combiner) AddUnmapped(a *survey.Analyte, u result.Unmapped) {
	if u.Limit == nil {
		c.Unlimited = append(c.Unlimited, a.Name)
		return
	}
	limit := strconv.FormatFloat(*u.Limit, 'f', -1, 64)
	open := verdict.Finding{Standing: verdict.Open, Chance: math.NaN(), Ratio: u.Highest / *u.Limit, Reason: u.Statement, Urgent: u.Over > 0}
	if !u.Under {
		c.add(a, limit, func(int) verdict.Finding { return open })
		return
	}
	gauge, unit := footprint.New(a.X, a.Y).NewGauge(), c.Site.Units().Length()
	c.add(a, limit, func(row int) verdict.Finding {
		f := open
		polygons, _ := c.Geometries[row].(orb.MultiPolygon)
		if share, distance := gauge.Measure(engine.Parcel(polygons)); verdict.IsFar(share) {
			f.Reason = fmt.Sprintf("%s: Not shown to be under %s: %s.", a.Name, limit, verdict.FarDoubt(share, distance, unit))
		} else {
			f.Standing, f.Reason = verdict.Under, ""
		}
		return f
	})
}

func (c *combiner) Conclude(record *result.Overview) (present.Summary, []report.Section, error) {
	if len(c.Parts) > 0 {
		if err := c.write(); err != nil {
			return nil, nil, err
		}
		record.Verdict = c.Tally()
	}
	summary, sections := present.TellVerdict(&c.Verdict, record.Unmapped, c.reporting)
	return summary, sections, nil
}

func (c *combiner) write() error {
	source, out := c.Site.Parcels, c.task.Out
	layer, renames := source.Layer.WithFields(c.Fields()...)
	layer.CRS = source.CRS
	for _, rename := range renames {
		c.task.Log.Warnf("the field %q of %v is written as %q, since the verdict needs its name", rename.From, source, rename.To)
	}
	if err := out.WriteLayer(output.Parcels.Path, layer, qml.Class("verdict")); err != nil {
		return err
	}
	return out.Stage(output.ParcelsTable.Path, layer.WriteCSV)
}

package job

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/gisio"
)

func (r *run) writeVariography(v *variography) error {
	err := errors.Join(
		r.writeTable(outVariogram, v.binFields(r.Has(optDirection))),
		r.writeTable(outVariogramMap, v.mapFields()),
		r.writeTable(outVariogramCloud, r.cloudFields(v.Cloud)))
	if err != nil || len(v.Candidates) == 0 {
		return err
	}
	return r.writeTable(outVariogramFits, v.fitFields())
}

func (v *variography) binFields(directional bool) []gisio.Field {
	type bin = variogram.Bin
	bins, directions := v.Bins, slices.Repeat([]float64{math.NaN()}, len(v.Bins))
	if directional {
		bins, directions = slices.Concat(v.Directions...), nil
		for k, along := range v.Directions {
			directions = append(directions, slices.Repeat(v.View.Azimuths[k:k+1], len(along))...)
		}
	}
	column := func(name string, value func(bin) float64) gisio.Field {
		return gisio.RealField(name, mapped(bins, value))
	}
	return []gisio.Field{
		gisio.IntegerField("pairs", mapped(bins, func(b bin) int64 { return int64(b.Pairs) }), nil),
		column("distance", func(b bin) float64 { return b.Distance }),
		column("gamma", func(b bin) float64 { return b.Gamma }),
		column("gamma_robust", func(b bin) float64 { return b.Robust }),
		column("gamma_relative", func(b bin) float64 { return b.Relative }),
		column("covariance", func(b bin) float64 { return b.Covariance }),
		column("correlation", func(b bin) float64 { return b.Correlation }),
		column("lag_low", func(b bin) float64 { return b.Low }),
		column("lag_high", func(b bin) float64 { return b.High }),
		gisio.RealField("direction", directions),
	}
}

func (v *variography) mapFields() []gisio.Field {
	type cell = variogram.MapCell
	return []gisio.Field{
		gisio.RealField("dx", mapped(v.Map, func(c cell) float64 { return c.East })),
		gisio.RealField("dy", mapped(v.Map, func(c cell) float64 { return c.North })),
		gisio.IntegerField("pairs", mapped(v.Map, func(c cell) int64 { return int64(c.Pairs) }), nil),
		gisio.RealField("gamma", mapped(v.Map, func(c cell) float64 { return c.Gamma })),
	}
}

func (r *run) cloudFields(cloud []variogram.Pair) []gisio.Field {
	type pair = variogram.Pair
	label := func(i int) string { return r.site.samples.layer.Label(r.survey.rows[i]) }
	return []gisio.Field{
		gisio.TextField("first", mapped(cloud, func(p pair) string { return label(p.First) })),
		gisio.TextField("second", mapped(cloud, func(p pair) string { return label(p.Second) })),
		gisio.RealField("distance", mapped(cloud, func(p pair) float64 { return p.Distance })),
		gisio.RealField("gamma", mapped(cloud, func(p pair) float64 { return p.Gamma })),
	}
}

func (v *variography) fitFields() []gisio.Field {
	type candidate = variogram.Candidate
	return []gisio.Field{
		gisio.TextField("variogram", mapped(v.Candidates, func(c candidate) string { return c.Model.String() })),
		gisio.TextField("transform", slices.Repeat([]string{v.TransformSetting}, len(v.Candidates))),
		gisio.BooleanField("chosen", mapped(v.Candidates, func(c candidate) bool { return c.Chosen }), nil),
		gisio.RealField("score", mapped(v.Candidates, v.lead)),
		gisio.RealField("nugget", mapped(v.Candidates, func(c candidate) float64 { return c.Model.Nugget })),
		gisio.RealField("sill", mapped(v.Candidates, func(c candidate) float64 { return c.Model.Sill() })),
		gisio.RealField("practical_range", mapped(v.Candidates, func(c candidate) float64 { return c.Model.PracticalRange() })),
	}
}

// lead is a candidate's score less the chosen one's.
func (v *variography) lead(c variogram.Candidate) float64 { return c.Score - v.Candidates[0].Score }

// pasted returns the options that make predict use a candidate. Double quotes suit every shell.
func (v *variography) pasted(c variogram.Candidate) string {
	return fmt.Sprintf(`%v %s %v "%s"`, optTransform, v.TransformSetting, optVariogram, c.Model.Rounded())
}

func (r *run) sayVariography(v *variography) {
	pairs := 0
	for _, b := range v.Bins {
		pairs += b.Pairs
	}
	r.say("Pairs", "%d in %s up to %s, of %s", pairs, count(len(v.Bins), "bin"), r.lengthText(v.View.Cutoff), r.variogramSubject(v))
	if v.hint != "" {
		r.say("Hint", "%s", v.hint)
	}
	if len(v.Candidates) > 0 {
		r.say("Models", "%8s  for predict; * is the chosen one, and a higher score fits better", "score")
	}
	for _, c := range v.Candidates {
		mark := " "
		if c.Chosen {
			mark = "*"
		}
		r.say("", "%s %6s  %s", mark, r.scoreText(v.lead(c)), v.pasted(c))
	}
}

func (r *run) scoreText(lead float64) string {
	switch {
	case lead == 0:
		return "0"
	case r.Text(optFit) == "wls":
		return fmt.Sprintf("%+.2g", lead)
	}
	return fmt.Sprintf("%+.1f", lead)
}

// variogramSubject says what the variogram is of.
func (r *run) variogramSubject(v *variography) string {
	if len(v.Samples.Covariates) > 0 {
		return r.scaleText() + ", less its trend"
	}
	return r.scaleText()
}

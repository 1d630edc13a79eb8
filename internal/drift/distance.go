package drift

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/overlay"
)

// curve falls from 1 at u = 0, through 1/2 at u = 1, towards 0.
type curve struct {
	name  string
	value func(u float64) float64
}

// curves has the usual one first.
var curves = []*curve{
	{"exponential", func(u float64) float64 { return math.Exp2(-u) }},
	{"inverse", func(u float64) float64 { return 1 / (1 + u) }},
	{"inverse square", func(u float64) float64 { return 1 / (1 + u*u) }},
	{"bell", func(u float64) float64 { return math.Exp2(-u * u) }},
}

// decay is a curve that has fallen to a half at the given distance.
type decay struct {
	*curve
	half float64
}

// at takes a negative distance, which is inside a polygon, for 0.
func (d decay) at(distance float64) float64 { return d.value(max(0, distance) / d.half) }

// remove is how far a sample is from a layer: one distance, or for a composite that of each piece.
type remove struct{ distances, shares []float64 }

func (r remove) mean() float64 { return floats.Dot(r.distances, r.shares) }

func (d decay) over(r remove) (mean float64) {
	for k, distance := range r.distances {
		mean += r.shares[k] * d.at(distance)
	}
	return mean
}

// distance is the term of a layer, which is 1 on it and decays away from it.
type distance struct {
	decay
	ruler *overlay.Ruler
	name  string
	term  int
	// spread is the term's range at the samples.
	spread float64
	// removes has that of each kept row.
	removes map[int]remove
	// why says how the decay was chosen.
	why string
}

func (d *distance) column(by decay, rows []int) []float64 {
	return list.Map(rows, func(row int) float64 { return by.over(d.removes[row]) })
}

// addDistance starts with a decay that suits the samples' places. [Trend.FitDecay] looks at their values.
func (d *design) addDistance(source Source, rows []int, samples []engine.Support) {
	term := distance{ruler: source.ruler, name: source.stem(), removes: map[int]remove{}, why: "the samples are too few to fit it, so this is a typical distance of theirs"}
	if slices.Contains(d.taken, term.name) {
		term.name = source.Name
	}
	d.taken = append(d.taken, term.name)
	var cutter Reader
	var total float64
	for i, s := range samples {
		r := remove{[]float64{max(0, term.ruler.Signed(s.Centre()))}, []float64{1}}
		if !s.IsPoint() {
			b := &block{outline: s.Polygons(), area: s.Area(), cell: -1}
			enough, most := b.pieceLimits()
			cutter.cutEvenly(b, enough, most)
			r = remove{}
			for _, o := range cutter.overlaps {
				r.distances, r.shares = append(r.distances, max(0, term.ruler.Signed(o.Centroid))), append(r.shares, o.Fraction)
			}
			floats.Scale(1/floats.Sum(r.shares), r.shares)
		}
		term.removes[rows[i]], total = r, total+r.mean()
	}
	if term.decay = (decay{curves[0], twoDigits(total / float64(len(rows)))}); total == 0 {
		d.warn("every sample lies on or in %s, so the distance to it is left out of the trend", term.name)
		return
	}
	values := term.column(term.decay, rows)
	if term.term = d.add("nearness to "+term.name, values); term.term != noTerm {
		term.spread = floats.Max(values) - floats.Min(values)
		d.distances, d.spans = append(d.distances, term), append(d.spans, span{term: term.term})
	}
}

func twoDigits(v float64) float64 { return rounded(v, 2) }

// Distances returns the covariates of samples at the given rows, with the terms of distances as this trend has them.
func (t *Trend) Distances(covariates []engine.Covariate, rows []int) []engine.Covariate {
	covariates = slices.Clone(covariates)
	for _, d := range t.distances {
		covariates[d.term].Values = d.column(d.decay, rows)
	}
	return covariates
}

// Choices tell how each distance decays.
func (t *Trend) Choices() []note.Choice {
	return list.Map(t.distances, func(d distance) note.Choice {
		return note.Choice{What: "decay from " + d.name, Value: fmt.Sprintf("%s, halved at %v %s", d.curve.name, d.half, geo.Units{CRS: t.crs}.Length()), Why: d.why}
	})
}

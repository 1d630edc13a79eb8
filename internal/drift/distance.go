package drift

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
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
	stretch
}

// at takes a negative distance, which is inside a polygon, for 0.
func (d decay) at(distance float64) float64 { return d.value(max(0, distance) / d.half) }

// origin is the layer that distances are measured to.
type origin struct {
	ruler *overlay.Ruler
	// stacks is nil unless it is a few points.
	stacks []orb.Point
}

// remove is how far a sample is from an origin: one place, or for a composite that of each piece.
type remove struct {
	places            []orb.Point
	distances, shares []float64
}

func (r *remove) add(from *origin, p orb.Point, share float64) {
	r.places, r.distances, r.shares = append(r.places, p), append(r.distances, max(0, from.ruler.Signed(p))), append(r.shares, share)
}

func (r remove) mean() float64 { return floats.Dot(r.distances, r.shares) }

// distance is the term of a layer, which is 1 on it and decays away from it.
type distance struct {
	decay
	*origin
	name string
	term int
	// doubts has a term for each of the first errorKinds. strength is the term's coefficient over the root of the sill.
	doubts   []int
	strength float64
	// spread is the term's range at the samples.
	spread float64
	// removes has that of each kept row.
	removes map[int]remove
	// why says how the decay was chosen.
	why string
}

// to returns the distance to a point, stretched if the decay is, and negative inside a polygon.
func (d *distance) to(p orb.Point) float64 {
	if d.ratio > 0 {
		return d.distance(d.stacks, p)
	}
	return d.ruler.Signed(p)
}

// column returns the term at some rows under any decay.
func (d *distance) column(by decay, rows []int) []float64 {
	return list.Map(rows, func(row int) (mean float64) {
		r := d.removes[row]
		for k, distance := range r.distances {
			if by.ratio > 0 {
				distance = by.distance(d.stacks, r.places[k])
			}
			mean += r.shares[k] * by.at(distance)
		}
		return mean
	})
}

// addDistance starts with a decay that suits the samples' places. [Trend.FitDecay] looks at their values.
func (d *design) addDistance(source Source, rows []int, samples []engine.Support) {
	term := distance{origin: source.origin, name: source.stem(), removes: map[int]remove{}, why: "the samples are too few to fit it, so this is a typical distance of theirs"}
	if slices.Contains(d.taken, term.name) {
		term.name = source.Name
	}
	d.taken = append(d.taken, term.name)
	var cutter Reader
	var total float64
	for i, s := range samples {
		var r remove
		if s.IsPoint() {
			r.add(term.origin, s.Centre(), 1)
		} else {
			b := &block{outline: s.Polygons(), area: s.Area(), cell: -1}
			enough, most := b.pieceLimits()
			cutter.cutEvenly(b, enough, most)
			for _, o := range cutter.overlaps {
				r.add(term.origin, o.Centroid, o.Fraction)
			}
			floats.Scale(1/floats.Sum(r.shares), r.shares)
		}
		term.removes[rows[i]], total = r, total+r.mean()
	}
	if term.decay = (decay{curve: curves[0], half: twoDigits(total / float64(len(rows)))}); total == 0 {
		d.warn("every sample lies on or in %s, so the distance to it is left out of the trend: check that it is the right layer", term.name)
		return
	}
	values := term.column(term.decay, rows)
	if term.term = d.add("nearness to "+term.name, values); term.term != noTerm {
		term.spread = floats.Max(values) - floats.Min(values)
		d.distances, d.spans = append(d.distances, term), append(d.spans, span{term: term.term, nearness: true})
	}
}

func twoDigits(v float64) float64 { return rounded(v, 2) }

// Distances returns the covariates of samples at the given rows, with the terms of distances as this trend has them.
func (t *Trend) Distances(covariates []engine.Covariate, rows []int) []engine.Covariate {
	covariates = slices.Clone(covariates)
	for _, d := range t.distances {
		covariates[d.term].Values = d.column(d.decay, rows)
		for _, term := range d.doubts {
			covariates[term].Values, covariates[term].Prior = make([]float64, len(rows)), max(1, d.strength)
		}
		terms := make([]float64, len(covariates))
		for i, row := range rows {
			d.zero(terms)
			for k, p := range d.removes[row].places {
				d.addAt(terms, p, d.to(p), d.removes[row].shares[k])
			}
			for _, term := range d.doubts {
				covariates[term].Values[i] = terms[term]
			}
		}
	}
	return covariates
}

// Choices tell how each distance decays.
func (t *Trend) Choices() []note.Choice {
	return list.Map(t.distances, func(d distance) note.Choice {
		value := fmt.Sprintf("%s, halved at %v %s", d.curve.name, d.half, geo.Units{CRS: t.crs}.Length())
		if d.ratio > 0 {
			value += fmt.Sprintf(", reaching %v times as far along the bearing %v° as across", d.ratio, d.azimuth)
		}
		return note.Choice{What: "decay from " + d.name, Value: value, Why: d.why}
	})
}

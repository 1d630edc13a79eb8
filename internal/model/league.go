package model

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

// A clear lead is one that chance gives about one time in 40, and that matters:
// near twins can differ by many standard errors and still give the same map.
const clearErrors, clearShare = 2, 0.01

// Standing is a candidate's row in the league table of --method auto.
type Standing struct {
	Name   string
	Chosen bool
	// PassedOver says why the candidate has no scores, or is "".
	PassedOver string
	Scores     validate.Scores
	// Behind is its CRPS less the chosen one's, with the paired standard error.
	Behind, StandardError float64
}

// contestant is a candidate, or a blend of two, that has been cross-validated.
type contestant struct {
	name        string
	parts       []candidate
	models      []*Model
	predictions []engine.Prediction
	// losses holds each sample's CRPS.
	losses []float64
	err    error
}

// score judges the contestant's predictions of the samples as measured.
func (c *contestant) score(measured engine.Samples) {
	for _, one := range validate.Cases(measured, c.predictions) {
		c.losses = append(c.losses, one.CRPS())
	}
	if !(floats.Sum(c.losses) < math.Inf(1)) {
		c.err = errors.New("it could not predict every sample from the others")
	}
}

// difference returns the mean of a − b, and its standard error.
func difference(a, b []float64) (mean, standardError float64) {
	mean, deviation := stat.MeanStdDev(floats.SubTo(make([]float64, len(a)), a, b), nil)
	return mean, deviation / math.Sqrt(float64(len(a)))
}

// winsBy reports whether the losses a are below b by so many standard errors.
func winsBy(margin float64, a, b []float64) bool {
	mean, standardError := difference(a, b)
	return -mean > margin*standardError
}

func (c *contestant) beatsClearly(other *contestant) bool {
	return winsBy(clearErrors, c.losses, other.losses) && floats.Sum(c.losses) < (1-clearShare)*floats.Sum(other.losses)
}

// winnerOf goes from the simplest contestant to the richest, each of which must
// beat the leader clearly. It returns nil if all have failed.
func winnerOf(field []*contestant) (leader *contestant) {
	for _, c := range field {
		if c.err == nil && (leader == nil || c.beatsClearly(leader)) {
			leader = c
		}
	}
	return leader
}

// bestBlend returns the best even mixture of the leader with another contestant,
// or nil if there is no other.
func bestBlend(leader *contestant, field []*contestant, measured engine.Samples) (best *contestant) {
	for _, c := range field {
		if c == leader || c.err != nil {
			continue
		}
		mixed := &contestant{
			name: leader.name + " + " + c.name, predictions: slices.Clone(leader.predictions),
			parts: slices.Concat(leader.parts, c.parts), models: slices.Concat(leader.models, c.models),
		}
		mixInto(mixed.predictions, c.predictions)
		if mixed.score(measured); mixed.err == nil && (best == nil || floats.Sum(mixed.losses) < floats.Sum(best.losses)) {
			best = mixed
		}
	}
	return best
}

func standings(field []*contestant, chosen *contestant, measured engine.Samples) (league []Standing) {
	for _, c := range field {
		s := Standing{Name: c.name, Chosen: c == chosen}
		if c.err != nil {
			s.PassedOver = c.err.Error()
		} else {
			s.Scores = validate.Score(validate.Cases(measured, c.predictions))
			s.Behind, s.StandardError = difference(c.losses, chosen.losses)
		}
		league = append(league, s)
	}
	return league
}

package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/note"
)

// contestSamples bounds the samples on which the candidates are compared.
const contestSamples = 1500

// scale is a transform that candidates are tried on.
type scale int

const (
	// onFlexible is the flexible transform, if a run without a method would take it.
	onFlexible scale = iota
	// onNamed is the best of none, log and boxcox.
	onNamed
	// onOther is none if that is a transform, and otherwise log.
	onOther
	scaleCount
)

// candidate is a method on a scale.
type candidate struct {
	method string
	scale  scale
}

// candidates run from the simplest to the richest. The first that applies is what
// a user gets without asking. None is robust, since those trim hot spots.
var candidates = []candidate{
	{"ked", onFlexible}, {"ked", onNamed}, {"ked", onOther}, {"hked", onNamed}, {"hked", onOther}, {"hgwr", onNamed}, {"mwk-gwv", onNamed},
}

// The entry is added here because its fit looks up the others.
func init() {
	methods = append(methods, Method{
		Name: "auto", Help: "whichever of ked, hked, hgwr and mwk-gwv does best in cross-validation",
		options: slices.Concat(krigingOptions, regressionOptions, []string{"hked", "window", "gwv-power", "exact"}), flexes: true, fit: fitBest,
	})
}

// fitBest holds a contest among the candidates, and fits the winner.
func fitBest(f *fitting) (err error) {
	all := newScales(f)
	trial := all
	if f.measured.Len() > contestSamples {
		some, err := prepare(f.ctx, thinned(f.measured, contestSamples), f.Settings)
		if err != nil {
			return err
		}
		trial = newScales(some)
	}
	measured, field := trial.unasked.measured, trial.crossValidate()
	winner := winnerOf(field)
	if err := f.ctx.Err(); err != nil || winner == nil {
		return cmp.Or(err, field[0].err)
	}
	why := "no richer candidate scores clearly better in cross-validation"
	if winner != field[0] {
		why = "it beats the simpler choice clearly in cross-validation, and no richer candidate beats it clearly"
	}
	if mixed := bestBlend(winner, field, measured); mixed != nil {
		if field = append(field, mixed); mixed.beatsClearly(winner) {
			winner, why = mixed, "their even mixture scores clearly better in cross-validation than the first alone"
		}
	}
	if trial != all {
		why += fmt.Sprintf(", on %d samples taken at random", contestSamples)
		for k, part := range winner.parts {
			if winner.models[k], err = all.fit(part); err != nil {
				return fmt.Errorf("--method auto chose %s, which cannot be fitted to all samples, so give another --method: %w", part.method, err)
			}
		}
	}
	f.adopt(winner.models)
	f.model.League = standings(field, winner, measured)
	f.model.Choices = slices.Insert(f.model.Choices, 0, note.Choice{What: "method", Value: winner.name, Why: why})
	return nil
}

// adopt makes one model, or the blend of two, the result. The account of a blend
// is its first part's, with the second's choices and warnings added.
func (f *fitting) adopt(models []*Model) {
	*f.model = *models[0]
	if len(models) == 1 {
		return
	}
	m, second := f.model, models[1]
	for _, c := range second.Choices {
		if !slices.Contains(models[0].Choices, c) {
			f.model.chose(c.What+" of the blend's "+second.cells.Method.Name, c.Value, c.Why)
		}
	}
	m.Remarks = m.Plus(second.Remarks)
	m.cells = newFitted(&Method{Name: m.cells.Method.Name + "+" + second.cells.Method.Name}, blend{m.cells, second.cells})
	m.parcels, m.Field = m.cells, nil
}

// scales are the samples made ready on each scale, once that is needed.
// Candidates on one scale share its transform, non-detects and variogram.
type scales struct {
	// unasked is on the scale that a run without a method takes.
	unasked *fitting
	ready   [scaleCount]*fitting
}

func newScales(f *fitting) *scales {
	s := &scales{unasked: f}
	if f.model.Transform == Flexible {
		s.ready[onFlexible] = f
	} else {
		s.ready[onNamed] = f
	}
	return s
}

// on returns nil for a scale that the options or the samples rule out.
func (s *scales) on(which scale) (_ *fitting, err error) {
	p := s.unasked.Settings
	if p.named = true; s.ready[which] != nil || which == onFlexible || p.Transform == Flexible {
		return s.ready[which], nil
	}
	if which == onOther {
		named, err := s.on(onNamed)
		if err != nil {
			return nil, err
		}
		if p.Transform = named.otherTransform(); p.Transform == "" {
			return nil, nil
		}
	}
	ready, err := prepare(s.unasked.ctx, s.unasked.measured, p)
	if err == nil {
		s.ready[which] = ready
	}
	return s.ready[which], err
}

// otherTransform returns "" if the user has fixed the scale, or there is no other.
func (f *fitting) otherTransform() Transform {
	_, given := f.givenVariogram()
	switch least := slices.Min(f.measured.Z); {
	case f.Transform != "" && f.Transform != Auto, given, f.spec.HasSills():
		return ""
	case f.model.Transform != None:
		return None
	case least > 0 && f.whyNoTransform(least) == "":
		return Log
	}
	return ""
}

func (s *scales) crossValidate() (field []*contestant) {
	for _, c := range candidates {
		ready, err := s.on(c.scale)
		if ready == nil && err == nil {
			continue
		}
		one := &contestant{name: c.method, parts: []candidate{c}, models: make([]*Model, 1), err: err}
		if field = append(field, one); err != nil {
			continue
		}
		if transform := ready.model.Transform; transform != None {
			one.name += " (" + string(transform) + ")"
		}
		if one.models[0], one.err = s.fit(c); one.err == nil {
			one.predictions, one.err = one.models[0].LeaveOneOut(s.unasked.ctx)
		}
		if one.err == nil {
			one.score(s.unasked.measured)
		}
	}
	return field
}

func (s *scales) fit(c candidate) (*Model, error) {
	ready, err := s.on(c.scale)
	// What suits the contest's samples may not suit all, and then the usual rules hold.
	if ready = cmp.Or(ready, s.ready[onNamed], s.unasked); err != nil {
		return nil, err
	}
	f, m := new(*ready), *ready.model
	m.Choices, m.Remarks = slices.Clone(m.Choices), m.Plus(note.Remarks{})
	f.model, f.Method = &m, &standard // which gives parcels ck
	if c.method != standard.Name {
		if f.Method, err = LookUp(c.method); err != nil {
			return nil, err
		}
	}
	if f.censored != nil && !f.Method.reads("variogram") {
		// Such a method takes non-detects as draws, not as stand-ins.
		if f, err = prepare(f.ctx, f.measured, f.Settings); err != nil {
			return nil, err
		}
	}
	return f.model, cmp.Or(f.ctx.Err(), f.Method.fit(f))
}

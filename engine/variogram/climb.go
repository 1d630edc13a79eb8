package variogram

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// objective is what a fit maximises.
type objective interface {
	// score reports false where the model's covariance matrix is singular, or
	// if ctx ends.
	score(ctx context.Context, m Model, parameters []parameter) (score, bool)
}

// score is an objective's value, with its derivatives in the parameters.
type score struct {
	value    float64
	gradient []float64
	// information is a positive semidefinite stand-in for minus the Hessian.
	information []float64
}

func newScore(parameters int) score {
	return score{gradient: make([]float64, parameters), information: make([]float64, parameters*parameters)}
}

func (s score) isFinite() bool {
	sum := s.value + floats.Sum(s.gradient) + floats.Sum(s.information)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// summit is where a climb ended. Its value is −Inf if it could not start.
type summit struct {
	form, model Model
	parameters  []parameter
	value       float64
	// unsettled marks a climb that ran out of steps, and blocked one that met
	// a singular matrix.
	unsettled, blocked bool
}

func (s summit) failed() bool { return math.IsInf(s.value, -1) }

func (s summit) position() []float64 {
	x := make([]float64, len(s.parameters))
	for j, p := range s.parameters {
		x[j] = p.get(s.model)
	}
	return x
}

func (s summit) modelAt(x []float64) Model {
	m := s.form.clone()
	for j, p := range s.parameters {
		p.set(&m, x[j])
	}
	return m
}

const maxSteps = 100

// climb takes scoring steps from top.model, within the bounds and a trust
// region, until a step promises less than tolerance or leads to a known summit.
func climb(ctx context.Context, goal objective, top summit, tolerance float64, known []summit) summit {
	x := top.position()
	top.model, top.unsettled = top.modelAt(x), false
	here, ok := goal.score(ctx, top.model, top.parameters)
	if !ok {
		top.value, top.blocked = math.Inf(-1), true
		return top
	}
	top.value = here.value
	radius := 1.0
	for range maxSteps {
		step, size, promise := here.bestStep(x, top.parameters, radius)
		next := floats.AddTo(make([]float64, len(x)), x, step)
		if promise < tolerance || ctx.Err() != nil || slices.ContainsFunc(known, func(k summit) bool { return k.draws(next, here.value+promise) }) {
			return top
		}
		model := top.modelAt(next)
		there, ok := goal.score(ctx, model, top.parameters)
		top.blocked = top.blocked || !ok
		if !ok || there.value <= here.value {
			radius = size / 4
			continue
		}
		gain := there.value - here.value
		if gain < promise/4 {
			radius = size / 2
		} else if gain > promise*3/4 {
			radius = min(max(radius, 2*size), 2)
		}
		if gain < 1 {
			there.matchSecant(step, floats.SubTo(make([]float64, len(x)), here.gradient, there.gradient))
		}
		x, here, top.model, top.value = next, there, model, there.value
	}
	top.unsettled = true
	return top
}

// draws reports whether a climb that expects this value at x is about to find s again.
func (s summit) draws(x []float64, value float64) bool {
	return value < s.value+0.1 && floats.Distance(x, s.position(), math.Inf(1)) < 0.1
}

// bestStep maximises the quadratic model g'd − d'Hd/2 over a box, by coordinate
// ascent. It returns the step, the radius that it used, and the model's gain.
func (s score) bestStep(x []float64, parameters []parameter, radius float64) (step []float64, size, promise float64) {
	q := len(x)
	step, unit := make([]float64, q), make([]float64, q)
	for j, p := range parameters {
		unit[j] = 1
		if p.role == roleNugget {
			unit[j] = max(x[j], 0.05)
		}
	}
	for range 5000 {
		var gain float64
		for j, p := range parameters {
			row := s.information[j*q:][:q]
			slope := s.gradient[j] - floats.Dot(row, step)
			d := step[j] + slope/max(row[j], 1e-12)
			d = min(max(d, p.low-x[j], -radius*unit[j]), p.high-x[j], radius*unit[j])
			change := d - step[j]
			gain += change * (slope - row[j]*change/2)
			step[j] = d
		}
		if promise += gain; gain <= 1e-9*promise {
			break
		}
	}
	for j := range step {
		size = max(size, math.Abs(step[j])/unit[j])
	}
	return step, size, promise
}

// matchSecant makes the information agree with the fall in gradient seen over
// the last step (one BFGS update). Scoring alone converges slowly where the
// model does not suit the data.
func (s score) matchSecant(step, fall []float64) {
	q := len(step)
	expected := make([]float64, q)
	for j := range q {
		expected[j] = floats.Dot(s.information[j*q:][:q], step)
	}
	seen, assumed := floats.Dot(step, fall), floats.Dot(step, expected)
	if !(assumed > 0 && seen > assumed/20) {
		return
	}
	for i := range q {
		for j := range q {
			s.information[i*q+j] += fall[i]*fall[j]/seen - expected[i]*expected[j]/assumed
		}
	}
}

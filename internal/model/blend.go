package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
)

// blend holds either of two predictors, in the user's units, equally likely right.
type blend [2]Fitted

type blendWorker struct {
	first, second engine.Worker
	theirs        []engine.Prediction
}

func (b blend) NewWorker() engine.Worker {
	return &blendWorker{first: b[0].Predictor.NewWorker(), second: b[1].Predictor.NewWorker()}
}

func (w *blendWorker) Predict(targets []engine.Target, out []engine.Prediction) {
	w.theirs = slices.Grow(w.theirs[:0], len(out))[:len(out)]
	w.first.Predict(targets, out)
	w.second.Predict(targets, w.theirs)
	mixInto(out, w.theirs)
}

func (b blend) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out, err := leaveOneOut(ctx, b[0].Predictor)
	if err != nil {
		return nil, err
	}
	theirs, err := leaveOneOut(ctx, b[1].Predictor)
	if err != nil {
		return nil, err
	}
	mixInto(out, theirs)
	return out, nil
}

// mixInto makes each of ours its even mixture with theirs.
func mixInto(ours, theirs []engine.Prediction) {
	for i, b := range theirs {
		a := ours[i]
		if a.IsEmpty() || b.IsEmpty() {
			ours[i] = engine.Empty(a.Status | b.Status)
			continue
		}
		half := (a.Distribution.Mean - b.Distribution.Mean) / 2
		d := engine.Distribution{
			Mean: b.Distribution.Mean + half, Variance: (a.Distribution.Variance+b.Distribution.Variance)/2 + half*half,
			Spread: 1, Scale: &evenMixture{a.Distribution, b.Distribution},
		}
		value := (a.Value + b.Value) / 2
		ours[i] = engine.Prediction{Value: value, Variance: d.Variance + (value-d.Mean)*(value-d.Mean), Distribution: d, Status: a.Status | b.Status}
	}
}

// evenMixture maps standard normal scores to the mixture of two laws.
type evenMixture [2]engine.Distribution

// Score sums the nearer tail, which keeps its precision.
func (m *evenMixture) Score(value float64) float64 {
	var below, above float64
	for _, d := range m {
		score := value
		if d.Scale != nil {
			score = d.Scale.Score(value)
		}
		t := math.Inf(1) // a certain value is not above itself
		if d.Spread > 0 || score != d.Location {
			t = (score - d.Location) / (d.Spread * math.Sqrt2)
		}
		below, above = below+math.Erfc(-t)/4, above+math.Erfc(t)/4
	}
	switch {
	case below < above:
		return distuv.UnitNormal.Quantile(below)
	case below >= above:
		return -distuv.UnitNormal.Quantile(above)
	}
	return math.NaN()
}

// Value lies between the two laws' own quantiles. It is found by false position,
// with a bisection every third step for the sake of jumps.
func (m *evenMixture) Value(score float64) float64 {
	var ends [2]float64
	for k, d := range m {
		if ends[k] = d.Location + d.Spread*score; d.Scale != nil {
			ends[k] = d.Scale.Value(ends[k])
		}
	}
	lo, hi := min(ends[0], ends[1]), max(ends[0], ends[1])
	under, over := m.Score(lo)-score, m.Score(hi)-score
	if under >= 0 {
		return lo
	}
	for step, tolerance := 1, 1e-13*(hi-lo); step <= 150 && hi-lo > tolerance; step++ {
		at := lo - under*(hi-lo)/(over-under)
		if step%3 == 0 || !(at > lo && at < hi) {
			at = (lo + hi) / 2
		}
		switch gap := m.Score(at) - score; {
		case math.Abs(gap) < 1e-9:
			return at
		case gap < 0:
			lo, under = at, gap
		default:
			hi, over = at, gap
		}
	}
	return hi
}

// Diagnostics are those of both parts, each under its method's name.
func (b blend) Diagnostics() (list []engine.Diagnostic) {
	for k, part := range b {
		prefix := part.Method.Name + "_"
		if k == 1 && part.Method.Name == b[0].Method.Name {
			prefix = part.Method.Name + "2_"
		}
		for _, d := range part.Diagnoser.Diagnostics() {
			list = append(list, engine.Diagnostic{Name: prefix + d.Name, Meaning: d.Meaning + ", in " + part.Method.Name})
		}
	}
	return list
}

type blendDiagnosticWorker struct {
	first, second engine.DiagnosticWorker
	split         int
}

func (b blend) NewDiagnosticWorker() engine.DiagnosticWorker {
	first := b[0].Diagnoser
	return blendDiagnosticWorker{first.NewDiagnosticWorker(), b[1].Diagnoser.NewDiagnosticWorker(), len(first.Diagnostics())}
}

func (w blendDiagnosticWorker) Diagnose(targets []engine.Target, out [][]float64) {
	w.first.Diagnose(targets, out[:w.split])
	w.second.Diagnose(targets, out[w.split:])
}

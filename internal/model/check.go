package model

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/geo"
)

// Check is a quick cross-validation of a fitted model.
type Check struct {
	Cases []validate.Case
	validate.Scores
	// TooSlow and Refusal say why there are no cases.
	TooSlow bool
	Refusal error
}

// Check leaves out each of the samples that the model was fitted to, or some of them.
func (m *Model) Check(ctx context.Context, samples engine.Samples, seed uint64) (*Check, error) {
	switch cases, err := m.quickCases(ctx, samples, seed); {
	case errors.Is(err, errors.ErrUnsupported):
		return &Check{TooSlow: true}, nil
	case errors.Is(err, engine.ErrInput):
		return &Check{Refusal: err}, nil
	case err != nil:
		return nil, err
	default:
		return &Check{Cases: cases, Scores: validate.Score(cases)}, nil
	}
}

// quickCases returns leave-one-out cases of all samples, or of patches of them
// where that is slow. It returns [errors.ErrUnsupported] if neither is quick.
func (m *Model) quickCases(ctx context.Context, samples engine.Samples, seed uint64) ([]validate.Case, error) {
	const (
		mostGlobal = 3000
		// budget is in samples with 48 neighbours, whose work grows with the cube of that number.
		budget = 6000
	)
	most := mostGlobal
	local := m.Field != nil && m.Field.Options.Neighbours > 0
	if local {
		most = int(budget / max(1, math.Pow(float64(m.Field.Options.Neighbours)/48, 3)))
	}
	switch {
	case samples.Len() <= most:
		predictions, err := m.LeaveOneOut(ctx)
		if err != nil {
			return nil, err
		}
		return validate.Cases(samples, predictions), nil
	case m.Field != nil && m.Field.Flexible != nil && m.cells.Method.plain:
		chosen := patches(samples.X, samples.Y, min(most, mostGlobal))
		return validate.Cases(samples.Subset(chosen), m.Field.Flexible.LeaveOut(chosen)), nil
	case !local || most < 10*m.Field.Options.Neighbours || !m.cells.Method.plain:
		return nil, errors.ErrUnsupported
	}
	chosen := patches(samples.X, samples.Y, most)
	part, err := kriging.Fit(m.Field.Samples.Subset(chosen), m.Field.Kriging.Variogram(), m.Field.Options)
	if err != nil {
		return nil, err
	}
	var predictor engine.Predictor = part
	if m.Field.Transform != nil {
		predictor = m.Field.Transform.Back(part, engine.Samples{}, seed)
	}
	predictions, err := predictor.(engine.CrossValidator).LeaveOneOut(ctx)
	if err != nil {
		return nil, err
	}
	return validate.Cases(samples.Subset(chosen), predictions), nil
}

// patches returns the samples of random squares, up to most. Unlike single
// samples taken at random, they keep their near neighbours.
func patches(x, y []float64, most int) (chosen []int) {
	const perSquare = 500
	bound := geo.BoundOf(x, y)
	side := geo.Diagonal(bound) * math.Sqrt(perSquare/2/float64(len(x)))
	index := map[[2]int]int{}
	var squares [][]int
	for i := range x {
		key := [2]int{int((x[i] - bound.Min[0]) / side), int((y[i] - bound.Min[1]) / side)}
		k, known := index[key]
		if !known {
			k, index[key], squares = len(squares), len(squares), append(squares, nil)
		}
		squares[k] = append(squares[k], i)
	}
	for _, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(squares)) {
		chosen = append(chosen, squares[k][:min(len(squares[k]), most-len(chosen))]...)
	}
	return chosen
}

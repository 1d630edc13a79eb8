package model

import (
	"context"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Of more than leaveOneOutSamples, a random heldOutSamples are held out together.
const (
	leaveOneOutSamples = 5000
	heldOutSamples     = 1000
)

// crossValidateNeighbours returns the neighbourhood with the least squared error,
// or 0 for all samples. Going down from the largest, a smaller one must win by a
// standard error, since its maps have more seams.
func (f *fitting) crossValidateNeighbours(v variogram.Model, opts kriging.Options) (best int, err error) {
	n := f.samples.Len()
	sizes := slices.DeleteFunc([]int{96, 64, 48, 32, 24, 16, 12}, func(k int) bool { return k >= n-1 || k < 4*(len(f.samples.Covariates)+1) })
	if allVariables(f.samples) <= globalSamples {
		sizes = slices.Insert(sizes, 0, 0)
	} else if len(sizes) == 0 {
		sizes = []int{opts.Neighbours}
	}
	var least []float64
	for _, opts.Neighbours = range sizes {
		squares, err := squaredErrors(f.ctx, f.samples, v, opts)
		if err != nil {
			return 0, err
		}
		if least == nil || winsBy(1, squares, least) {
			best, least = opts.Neighbours, squares
		}
	}
	name := strconv.Itoa(best)
	if best == 0 {
		name = "all"
	}
	f.model.chose("neighbours", name, "no other number predicts held-out samples clearly better")
	return best, nil
}

func squaredErrors(ctx context.Context, samples engine.Samples, v variogram.Model, opts kriging.Options) ([]float64, error) {
	n, kept, held := samples.Len(), samples, samples
	if n > leaveOneOutSamples {
		fold := validate.Fold(rand.New(rand.NewPCG(1, 1)).Perm(n)[:heldOutSamples])
		slices.Sort(fold)
		kept, held = samples.Subset(fold.Rest(n)), samples.Subset(fold)
	}
	m, err := kriging.Fit(kept, v, opts)
	if err != nil {
		return nil, err
	}
	predictions := make([]engine.Prediction, held.Len())
	if n > leaveOneOutSamples {
		m.NewWorker().Predict(pointsOf(held), predictions)
	} else if predictions, err = m.LeaveOneOut(ctx); err != nil {
		return nil, err
	}
	squares := make([]float64, held.Len())
	for i, z := range held.Z {
		squares[i] = (z - predictions[i].Value) * (z - predictions[i].Value)
	}
	return squares, ctx.Err()
}

func pointsOf(s engine.Samples) []engine.Target {
	targets := make([]engine.Target, s.Len())
	for i := range targets {
		targets[i] = s.Target(i)
	}
	return targets
}

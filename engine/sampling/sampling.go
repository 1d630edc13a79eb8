// Package sampling chooses where to take further samples, so that the least
// area is expected to end up on the wrong side of a limit.
//
// How much of a block's kriging variance a sample removes depends on its place
// and not on its value. The benefit can therefore be known before sampling.
package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// Block is a parcel or a cell that is to be classified.
type Block struct {
	Target engine.Target
	// Area is what a wrong decision on the block counts for.
	Area float64
	// Exceedance holds the present probability of being above each limit.
	Exceedance []float64
}

// Options steer [Choose].
type Options struct {
	// Count is the number of samples wanted.
	Count int
	// Spacing is the least distance from a new sample to any other, new or old.
	Spacing float64
	// ErrorVariance is that of a new measurement, on the model's scale.
	ErrorVariance float64
	// Threads is the most goroutines to use, or 0 for all cores. It does not
	// change the result.
	Threads int
}

// Plan lists new samples in the order of choice. The plan for fewer samples is
// its beginning.
type Plan struct {
	// Chosen holds positions among the candidates.
	Chosen []int
	// Misclassified[k] is the area expected on the wrong side of a limit after
	// the first k samples, summed over the limits, with each block put on its
	// likelier side. It has one entry more than Chosen.
	Misclassified []float64
}

// Choose picks candidate points one after another, each the one that most cuts
// the expected misclassified area. Of equally good ones it takes the farthest
// from any sample. The model is the kriging of the given samples. The plan is
// shorter than asked if the spacing leaves no candidate.
//
// Memory grows with the candidates, of which some thousands are enough. Where
// blocks and candidates make over three million pairs, the search weighs only
// the candidates nearest to each block.
func Choose(ctx context.Context, model *kriging.Model, samples engine.Samples, blocks []Block, candidates []engine.Target, opts Options) (Plan, error) {
	if err := check(samples, blocks, candidates, opts); err != nil {
		return Plan{}, err
	}
	// Blocks that are as good as decided stay out of the search, but count.
	var open []Block
	var settled float64
	for _, b := range blocks {
		if loss := b.loss(0); loss > 1e-7*b.Area {
			open = append(open, b)
		} else {
			settled += loss
		}
	}
	chosen, err := search(ctx, model, samples, open, candidates, opts)
	if err != nil {
		return Plan{}, err
	}
	// With the few chosen points alone, each block can afford distant ones too.
	points := make([]engine.Target, len(chosen))
	for k, c := range chosen {
		points[k] = candidates[c]
	}
	f, err := newForecast(ctx, model, open, points, opts)
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{Chosen: chosen, Misclassified: []float64{settled + f.loss()}}
	for k := range chosen {
		f.take(k)
		plan.Misclassified = append(plan.Misclassified, min(plan.Misclassified[k], settled+f.loss()))
	}
	return plan, ctx.Err()
}

func check(samples engine.Samples, blocks []Block, candidates []engine.Target, opts Options) error {
	if opts.Count < 1 || !(opts.Spacing >= 0 && opts.ErrorVariance >= 0) {
		return engine.InputErrorf("the count is %d, the spacing %v and the error variance %v: the count must be 1 or more, and the others 0 or more",
			opts.Count, opts.Spacing, opts.ErrorVariance)
	}
	usable := func(t engine.Target) bool {
		at := t.Support.Centre()
		return len(t.Covariates) == len(samples.Covariates) && at[0]*0+at[1]*0 == 0
	}
	for i, b := range blocks {
		if !usable(b.Target) || !(b.Area >= 0) || slices.ContainsFunc(b.Exceedance, func(p float64) bool { return !(p >= 0 && p <= 1) }) {
			return engine.InputErrorf("block %d needs a location, the samples' covariates, an area of 0 or more, and probabilities from 0 to 1", i+1)
		}
	}
	for i, c := range candidates {
		if !usable(c) || !c.Support.IsPoint() {
			return engine.InputErrorf("candidate %d must be a point with a location and the samples' covariates", i+1)
		}
	}
	return samples.Check()
}

func search(ctx context.Context, model *kriging.Model, samples engine.Samples, blocks []Block, candidates []engine.Target, opts Options) (chosen []int, err error) {
	f, err := newForecast(ctx, model, blocks, candidates, opts)
	if err != nil {
		return nil, err
	}
	curves := make([]lossCurve, len(blocks))
	for i := range curves {
		curves[i].set(&blocks[i])
	}
	room := distancesTo(samples, candidates)
	for len(chosen) < opts.Count {
		gains, err := f.gains(ctx, curves)
		if err != nil {
			return nil, err
		}
		c := best(gains, room, opts.Spacing)
		if c < 0 {
			break
		}
		chosen = append(chosen, c)
		f.take(c)
		for j := range room {
			room[j] = min(room[j], planar.Distance(candidates[j].Support.Centre(), candidates[c].Support.Centre()))
		}
	}
	return chosen, nil
}

// distancesTo returns each point's distance to the nearest sample.
func distancesTo(samples engine.Samples, points []engine.Target) []float64 {
	tree, distances := neighbour.New(samples.X, samples.Y), make([]float64, len(points))
	var found []neighbour.Neighbour
	for j, p := range points {
		at := p.Support.Centre()
		found = tree.Nearest(at[0], at[1], 1, found)
		distances[j] = math.Sqrt(found[0].Distance2)
	}
	return distances
}

// best returns the candidate with the greatest gain among those with enough
// room, or −1.
func best(gains, room []float64, spacing float64) int {
	fits := func(j int) bool { return room[j] > 0 && room[j] >= spacing }
	most, pick := 0.0, -1
	for j, gain := range gains {
		if fits(j) {
			most = max(most, gain)
		}
	}
	for j, gain := range gains {
		if fits(j) && max(gain, 0) >= most*(1-1e-6) && (pick < 0 || room[j] > room[pick]) {
			pick = j
		}
	}
	return pick
}

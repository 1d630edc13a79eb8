package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

const (
	// maxPairs bounds the links from blocks to points, at 16 bytes each.
	maxPairs = 3_000_000
	// Blocks are worked in batches, and gains summed in parts, whose sizes do
	// not depend on the threads, so that the results don't either.
	blockBatch = 128
	gainParts  = 16
)

// forecast follows the kriging errors as points are sampled, by one step of a
// Cholesky factorisation for each. All errors are scaled to a variance of 1 at
// the start.
type forecast struct {
	errors  *kriging.Errors
	blocks  []Block
	points  []engine.Target
	threads int

	// links[b] numbers the points that bear on block b, ascending, and
	// covariances[b] holds what is left of its covariance with each.
	links       [][]int
	covariances [][]float64
	// removed is the share of each block's variance that is gone.
	removed []float64
	// variances are what is left at each point, with the measurement's own.
	variances []float64
	// columns holds the factor's column for each point taken.
	columns [][]float64
	all     []int
}

func newForecast(ctx context.Context, model *kriging.Model, blocks []Block, points []engine.Target, opts Options) (*forecast, error) {
	f := &forecast{
		blocks: blocks, points: points, threads: opts.Threads, removed: make([]float64, len(blocks)),
		links: make([][]int, len(blocks)), covariances: make([][]float64, len(blocks)),
	}
	if len(points) == 0 {
		return f, nil
	}
	f.errors = model.Errors(points)
	predictions := make([]engine.Prediction, len(points))
	model.NewWorker().Predict(points, predictions)
	var xs, ys []float64
	for j, p := range points {
		variance := 0.0
		if predictions[j].Variance > 0 {
			variance = 1 + opts.ErrorVariance/predictions[j].Variance
		}
		xs, ys = append(xs, p.Support.Centre()[0]), append(ys, p.Support.Centre()[1])
		f.all, f.variances = append(f.all, j), append(f.variances, variance)
	}
	tree, each := neighbour.New(xs, ys), max(4, maxPairs/max(1, len(blocks)))
	return f, parallel.Do(ctx, f.threads, (len(blocks)+blockBatch-1)/blockBatch, func() func(int) {
		return func(task int) { f.link(task*blockBatch, min(len(blocks), (task+1)*blockBatch), tree, each) }
	})
}

// link ties each block in a range to so many of the nearest points.
func (f *forecast) link(from, to int, tree *neighbour.Tree, each int) {
	var targets []engine.Target
	var found []neighbour.Neighbour
	for b := from; b < to; b++ {
		targets, f.links[b] = append(targets, f.blocks[b].Target), f.all
		if each < len(f.points) {
			at := f.blocks[b].Target.Support.Centre()
			found, f.links[b] = tree.Nearest(at[0], at[1], each, found), make([]int, each)
			for k, n := range found {
				f.links[b][k] = n.Index
			}
			slices.Sort(f.links[b])
		}
	}
	copy(f.covariances[from:to], f.errors.Correlations(targets, f.links[from:to]))
}

// weight returns the reciprocal of the variance of a measurement at a point,
// and 0 if that is known already.
func (f *forecast) weight(point int) float64 {
	if f.variances[point] < 1e-6 {
		return 0
	}
	return 1 / f.variances[point]
}

// take conditions every error on a measurement at the point.
func (f *forecast) take(point int) {
	scale := math.Sqrt(f.weight(point))
	column := f.errors.Correlations(f.points[point:point+1], [][]int{f.all})[0]
	for _, earlier := range f.columns {
		simd.Axpy(column, -earlier[point], earlier)
	}
	for j := range column {
		column[j] *= scale
		f.variances[j] -= column[j] * column[j]
	}
	f.columns = append(f.columns, column)
	for b, links := range f.links {
		if k, linked := slices.BinarySearch(links, point); linked {
			effect := f.covariances[b][k] * scale
			f.removed[b] = min(1, f.removed[b]+effect*effect)
			for k, j := range links {
				f.covariances[b][k] -= effect * column[j]
			}
		}
	}
}

// gains returns the area by which each point would cut the loss.
func (f *forecast) gains(ctx context.Context, curves []lossCurve) ([]float64, error) {
	n := len(f.points)
	weights, parts := make([]float64, n), make([]float64, gainParts*n)
	for j := range weights {
		weights[j] = f.weight(j)
	}
	err := parallel.Do(ctx, f.threads, gainParts, func() func(int) {
		return func(part int) {
			gains := parts[part*n : (part+1)*n]
			for b := part; b < len(f.blocks); b += gainParts {
				curve, removed := &curves[b], f.removed[b]
				now := curve.at(removed)
				for k, j := range f.links[b] {
					if c := f.covariances[b][k]; c != 0 {
						gains[j] += now - curve.at(removed+c*c*weights[j])
					}
				}
			}
		}
	})
	for k := n; k < len(parts); k++ {
		parts[k%n] += parts[k]
	}
	return parts[:n], err
}

// loss returns the expected misclassified area after the points taken.
func (f *forecast) loss() (area float64) {
	for b := range f.blocks {
		area += f.blocks[b].loss(f.removed[b])
	}
	return area
}
